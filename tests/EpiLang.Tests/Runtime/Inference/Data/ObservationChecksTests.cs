using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Inference.Data;

public class ObservationChecksTests
{
    private const string Rising = "t,cases\n1,1\n2,3\n3,3\n4,8\n5,12\n6,20\n7,31\n8,40";
    private const string Weekly = "week,cases\n2020-W11,9\n2020-W12,4";

    [Theory]
    [InlineData("cases ~ poisson(incidence(f))", Rising, "never falls")]
    [InlineData("cases ~ poisson(cumulative(f))", Rising, "not independent")]
    [InlineData("diff(cases) ~ poisson(cumulative(f))", Rising, "compared with a running total")]
    [InlineData("diff(cases) ~ poisson(k)", "t,cases\n1,1\n2,3\n3,4\n9,9", "cover different times")]
    [InlineData("cases ~ poisson(incidence(f, 1))", Weekly, "covers a time of 7, but its incidence counts over 1")]
    [InlineData("cases ~ poisson(incidence(f, 1))", "date,cases\n2020-03-08,9\n2020-03-15,4", "7 days apart")]
    [InlineData("cases ~ poisson(incidence(f))", "month,cases\n2020-03,9", "counts from t = -1 (2020-02-29)")]
    [InlineData("cases ~ poisson(incidence(f))", "week_start,cases\n2020-03-09,9\n2020-03-16,4", "the first day")]
    [InlineData("cases ~ poisson(incidence(f))", "t,cases\n0,5\n1,9\n2,4", "a count of what happened before")]
    [InlineData(
        "cases ~ poisson(incidence(f))",
        "date,epiweek,cases\n2020-03-09,11,9\n2020-03-16,12,4",
        "first day of each week"
    )]
    [InlineData(
        "cases ~ poisson(incidence(f))",
        "date,cases\n2020-04-01,9\n2020-05-01,4\n2020-06-01,4",
        "first day of each month"
    )]
    [InlineData("cases ~ poisson(k)", "t,cases\n1,9\n2,-1\n3,-2", "2 rows with a negative count; the first is -1")]
    [InlineData("cases ~ poisson(incidence(f, gap))", "t,cases\n30,9\n33,4\n37,5", "no row before it")]
    [InlineData("cases ~ binomial(column(\"n\"), k)", "t,n,cases\n1,10,9\n2,,4", "no value of 'n'")]
    public void A_likely_mismatch_gets_one_warning(string observation, string table, string mention)
    {
        var shown = Show(ModelObserving($"observe {observation}"), table);

        Assert.Contains(mention, Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("cases ~ poisson(X)", Rising)]
    [InlineData("diff(cases) ~ poisson(incidence(f))", Rising)]
    [InlineData("cases ~ poisson(incidence(f))", Weekly)]
    [InlineData("cases ~ poisson(incidence(f, 7))", Weekly)]
    [InlineData("cases ~ poisson(incidence(f, gap))", "t,cases\n3,9\n7,4\n10,5")]
    [InlineData("cases ~ normal(k, 1)", "t,cases\n0,-1\n1,2")]
    public void A_sound_observation_gets_none(string observation, string table) =>
        Assert.Empty(Show(ModelObserving($"observe {observation}"), table).Warnings());

    [Theory]
    [InlineData("2020-03,31\n2020-04,30\n2020-06,30")]
    [InlineData("2020-W10,7\n2020-W12,7")]
    public void A_week_or_a_month_is_fitted_over_its_own_days(string rows)
    {
        // Each count is the length of its period, so the rate is 1.
        using var scratch = new Scratch();
        string model = ModelObserving("estimate k in 0..9\nobserve cases ~ poisson(incidence(f))", from: "2020-01-01");

        var fit = EpiModel.Parse(model).Fit(scratch.Write("d.csv", $"period,cases\n{rows}"));

        AssertClose(1, fit.Estimates["k"].Value, relative: 1e-6);
    }

    [Fact]
    public void A_fit_says_in_one_line_what_it_used()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.epi", ModelObserving("estimate k in 0..9\nobserve cases ~ poisson(k)"));
        string data = scratch.Write("d.csv", "week,cases\n2020-W10,1\n2020-W11,X\n2020-W12,3\n2020-W13,2");

        var result = Scratch.RunEpilang("fit", model, "--data", data).AssertSuccess();

        const string expected =
            "Data: 3 rows from 2020-03-08 to 2020-03-29, ISO weeks by their last days, "
            + "7 to 14 days apart; 1 skipped.\n";
        Assert.StartsWith(expected, result.Output);
    }
}
