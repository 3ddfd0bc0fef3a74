using static EpiLang.Tests.Runtime.Inference.Fits;
using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Series;

public class SeriesReaderTests
{
    [Theory]
    [InlineData("t,n[a],n[b]\n1,2,6\n2,4,")]
    [InlineData("t,g,n\n1,A,2\n1,b,6\n2,a,4")]
    public void Strata_come_wide_or_long(string table)
    {
        const string model = """
            dimension g = [a, b]
            parameter m[g] = 1
            output x = 1
            estimate m in 0..99
            observe n[i in g] ~ poisson(m[i])
            """;

        var fit = Fit(model, table);

        double[] meanOfEachStratum = [3, 6];
        AssertClose(meanOfEachStratum, ValuesOf(fit), relative: 1e-5);
    }

    [Fact]
    public void A_second_value_at_one_time_is_named_by_its_row()
    {
        const string table = """
            date,n
            2020-03-02,1
            2020-03-02,2
            """;

        const string expected = "d.csv:3: error EPI0603: 'n' has a second value at t = 1 (2020-03-02)";
        AssertFails("EPI0603", () => Fit(ClockModel, table), expected);
    }

    [Fact]
    public void A_count_must_be_a_whole_number() =>
        AssertFails("EPI0603", () => Fit(ClockModel, "t,n\n1,2.5"), "fractional");

    [Theory]
    [InlineData("t,cases\n1,\"1,200\"\n2,\"2,000\"")]
    [InlineData("t;cases\n1;1.200\n2;2.000")]
    public void A_count_may_have_a_mark_between_its_thousands(string table) =>
        Assert.Equal(["1,1200", "2,2000"], Show(CasesModel(from: "0"), table).Rows());

    [Fact]
    public void Marks_are_skipped_with_one_warning()
    {
        var shown = Show(CasesModel(from: "0"), "t,cases\n1,4\n2,X\n3,<5\n4,-\n5,*\n6,9");

        Assert.Equal(["1,4", "6,9"], shown.Rows());
        const string expected =
            "d.csv:3: warning EPI0605: skipped 3 rows with a mark in place of a number; the first is 'X'";
        Assert.Contains(expected, Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("1O")]
    [InlineData("#REF!")]
    public void A_slip_is_not_a_mark(string cell) =>
        Show(CasesModel(from: "0"), $"t,cases\n1,4\n2,{cell}").AssertRefused($"'{cell}' in column 'cases'");

    [Fact]
    public void Several_series_are_refused_with_every_filter_that_is_needed()
    {
        const string table = """
            t,region,code,group,cases
            1,North Rhine,1,all,9
            1,North Rhine,1,young,4
            1,Saxony,2,all,7
            1,Saxony,2,young,3
            """;

        Show(CasesModel(from: "0"), table).AssertRefused("--where \"region=North Rhine\" --where group=all;");
    }
}
