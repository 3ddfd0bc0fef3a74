using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Optimisation;

public class PriorSpikesTests
{
    [Theory]
    [InlineData("gamma(0.5, 1)", "poisson(m)", 0, "lower")]
    [InlineData("beta(2, 0.5)", "poisson(5 * (1 - m))", 1, "upper")]
    public void A_mode_where_the_prior_is_infinite_has_no_interval(
        string prior,
        string likelihood,
        double bound,
        string side
    )
    {
        var fit = Fit(Model(prior, likelihood), TableOf(firstTime: 1, spacing: 1, [0, 0, 0]));

        var m = fit.Estimates["m"];
        Assert.Equal(bound, m.Value);
        Assert.True(m.Lower < m.Upper);
        Assert.Contains($"The prior of m is infinite at its {side} bound", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void A_spike_that_the_data_speak_against_is_not_the_mode()
    {
        // The slope of the log posterior is (5 - m) - 1 - 0.5 / m.
        double mode = 2 + Math.Sqrt(3.5);

        var fit = Fit(Model("gamma(0.5, 1)", "normal(m, 1)"), TableOf(firstTime: 1, spacing: 1, [5]));

        AssertClose(mode, fit.Estimates["m"].Value, relative: 1e-5);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Sampling_is_not_drawn_into_the_spike()
    {
        // The posterior is gamma(0.5, 4).
        const double mean = 0.5 / 4;
        var options = new FitOptions { Sample = 1000, Seed = 1 };

        var fit = Fit(Model("gamma(0.5, 1)", "poisson(m)"), TableOf(firstTime: 1, spacing: 1, [0, 0, 0]), options);

        AssertClose(mean, fit.Estimates["m"].Value, relative: 0.1);
    }

    private static string Model(string prior, string likelihood) =>
        $"""
            parameter m = 0.5
            output x = m
            estimate m ~ {prior}
            observe y ~ {likelihood}
            """;
}
