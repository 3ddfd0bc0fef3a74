using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Data;

public class ReportingIntervalTests
{
    /// <summary>Every table here reports 70 cases a week.</summary>
    private const double CasesPerDay = 10;

    [Theory]
    [InlineData("t,cases\n7,70\n14,NA\n21,70\n28,NA\n35,70")]
    [InlineData("t,cases\n7,70\n14,70\n28,70\n42,70")]
    public void Missing_weeks_do_not_widen_the_window_even_when_they_are_many(string table)
    {
        const string model = """
            parameter k = 1
            compartment X
            flow f: -> X @ k
            estimate k in 0..100
            observe cases ~ poisson(incidence(f))
            """;

        var fit = Fit(model, table);

        AssertClose(CasesPerDay, fit.Estimates["k"].Value, relative: 1e-5);
        Assert.Contains("incidence over 7", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void A_missing_week_does_not_double_the_next()
    {
        const string model = """
            parameter r = 5
            compartment X
            flow f: -> X @ r
            estimate r in 0..99
            observe n ~ poisson(incidence(f))
            """;
        const string table = """
            t,n
            28,70
            7,70
            14,70
            21,NA
            35,70
            """;

        var fit = Fit(model, table);

        AssertClose(CasesPerDay, fit.Estimates["r"].Value, relative: 1e-5);
    }
}
