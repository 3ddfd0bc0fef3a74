using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Series;

public class SameTimeMergerTests
{
    private static readonly string Undated = CasesModel(from: "0");

    [Fact]
    public void Rows_are_added_within_each_time_and_stratum()
    {
        string model = ModelObserving("observe cases[a in age] ~ poisson(k)", from: "0");
        const string table = """
            t,age,sex,cases
            1,child,F,1
            1,adult,F,10
            1,child,M,2
            1,adult,M,20
            """;

        var shown = Show(model, table, "--sum");

        Assert.Equal(["1,3,30"], shown.Rows());
        Assert.Empty(shown.Warnings());
    }

    [Fact]
    public void A_sum_with_a_missing_part_is_skipped()
    {
        var shown = Show(Undated, "t,site,cases\n1,a,1\n1,b,2\n2,a,NA\n2,b,5", "--sum");

        Assert.Equal(["1,3"], shown.Rows());
        Assert.Contains(
            "d.csv:4: warning EPI0605: skipped 1 row with a sum that lacks",
            Assert.Single(shown.Warnings())
        );
    }

    [Fact]
    public void An_absent_row_counts_as_zero_with_a_warning()
    {
        var shown = Show(Undated, "t,site,cases\n1,a,1\n1,b,2\n2,b,5", "--sum");

        Assert.Equal(["1,3", "2,5"], shown.Rows());
        Assert.Contains("the first is t = 2, with 1", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void A_running_total_that_loses_a_part_is_bridged()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))", from: "0");
        const string table = "t,site,cases\n1,a,1\n2,a,3\n2,b,1\n3,a,9\n4,a,10\n4,b,4";

        var shown = Show(model, table, "--sum");

        Assert.Equal(["2,3", "4,10"], shown.Rows());
        Assert.Contains("a sum that lacks some of its parts: 'cases' at t = 3", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void Totals_among_their_parts_are_refused()
    {
        var rows = Enumerable.Range(1, 6).Select(t => $"{t},0,{3 * t + 1}\n{t},1,{t}\n{t},2,{2 * t + 1}");

        var shown = Show(Undated, "t,sexe,cases\n" + string.Join('\n', rows), "--sum");

        shown.AssertRefused("would count twice", "--where sexe=0");
    }

    [Fact]
    public void A_row_that_is_named_as_a_total_gets_a_warning()
    {
        var shown = Show(Undated, "t,group,cases\n1,All ages,9\n1,young,2", "--sum");

        Assert.Contains("look like totals", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void Days_are_added_into_weeks()
    {
        var rows = Enumerable.Range(2, 14).Select(day => $"2020-03-{day:00},{day}");

        var shown = Show(CasesModel(), "date,cases\n" + string.Join('\n', rows), "--weeks iso --sum");

        Assert.Equal(["2020-03-08,35", "2020-03-15,84"], shown.Rows());
    }

    [Fact]
    public void Running_totals_of_days_are_not_added_into_weeks()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))");

        var shown = Show(model, "date,cases\n2020-03-02,1\n2020-03-03,2", "--weeks iso --sum");

        shown.AssertRefused("leave out --weeks iso");
    }
}
