using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Optimisation;

public class WideSearchTests
{
    /// <summary>The rounded prevalence of a mass-action epidemic with beta = 5e-7 and gamma = 0.2.</summary>
    private static readonly string Prevalence = TableOf(
        firstTime: 0,
        spacing: 1,
        [40, 54, 73, 98, 133, 179, 242, 326, 440, 594, 802, 1082, 1458, 1966, 2649]
    );

    [Theory]
    [InlineData("in 0..1", 1e-3)]
    [InlineData("in 0..1", 1e-18)]
    [InlineData("in -1000..1000", 1e-12)]
    [InlineData("", 1e-3)]
    [InlineData("", -1e-14)]
    public void A_rate_is_found_from_a_guess_of_any_size(string bounds, double guess)
    {
        const double sciPyLogLikelihood = -57.196;
        string model = $"""
            parameter beta = 1
            compartment S = 1e6 - 40, I = 40
            flow S -> I @ beta * S * I
            flow I -> @ 0.2 * I
            estimate beta {bounds}
            observe y ~ poisson(I)
            """;

        var fit = Fit(model, Prevalence, new FitOptions { Set = { ["beta"] = guess } });

        AssertClose(5e-7, fit.Estimates["beta"].Value, relative: 1e-4);
        AssertClose(sciPyLogLikelihood, fit.LogLikelihood, relative: 1e-5);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Several_guesses_may_be_far_off_at_once()
    {
        var epidemic = KnownEpidemic.ReportedCases;
        string table = epidemic.Simulate(new Random(1));
        var farOff = new FitOptions
        {
            Set =
            {
                ["beta"] = 0.5,
                ["gamma"] = 1e-9,
                ["rho"] = 1e-8,
            },
        };

        var fit = Fit(epidemic.Model, table, farOff);

        var fromTruth = Fit(epidemic.Model, table, new FitOptions { Set = epidemic.Truth });
        AssertClose(ValuesOf(fromTruth), ValuesOf(fit), relative: 1e-4);
        Assert.Equal(fromTruth.Warnings.Select(each => each.Message), fit.Warnings.Select(each => each.Message));
    }

    [Fact]
    public void A_model_that_needs_many_steps_at_any_values_is_fitted()
    {
        const string model = """
            parameter rate = 3
            compartment X = 1000
            flow X -> @ rate * X
            estimate rate in 0..10
            observe y ~ lognormal(X, 0.01)
            simulate method = rk4, dt = 1e-4
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [1000 * Math.Exp(-1), 1000 * Math.Exp(-2)]));

        AssertClose(1, fit.Estimates["rate"].Value, relative: 1e-6);
    }

    [Theory]
    [InlineData(1e12, 5)]
    [InlineData(1e-12, 5)]
    [InlineData(1e-12, 0)]
    public void An_unbounded_value_has_the_same_interval_from_any_guess(double guess, double datum)
    {
        const string model = """
            parameter m = 1
            output x = m
            estimate m
            observe y ~ normal(m, 1)
            """;

        var m = Fit(model, TableOf(firstTime: 1, spacing: 1, [datum]), new() { Set = { ["m"] = guess } }).Estimates[
            "m"
        ];

        AssertClose([datum - Z, datum, datum + Z], [m.Lower, m.Value, m.Upper], relative: 0, absolute: 1e-4);
    }
}
