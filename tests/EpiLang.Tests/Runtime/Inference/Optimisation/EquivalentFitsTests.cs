using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Optimisation;

public class EquivalentFitsTests
{
    [Theory]
    [InlineData(100, 250)]
    [InlineData(20, -115)]
    [InlineData(1000, 980)]
    public void An_unbounded_phase_keeps_to_the_period_of_its_guess(int guess, double expected)
    {
        string model = SeasonModel.Replace(" in 0..365", "").Replace("= 100", $"= {guess}");

        var fit = Fit(model, SeasonTable(phase: 250));

        var phase = fit.Estimates["phase"];
        AssertClose(expected, phase.Value, relative: 1e-5);
        Assert.InRange(phase.Upper - phase.Lower, 9, 10);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Other_values_with_the_same_curve_are_named_and_do_not_widen_the_interval()
    {
        const string model = """
            parameter a = 1
            output x = a
            estimate a in -5..5
            observe y ~ normal(a^2, 0.1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [4]));

        var a = fit.Estimates["a"];
        AssertClose([Math.Sqrt(4 - Z * 0.1), Math.Sqrt(4 + Z * 0.1)], [a.Lower, a.Upper], relative: 1e-5);
        Assert.Contains("Other values give the same curve: a = -2", Assert.Single(fit.Warnings).Message);
    }
}
