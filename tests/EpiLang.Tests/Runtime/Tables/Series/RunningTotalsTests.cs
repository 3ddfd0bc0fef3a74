using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Series;

public class RunningTotalsTests
{
    private static readonly string Model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))", from: "0");

    [Fact]
    public void The_first_row_is_only_a_baseline()
    {
        var shown = Show(Model, "t,cases\n3,30\n1,11\n2,23\n5,64\n4,NA");

        Assert.Equal(["2,12", "3,7", "5,34"], shown.Rows());
        Assert.Empty(shown.Warnings());
    }

    [Theory]
    [InlineData("t,cases\n1,oops1\n2,23\n3,30\n4,57\n5,64", "3,7 4,27")]
    [InlineData("t,cases\n1,11\n2,\n3,30\n4,57\n5,64", "3,19 4,27")]
    public void The_last_value_before_the_period_is_its_baseline(string table, string rows) =>
        Assert.Equal(rows.Split(' '), Show(Model, table, "--where t=3..4").Rows());

    [Fact]
    public void Each_stratum_has_its_own_baseline()
    {
        string model = ModelObserving("observe diff(cases[a in age]) ~ poisson(incidence(g[a]))", from: "0");
        const string table = "t,age,cases\n1,child,1\n2,adult,50\n2,child,3\n3,adult,70\n3,child,6";

        Assert.Equal(["2,2,", "3,3,20"], Show(model, table).Rows());
    }

    [Fact]
    public void A_fall_is_skipped_with_a_warning()
    {
        var shown = Show(Model, "t,cases\n1,10\n2,20\n3,18\n4,25");

        Assert.Equal(["2,10", "4,7"], shown.Rows());
        Assert.Contains("d.csv:4: warning EPI0605: skipped 1 row with a fall", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void A_zero_for_a_missing_report_makes_no_spike() =>
        Assert.Equal(["2,10", "5,20"], Show(Model, "t,cases\n1,100\n2,110\n3,0\n4,0\n5,130").Rows());

    [Fact]
    public void A_rise_over_two_days_is_not_compared_with_one()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f, 1))", from: "0");

        var shown = Show(model, "t,cases\n1,10\n2,20\n3,30\n5,50");

        Assert.Equal(["2,10", "3,10"], shown.Rows());
        Assert.Contains("a rise over another time than the window", Assert.Single(shown.Warnings()));
    }
}
