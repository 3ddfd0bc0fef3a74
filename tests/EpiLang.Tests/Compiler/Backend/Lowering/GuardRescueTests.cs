namespace EpiLang.Tests.Compiler.Backend.Lowering;

/// <summary>Each expected value is an integral in closed form.</summary>
public class GuardRescueTests
{
    /// <summary>Twice the integral of sin^1.5 over 0 to pi, which is sqrt(pi) Gamma(5/4) / Gamma(7/4).</summary>
    private const double TwoArchesOfSine = 2 * 1.7480383695280799;

    [Theory]
    [InlineData(Method.Auto, 1e-6)]
    [InlineData(Method.Stiff, 1e-6)]
    [InlineData(Method.Euler, 1e-3)]
    [InlineData(Method.Heun, 1e-3)]
    [InlineData(Method.Rk4, 1e-4)]
    [InlineData(Method.ImplicitEuler, 1e-3)]
    public void A_guard_on_time_holds_at_its_breakpoints(Method method, double tolerance)
    {
        const string model = """
            compartment X
            flow -> X @ if sin(t) > 0 then sin(t)^1.5 else 0
            """;

        var result = Run(model, new() { Method = method, To = 12 });

        AssertClose(TwoArchesOfSine, result.Last("X"), tolerance);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void So_it_does_in_a_stochastic_run(Method method)
    {
        const string model = """
            compartment X
            flow -> X @ if sin(t) > 0 then 1e4 * sin(t)^1.5 else 0
            """;
        const double poissonMean = 1e4 * TwoArchesOfSine;

        var result = Run(
            model,
            new()
            {
                Method = method,
                To = 12,
                Seed = 1,
            }
        );

        AssertClose(poissonMean, result.Last("X"), relative: 0, absolute: 4 * Math.Sqrt(poissonMean));
    }

    /// <summary>The state x falls from 1 through 0 at t = 1, and the run ends at t = 2.</summary>
    [Theory]
    [InlineData("if x > 0 then sqrt(x) else 0", 2.0 / 3)]
    [InlineData("if x <= 0 then sqrt(-x) else 3 + root", 3 + 4.0 / 3)]
    [InlineData("if x > 0 then x * log(x) else 0", -0.25)]
    [InlineData("if x > 0 and root > 0.5 then 1 else 0", 0.75)]
    [InlineData("if root < 0.5 or x < 0 then 1 else 0", 1.25)]
    [InlineData("if isOn == 1 then root else 0", 2.0 / 3)]
    [InlineData("sqrt(if x > 0 then x else 0)", 2.0 / 3)]
    [InlineData("max(-x, 0)^0.5", 2.0 / 3)]
    [InlineData("if x * 0.7 > 0.07 then sqrt(x / 0.1 - 1) else 0", 1.8)]
    [InlineData("if x + 1 < 1 then acos(x + 1) else 0", 1)]
    [InlineData("if t > 1 then log(t - 1) else 0", -1)]
    [InlineData("sqrt(mod(t, 1))", 4.0 / 3)]
    public void A_branch_has_no_effect_past_its_threshold(string rate, double integral)
    {
        var model = EpiModel.Parse(
            $"""
            state x = 1, y
            let root = sqrt(x)
            let isOn = if x > 0 then 1 else 0
            x' = -1
            y' = {rate}
            """
        );

        foreach (var method in (Method[])[Method.Rk45, Method.Stiff])
            AssertClose(integral, model.Run(new() { Method = method, To = 2 }).Last("y"), relative: 1e-6);
    }

    /// <summary>Two groups are unrolled into a kernel, and forty are stepped over arrays.</summary>
    [Theory]
    [InlineData(2, Method.Rk45)]
    [InlineData(40, Method.Rk45)]
    [InlineData(40, Method.Stiff)]
    public void Each_stratum_has_its_own_guard(int groups, Method method)
    {
        string model = $"""
            dimension group = 1..{groups}
            state x[g in group] = g / 10, y[group]
            let power[g in group] = x[g]^1.5
            x[g in group]' = -1
            y[g in group]' = if x[g] > 0 then power[g] else 0
            """;

        var result = Run(model, new() { Method = method, To = 5 });

        for (int group = 1; group <= groups; group++)
            AssertClose(Math.Pow(group / 10.0, 2.5) / 2.5, result.Last($"y[{group}]"), relative: 1e-6);
    }

    [Theory]
    [InlineData(Method.Rk45)]
    [InlineData(Method.Stiff)]
    public void Each_lane_is_guarded_as_its_run_is_alone(Method method)
    {
        var model = EpiModel.Parse(
            """
            parameter c = 0.5
            state I = 1, y
            I' = -0.3
            y' = if I > c then (I - c)^1.5 else 0
            simulate to = 4, every = 4
            """
        );
        double[] thresholds = [.. Enumerable.Range(0, 40).Select(k => k / 40.0)];
        var onLanes = new RunOptions
        {
            Method = method,
            Table = Table.Final,
            VectorSize = 4,
            Vary = { ["c"] = thresholds },
        };
        var alone = new RunOptions
        {
            Method = method,
            Table = Table.Final,
            VectorSize = 1,
            Vary = { ["c"] = thresholds },
        };

        double[] results = model.Run(onLanes)["y"];

        Assert.Equal(model.Run(alone)["y"], results);
        AssertClose(thresholds.Select(c => Math.Pow(1 - c, 2.5) / 0.75), results, relative: 1e-6);
    }

    [Fact]
    public void A_root_that_is_held_at_0_leaves_Rt_its_value()
    {
        const string model = """
            compartment S = 1, I = 0.01
            infected I
            flow S -> I @ 0.5 * S * I + S * max(I - 0.9, 0)^0.5
            flow I -> @ 0.25 * I + sqrt(max(I - 0.9, 0))
            """;

        AssertClose(0.5 / 0.25, Run(model, new() { To = 1, Columns = ["Rt"] }).At(0, "Rt"), relative: 1e-12);
    }

    [Fact]
    public void A_guard_holds_at_an_exact_tie_in_a_stochastic_run()
    {
        // 100 * (1 / 1000) - 0.1 is negative when it is computed with one rounding.
        const string model = """
            parameter N = 1000, c = 0.1
            compartment I = 100, X
            flow -> X @ if I / N >= c then sqrt(I / N - c) + sqrt(c - I / N) else 0
            """;

        var result = Run(
            model,
            new()
            {
                Method = Method.Gillespie,
                To = 1,
                Seed = 1,
            }
        );

        Assert.Equal(0, result.Last("X"));
    }

    [Fact]
    public void A_guard_hides_no_fault_of_its_own_branch()
    {
        const string model = """
            state y
            y' = if t > 1 then sqrt(2 - t) else 0
            """;

        AssertFails("EPI0401", () => Run(model, new() { To = 3 }), "t = 2", "the condition 't > 1' does not rule");
    }
}
