using CsCheck;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Inference.Problems;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Compiler.Tasks.Fitting;

public class ForwardSensitivitiesTests
{
    /// <summary>
    /// Lines to add to an epidemic from <see cref="RandomModels"/>, each a feature that the sensitivities must follow.
    /// That model declares the parameters p0, p1, ... and the compartments S, I1, I2, ... and R.
    /// </summary>
    private static readonly Feature[] Features =
    [
        new(""),
        new("at 6.5: p0 = p0 * p8"),
        new("every 4: move p12 * S from S to R"),
        new("flow S -> R @ ramp(t, 10 * p12: 0, 12: p8) * steps(t, 0: 1, 7: p0) * S"),
        new(
            """
            scenario s { p9 = p8 / 2; R = 5 * p0 }
            parameter twice = 2 * p12
            flow R -> @ twice * R
            """,
            Scenario: "s"
        ),
    ];

    [Fact]
    public void Gradients_agree_with_finite_differences()
    {
        var cases = Gen.Select(RandomModels.Epidemic(closed: false), Gen.Int[0, Features.Length - 1]);

        cases.ForSeeded(15, each =>
        {
            var (epidemic, feature) = each;
            AssertGradientIsRight(PlanFit(epidemic, Features[feature]));
        });
    }

    [Fact]
    public void The_day_of_a_lockdown_is_found_by_differences_with_a_warning()
    {
        const string model = """
            parameter day = 12.3, r = 0.2
            state x = 1
            x' = steps(t, 0: r, day: -0.1) * x
            estimate day in 1..29, r in 0..1
            observe x ~ lognormal(x, 0.01)
            """;
        var truth = Run(model, new RunOptions { To = 30 });
        var rows = truth["t"].Zip(truth["x"], (t, x) => FormattableString.Invariant($"{t},{x}\n"));
        var wrongGuesses = new FitOptions { Set = { ["day"] = 25, ["r"] = 0.5 } };

        var fit = Fit(model, "t,x\n" + string.Concat(rows), wrongGuesses);

        double[] declaredValues = [12.3, 0.2];
        AssertClose(declaredValues, ValuesOf(fit), relative: 1e-5);
        Assert.Contains("central differences", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void A_root_that_is_held_at_0_for_a_time_can_be_fitted()
    {
        const string model = """
            parameter r = 0.2
            state x = -1, y = 1
            x' = r
            y' = max(x, 0)^0.5
            estimate r in 0.11..1
            observe y ~ lognormal(y, 0.01)
            """;

        // With r = 0.2, x passes 0 at t = 5.
        static double Exact(int t) => 1 + Math.Pow(Math.Max(0.2 * t - 1, 0), 1.5) / 0.3;
        var rows = Enumerable.Range(1, 10).Select(t => FormattableString.Invariant($"{t},{Exact(t)}\n"));

        var fit = Fit(model, "t,y\n" + string.Concat(rows), new FitOptions { Set = { ["r"] = 0.5 } });

        AssertClose([0.2], ValuesOf(fit), relative: 1e-5);
    }

    [Fact]
    public void The_root_of_an_empty_compartment_has_a_sensitivity()
    {
        const string model = """
            parameter r = 0.2
            compartment I = 1, absent = 0
            flow -> I @ r * I + sqrt(absent)
            flow absent -> @ r * absent^0.9
            estimate r in 0..1
            observe I ~ lognormal(I, 0.01)
            """;
        var rows = Enumerable.Range(1, 10).Select(t => FormattableString.Invariant($"{t},{Math.Exp(0.2 * t)}\n"));

        var fit = Fit(model, "t,I\n" + string.Concat(rows), new FitOptions { Set = { ["r"] = 0.5 } });

        AssertClose([0.2], ValuesOf(fit), relative: 1e-5);
    }

    private static FitProblem PlanFit(string epidemic, Feature feature)
    {
        string model = $"""
            {epidemic}
            {feature.Lines}
            flow seen: I2 -> R @ 0.1 * I2
            estimate p0 in 0..2, p8 ~ lognormal(1, 1), p12 ~ beta(1.5, 1) in 0..1.1, I1
            observe a ~ negbin(1 + 9 * incidence(seen), 5 * p8)
            observe b ~ normal(S / N, p12 + 0.1)
            """;
        const string table = """
            t,a,b
            3,2,0.8
            6,4,
            9,1,0.5
            15,3,0.6
            """;

        using var scratch = new Scratch();
        var options = new FitOptions { Scenario = feature.Scenario };
        var start = InitialState.Compute(Internals.CacheOf(model), options);
        return FitPlanner.Plan(start, scratch.Write("d.csv", table), options).Problem;
    }

    private static void AssertGradientIsRight(FitProblem problem)
    {
        const double step = 1e-5;
        var objective = new Objective(problem.WithRtol(1e-12), CancellationToken.None) { IncludesJacobian = true };

        // The estimates on the unbounded scale of the search, where any numbers will do.
        double[] point = [0.1, -0.7, 0.3, 0.2];
        var gradient = new double[point.Length];

        objective.Evaluate(point, gradient);

        Assert.True(problem.HasSensitivities);
        for (int k = 0; k < point.Length; k++)
        {
            double above = objective.Evaluate(Points.Move(point, k, step));
            double below = objective.Evaluate(Points.Move(point, k, -step));
            AssertClose((above - below) / (2 * step), gradient[k], relative: 1e-5, absolute: 1e-6);
        }
    }

    private sealed record Feature(string Lines, string Scenario = null);
}
