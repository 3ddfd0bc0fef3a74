using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Series;

public class CaseCounterTests
{
    private const string LineList = """
        id,onset,admitted,group
        1,2020-03-07,2020-03-09,adult
        2,2020-03-10,,child
        3,2020-03-07,2020-03-08,child
        4,NA,2020-03-11,adult
        5,2020-03-09,2020-03-12,
        """;

    [Fact]
    public void Cases_are_counted_by_day_with_zeros()
    {
        var shown = Show(CasesModel(), LineList, "--count cases --time onset");

        Assert.Equal(["2020-03-07,2", "2020-03-08,0", "2020-03-09,1", "2020-03-10,1"], shown.Rows());
        Assert.Contains("d.csv:5: warning EPI0605: skipped 1 row", Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("iso", "2020-03-08,2 2020-03-15,2")]
    [InlineData("mmwr", "2020-03-07,2 2020-03-14,2")]
    public void Cases_may_be_counted_by_week(string weeks, string rows) =>
        Assert.Equal(
            rows.Split(' '),
            Show(CasesModel(), LineList, $"--count cases --time onset --weeks {weeks}").Rows()
        );

    [Fact]
    public void Every_stratum_has_every_day()
    {
        string model = ModelObserving("observe cases[a in age] ~ poisson(k)");

        var shown = Show(model, LineList, "--count cases --time onset");

        Assert.Equal(["2020-03-07,1,1", "2020-03-08,0,0", "2020-03-09,0,0", "2020-03-10,1,0"], shown.Rows());
        Assert.Contains(shown.Warnings(), warning => warning.Contains("a case of unknown stratum"));
    }

    [Theory]
    [InlineData("", "count them with --count cases --time onset")]
    [InlineData("--count cases", "'onset' and 'admitted' could each be the time")]
    [InlineData("--count people --time onset", "write --count cases")]
    public void A_line_list_is_refused_with_the_flags_that_would_read_it(string flags, string mention) =>
        Show(CasesModel(), LineList, flags).AssertRefused(mention);

    [Fact]
    public void A_case_far_from_the_others_gets_a_warning()
    {
        var shown = Show(CasesModel(), "onset\n2020-03-02\n2020-03-03\n2020-03-03\n2021-03-04", "--count cases");

        Assert.Contains("d.csv:5: warning EPI0605: there is no case between", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void A_span_too_long_to_count_is_refused() =>
        Show(CasesModel(from: "0"), "t\n1\n1e300", "--count cases").AssertRefused("too long");
}
