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
        Assert.Contains("a sum that lacks some of its parts: 'cases' at t = 3", shown.Error);
        Assert.Contains("parts that start late", shown.Error);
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

        string model = ModelObserving("observe cases ~ poisson(incidence(f))");

        var shown = Show(model, "date,cases\n" + string.Join('\n', rows), "--weeks iso --sum");

        Assert.Equal(["2020-03-08,35", "2020-03-15,84"], shown.Rows());
    }

    [Theory]
    [InlineData("diff(cases) ~ poisson(incidence(f))")]
    [InlineData("cases ~ poisson(X)")]
    [InlineData("cases ~ poisson(incidence(f) * column(\"pop\"))")]
    public void Only_new_cases_are_added_into_weeks(string observation)
    {
        string model = ModelObserving($"observe {observation}");

        var shown = Show(model, "date,cases,pop\n2020-03-02,1,9\n2020-03-03,2,9", "--weeks iso --sum");

        shown.AssertRefused("leave out --weeks iso");
    }

    [Fact]
    public void A_stray_row_does_not_spoil_the_later_totals()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))", from: "0");
        var rows = Enumerable.Range(1, 6).Select(t => $"{t},a,{10 * t}\n");

        var shown = Show(model, $"t,site,cases\n1,,4\n{string.Concat(rows)}", "--sum");

        Assert.Equal(["2,10", "3,10", "4,10", "5,10", "6,10"], shown.Rows());
        Assert.Contains("parts that end early", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void Totals_at_two_levels_get_a_warning()
    {
        static string RowsAt(int t) =>
            $"{t},CHFL,{101 * t}\n{t},CH,{100 * t}\n{t},FL,{t}\n{t},ZH,{50 * t}\n{t},BE,{30 * t}\n{t},GE,{20 * t}\n";

        var shown = Show(Undated, "t,place,cases\n" + string.Concat(Enumerable.Range(1, 5).Select(RowsAt)), "--sum");

        Assert.Contains("'CHFL' in column 'place' look like totals", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void Parts_are_followed_by_their_labels()
    {
        var shown = Show(
            Undated,
            "t,site,cases\n1,a,10\n1,b,NA\n1,c,\n2,a,NA\n2,b,500\n2,c,\n3,a,1\n3,b,2\n3,c,",
            "--sum"
        );

        Assert.Equal(["3,3"], shown.Rows());
    }

    [Fact]
    public void A_baseline_that_lacks_a_part_gives_way_to_an_earlier_one()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))", from: "0");
        const string table = "t,site,cases\n1,a,1\n1,b,5000\n2,a,3\n3,a,6\n3,b,5010";

        Assert.Equal(["3,15"], Show(model, table, "--sum --where t=3..").Rows());
    }

    [Fact]
    public void Two_running_totals_of_one_series_on_a_day_are_not_added()
    {
        string model = ModelObserving("observe diff(cases) ~ poisson(incidence(f))");
        const string table = "date,cases\n2020-03-02 09:00,1\n2020-03-02 17:00,2\n2020-03-03 09:00,5";

        Show(model, table, "--sum").AssertRefused("one series has several values");
    }
}
