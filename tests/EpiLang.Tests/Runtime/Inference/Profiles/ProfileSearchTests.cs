using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Profiles;

public class ProfileSearchTests
{
    [Fact]
    public void A_profile_follows_a_narrow_curved_ridge()
    {
        // Along the ridge b = a^2, only the second datum limits a.
        const string model = """
            parameter a = 1, b = 1
            output x = a
            estimate a in -10..10, b in -10..10
            observe y ~ normal(if t < 1.5 then 1000 * (b - a^2) else a, 1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [0, 0.5]));

        AssertClose(0.5 - Z, fit.Estimates["a"].Lower, relative: 1e-4);
        AssertClose(0.5 + Z, fit.Estimates["a"].Upper, relative: 1e-4);
        AssertClose(Math.Pow(0.5 + Z, 2), fit.Estimates["b"].Upper, relative: 1e-4);
    }

    [Fact]
    public void A_profile_draws_another_value_away_from_its_bound()
    {
        // The best fit has b = 0. From a = 0.1 on, b = a - 0.1 keeps the first datum's error at 0.
        const string model = """
            parameter a = 0.5, b = 0.5
            output x = a
            estimate a in -10..10, b in 0..10
            observe y ~ normal(if t < 1.5 then 100 * (a - b - 0.1) else a, 1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [0, 0]));

        double devianceAtBest = 0.1 * 0.1 / (1 + 1e-4);
        AssertClose(Math.Sqrt(Z * Z + devianceAtBest), fit.Estimates["a"].Upper, relative: 1e-4);
    }

    [LongFitFact]
    public void The_interval_of_R0_in_a_seasonal_model_spans_its_ridge()
    {
        // By SciPy, the profile is 26.82 at R0 = 2.5 and 25.49 at 2.7, against a maximum of 28.24.
        const string model = """
            parameter R0 = 2, amp = 0.2, phase = 100, dur = 300, s0 = 0.5, i0 = 0.001, c = 100, sig = 0.5
            compartment S = s0, I = i0, R = 1 - s0 - i0
            infected I
            flow infection: S -> I @ R0 / 5 * (1 + amp * cos(2 * pi * (t - phase) / 365)) * S * I
            flow I -> R @ I / 5
            flow R -> S @ R / dur
            estimate R0 in 1..5, amp in 0..1, phase in 0..365, dur in 50..2000
            estimate s0 in 0..0.9, i0 in 0..0.1, c in 1..5000, sig in 0.01..5
            observe y ~ normal(c * incidence(infection, 21), sig)
            """;
        const string positive = """
            0.78 0.48 0.44 0.40 0.41 0.21 0.09 0.07 0.35 0.61 0.67 1.02 2.19 4.31 5.70 5.57 4.43 2.52
            1.32 0.62 0.23 0.25 0.08 0.03 0.10 0.16 0.21 0.01 0.07 0.10 0.02 0.36 0.56 0.76 0.85
            """;

        var fit = Fit(model, TableOf(firstTime: 21, spacing: 21, [.. positive.Split(' ', '\n').Select(ParseNumber)]));

        AssertClose(28.24, fit.LogLikelihood, relative: 0, absolute: 0.005);
        Assert.InRange(fit.Estimates["R0"].Upper, 2.5, 2.7);
    }

    [Fact]
    public void An_interval_spans_two_fits_that_are_equally_good()
    {
        const string model = """
            parameter a = 1
            output x = a
            estimate a in -5..5
            observe y ~ normal(a^2 + 0.05 * a * (2 * t - 3), 0.1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [4, 4]));

        double end = Math.Sqrt(4 - 0.05 * 0.05 / 2 + Z * 0.1 / Math.Sqrt(2));
        AssertClose([-end, end], [fit.Estimates["a"].Lower, fit.Estimates["a"].Upper], relative: 1e-5);
        Assert.Contains("A separate fit is nearly as good", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void The_interval_of_a_phase_goes_on_from_the_other_bound()
    {
        var fit = Fit(SeasonModel, SeasonTable(phase: 1));

        var phase = fit.Estimates["phase"];
        AssertClose([0, 1, 365], [phase.Lower, phase.Value, phase.Upper], relative: 1e-4);
        Assert.Contains(fit.Warnings, warning => warning.Message.Contains("If it is periodic, move its bounds"));
    }

    [Fact]
    public void A_run_that_fails_does_not_end_an_interval()
    {
        // X becomes infinite at t = 1 / a, so runs fail from a = 1 on, where the data still fit.
        const string model = """
            parameter a = 0.3
            state X = 1
            X' = a * X^2
            estimate a in -5..5
            observe y ~ normal(a, 1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [0.5]));

        AssertClose([0.5 - Z, 5], [fit.Estimates["a"].Lower, fit.Estimates["a"].Upper], relative: 1e-4);
        Assert.Contains("The upper end of the interval of a is not known", Assert.Single(fit.Warnings).Message);
    }
}
