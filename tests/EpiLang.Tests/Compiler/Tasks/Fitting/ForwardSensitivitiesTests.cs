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

    private static string PointsForATable => string.Join(", ", Enumerable.Range(0, 40).Select(k => $"{k}: 0.{k % 3}"));

    /// <summary>Jumps whose times depend on the estimates. Where they are tested, p12 is 0.63 and p8 is 0.5.</summary>
    public static TheoryData<string> MovingJumps =>
        [
            "flow S -> R @ (if t > 8 * p12 then 0.2 else 0.01) * S",
            "flow S -> R @ steps(t, 0: 0, 3 * p8: 0.1, 4 + 6 * p12: p8) * S",
            $"flow S -> R @ S * steps(t - p8, {PointsForATable})",
            "flow S -> R @ if mod(t, 7 * p12) < 2 then 0.1 * S else 0",
            "at 8 * p12: move 0.02 * t * S from S to I2",
            "at 8 * p12: p0 = p0 / 2\nflow S -> R @ if t > 8 * p12 then 0.1 * S else 0",
            "every 7 * p12: move 0.2 * S from S to R",
            "every 4 from 2 * p8: move 0.2 * S from S to I2",
            "state x = 1\nx' = p8 * x\nwhen x > 9 * p12: { x = 1; move 0.2 * S from S to I2 }",
            "state x = 0\nx' = p8 + S / N\nflow S -> I2 @ floor(x / 4) * 0.05 * S",
            "state x = 0\nx' = 1 + S / N\nparameter on = 99\nwhen x > 3: on = t\nat on + 2: move S / 3 from S to R",
            "state x = 0\nx' = 0.1 * t\nat 8 * p12: move 0.1 * x * S from S to R",
            "dimension g = [u, v]\nparameter w[g] = [1, 2]\nstate x[g] = 0\nx[k in g]' = p8 * w[k] + S / N\n"
                + "flow S -> R @ sum(k in g, if x[k] > 4 then 0.1 else 0) * S",
        ];

    [Theory]
    [MemberData(nameof(MovingJumps))]
    public void Gradients_across_jumps_that_move_agree_with_finite_differences(string lines)
    {
        RandomModels
            .Epidemic(closed: false)
            .ForSeeded(1, epidemic => AssertGradientIsRight(PlanFit(epidemic, new Feature(lines))));
    }

    [Theory]
    [InlineData(4.5)]
    [InlineData(5)]
    [InlineData(5 + 1e-9)]
    public void An_incidence_that_spans_a_switch_or_ends_at_it_has_the_exact_gradient(double day)
    {
        const string model = """
            parameter day = 4
            compartment X = 0
            flow gain: -> X @ if t > day then 3 else 1
            estimate day
            observe y ~ normal(incidence(gain, 1), 1)
            """;
        var problem = Plan(model, "t,y\n5,0\n6,0\n", new FitOptions());
        var objective = new Objective(problem, CancellationToken.None);
        var gradient = new double[1];

        objective.Evaluate([problem.Parameters[0].CoordinateOf(day)], gradient);

        // The window that holds the switch counts 1 + 2 (end - day), and its log density is minus half the square.
        double counted = 1 + 2 * (Math.Ceiling(day) - day);
        Assert.Null(objective.Obstacle);
        AssertClose(2 * counted, gradient[0] / problem.Parameters[0].Unit, relative: 1e-8);
    }

    [Fact]
    public void A_slide_is_fitted_by_differences_with_a_warning()
    {
        const string model = """
            parameter cap = 2, r = 0.5
            state x = 0
            x' = if x > cap then -1 else r
            estimate cap in 1..5, r in 0.1..2
            observe x ~ normal(x, 0.01)
            """;
        var rows = Enumerable.Range(1, 8).Select(t => FormattableString.Invariant($"{t},{Math.Min(0.7 * t, 3)}\n"));

        var fit = Fit(model, "t,x\n" + string.Concat(rows), new FitOptions());

        AssertClose([3, 0.7], ValuesOf(fit), relative: 1e-5);
        Assert.Contains("slides along a threshold", Assert.Single(fit.Warnings).Message);
    }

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
    public void The_day_of_a_lockdown_is_found_by_sensitivities()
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
        Assert.Empty(fit.Warnings);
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

        return Plan(model, table, new FitOptions { Scenario = feature.Scenario });
    }

    private static FitProblem Plan(string model, string table, FitOptions options)
    {
        using var scratch = new Scratch();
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
        Assert.Null(objective.Obstacle);
        for (int k = 0; k < point.Length; k++)
        {
            double above = objective.Evaluate(Points.Move(point, k, step));
            double below = objective.Evaluate(Points.Move(point, k, -step));
            AssertClose((above - below) / (2 * step), gradient[k], relative: 1e-5, absolute: 1e-6);
        }
    }

    private sealed record Feature(string Lines, string Scenario = null);
}
