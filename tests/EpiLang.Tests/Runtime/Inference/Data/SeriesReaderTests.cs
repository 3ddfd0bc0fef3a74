using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Data;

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

    [Theory]
    [InlineData("-1", "negative")]
    [InlineData("2.5", "fractional")]
    public void A_count_must_be_a_whole_number_from_zero_up(string count, string fault) =>
        AssertFails("EPI0603", () => Fit(ClockModel, $"t,n\n1,{count}"), fault);
}
