namespace EpiLang.Tests.Runtime.Sliding;

/// <summary>Slides along several caps at once, against closed forms and plain Euler steps.</summary>
public class SlidingTests
{
    /// <summary>Intensive care takes from the ward and gives back to it, so each cap moves the other's slope.</summary>
    private const string WardAndIntensiveCare = """
        compartment W, C, R
        flow -> W @ if W < 100 then 40 * exp(-((t - 20) / 15)^2) else 0
        flow W -> C @ if C < 20 then 0.08 * W else 0
        flow C -> W @ if W < 100 then 0.1 * C else 0
        flow W -> R @ 0.1 * W
        flow C -> @ 0.05 * C
        """;

    /// <summary>Each threshold is written in two ways, and one rate reads both thresholds.</summary>
    private const string Overflow = """
        compartment W, C, O
        let demand = 30 * exp(-((t - 20) / 12)^2)
        flow -> C @ if C < 30 then demand else 0
        flow -> W @ if C >= 30 and W < 80 then demand else 0
        flow -> O @ if C / 30 > 1 and 80 - W <= 0 then demand else 0
        flow W -> @ 0.1 * W
        flow C -> @ 0.1 * C
        """;

    private const string EventsAndSchedules = """
        parameter beds = 200, demand = 50
        compartment H = 200, G = 100, R
        flow -> H @ if H < beds then demand else 0
        flow -> G @ if G <= steps(t, 0: 100, 12: 150, 30: 80) + 10 * sin(t / 3) then 30 else 0
        flow H -> R @ H / 10
        flow G -> R @ G / 10
        at 5: beds = 250
        at 15: move 50 from H to G
        at 25: beds = 100
        at 40: demand = 5
        """;

    /// <summary>The national cap is the sum of the others, so the four surfaces depend on each other.</summary>
    private const string RedundantNationalCap = """
        dimension region = 1..3
        compartment H[region], R
        flow [r in region]: -> H[r] @ if H[r] < 100 and sum(H) < 300 then 20 * r * exp(-t / 40) else 0
        flow [r in region]: H[r] -> R @ H[r] / 10
        """;

    /// <summary>The thresholds are curved, and every region's lockdown acts on all the others.</summary>
    private const string LocalLockdowns = """
        dimension region = 1..3
        compartment S[region] = 1e4, I[region] = [10, 30, 50], R[region]
        let beta[r in region] = if I[r] / (S[r] + I[r] + R[r]) > 0.01 then 0.05 else 0.4
        let force[r in region] = sum(s in region, (if r == s then 0.9 else 0.05) * beta[s] * I[s] / 1e4)
        flow [r in region]: S[r] -> I[r] @ force[r] * S[r]
        flow [r in region]: I[r] -> R[r] @ 0.2 * I[r]
        """;

    private const string ConditionOnSlidingRate = """
        compartment H, G, Q = 5
        let admissions = if H < 100 then 3 * Q else 0
        flow -> H @ admissions
        flow H -> @ H / 10
        flow -> Q @ 0.1
        flow -> G @ if admissions > 22 then admissions^2 else 1
        """;

    private const string ThresholdsThatPart = """
        compartment H, G, staff = 150
        flow -> H @ if H < 100 then 30 else 0
        flow -> G @ if H < min(100, staff) then 1 else 0
        flow H -> @ H / 10
        flow staff -> @ staff / 50
        """;

    [Theory]
    [InlineData(WardAndIntensiveCare)]
    [InlineData(Overflow)]
    [InlineData(EventsAndSchedules)]
    [InlineData(RedundantNationalCap)]
    [InlineData(LocalLockdowns)]
    [InlineData(ConditionOnSlidingRate)]
    [InlineData(ThresholdsThatPart)]
    public void Slides_are_the_limit_of_small_steps(string text)
    {
        var model = EpiModel.Parse($"{text}\nsimulate to = 60, every = 10");

        // Euler's method reads each condition afresh, and hops across a threshold by a step's worth of flow.
        var expected = model.Run(new() { Method = Method.Euler, Dt = 1e-4 });
        var result = model.Run();

        foreach (string column in expected.Columns)
            AssertClose(expected[column], result[column], relative: 1e-4, absolute: 0.01);
        Assert.Equal(["EPI0421"], result.Diagnostics.Select(diagnostic => diagnostic.Code).Distinct());
    }

    [Theory]
    [InlineData(2, Method.Rk45)]
    [InlineData(50, Method.Stiff)]
    [InlineData(400, Method.Auto)]
    public void Every_region_fills_its_beds_and_frees_them_again(int regionCount, Method method)
    {
        // Regions fill in turn, with every fifth at the same instant. All start to empty at t = 20.
        string model = $"""
            dimension region = 1..{regionCount}
            compartment H[region], R
            flow [r in region]: -> H[r] @ if H[r] < 200 and t < 20 then 50 + mod(r, 5) else 0
            flow [r in region]: H[r] -> R @ H[r] / 10
            """;

        var result = Run(model, new() { To = 30, Method = method });

        double discharged = Enumerable.Range(1, regionCount).Sum(r => DischargedBy20(demand: 50 + r % 5));
        AssertClose(discharged, result.At(20, "R"), relative: 1e-7);
        AssertClose(200 / Math.E, result.Last($"H[{regionCount}]"), relative: 1e-7);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    public void A_stiff_model_slides(Method method)
    {
        // An explicit method would need some 1e10 steps for the passage through Q.
        const string model = """
            dimension region = 1..2
            compartment H[region], Q[region], R[region]
            flow [r in region]: -> H[r] @ if H[r] < 200 then 50 + r else 0
            flow [r in region]: H[r] -> Q[r] @ H[r] / 10
            flow [r in region]: Q[r] -> R[r] @ if t > 10 then 1e9 * Q[r] else 0
            """;

        var result = Run(model, new() { To = 20, Method = method });

        AssertClose(DischargedBy20(demand: 51), result.Last("R[1]"), relative: 1e-7);
        AssertClose(DischargedBy20(demand: 52), result.Last("R[2]"), relative: 1e-7);
    }

    [Fact]
    public void A_slide_ends_smoothly_when_the_lower_rate_outgrows_the_outflow()
    {
        const string model = """
            compartment X = 100
            flow -> X @ 100 * t * (if X > 100 then 0.16 else 10) + 30
            flow X -> @ 30 + 7.3
            simulate from = 0.1, to = 2
            """;

        // From t = 7.3 / 16 on, X' = 16 t - 7.3.
        double sinceEnd = 2 - 7.3 / 16;
        AssertClose(100 + 8 * sinceEnd * sinceEnd, Run(model).Last("X"), relative: 1e-7);
    }

    [Fact]
    public void Implicit_Euler_slides_and_keeps_to_a_threshold_that_moves()
    {
        const string model = """
            compartment H, G, R
            flow -> H @ if H < 200 then 50 else 0
            flow -> G @ if G < 100 + 20 * sin(t) then 90 else 0
            flow H -> R @ H / 10
            flow G -> @ G / 2
            """;

        var result = Run(
            model,
            new()
            {
                To = 20,
                Method = Method.ImplicitEuler,
                Dt = 0.01,
            }
        );

        AssertClose(DischargedBy20(demand: 50), result.Last("R"), relative: 1e-3);
        AssertClose(100 + 20 * Math.Sin(20), result.Last("G"), relative: 1e-4);
    }

    [Fact]
    public void Each_run_of_a_sweep_slides_by_itself()
    {
        const string model = """
            parameter demand = 50
            compartment H, G, R
            flow -> H @ if H < 200 then demand else 0
            flow -> G @ if G < 200 then 60 else 0
            flow H -> R @ H / 10
            flow G -> R @ G / 10
            simulate to = 20
            """;
        double[] demands = [30, 40, 50, 60, 70, 80, 90, 100, 110];

        var result = Run(model, new() { Table = Table.Final, Vary = { ["demand"] = demands } });

        AssertClose(demands.Select(demand => DischargedBy20(demand) + DischargedBy20(60)), result["R"], relative: 1e-7);
    }

    [Theory]
    [InlineData("100")]
    [InlineData("100 + t")]
    [InlineData("100 + 5 * sin(t / 3)")]
    public void An_event_on_a_sliding_threshold_fires_once(string beds)
    {
        string model = $"""
            compartment H, filled, freed, days
            flow -> H @ if H <= {beds} then 30 else 0
            flow H -> @ H / 10
            when H > {beds}: filled = filled + 1
            when H < {beds} after start: freed = freed + 1
            every 1: days = days + 1
            """;

        var result = Run(model, new() { To = 60 });

        Assert.Equal(1, result.Last("filled"));
        Assert.Equal(0, result.Last("freed"));
    }

    [Fact]
    public void An_ambiguous_slide_follows_small_steps_and_says_so()
    {
        // Mild cases and the overflow of severe ones compete for the ward, and nothing says who comes first.
        var model = EpiModel.Parse(
            """
            compartment W, C, O
            flow -> C @ if C < 30 then 7.3 + t / 20 else 0
            flow -> W @ if C >= 30 and W < 80 then 7.3 + t / 20 else 0
            flow -> O @ if C >= 30 and W >= 80 then 7.3 + t / 20 else 0
            flow -> W @ if W < 80 then 9.1 else 0
            flow W -> @ 0.1031 * W
            flow C -> @ 0.1117 * C
            simulate to = 60
            """
        );

        var expected = model.Run(new() { Method = Method.Euler, Dt = 1e-4 });
        var result = model.Run();

        AssertClose(expected.Last("O"), result.Last("O"), relative: 0.01);
        Assert.Contains(result.Diagnostics, diagnostic => diagnostic.Code == "EPI0427");
    }

    /// <summary>H rises as 10 demand (1 - exp(-t / 10)) until its 200 beds are full, and then 20 leave a day.</summary>
    private static double DischargedBy20(double demand)
    {
        double timeWhenFull = -10 * Math.Log(1 - 20 / demand);
        return demand * timeWhenFull - 200 + 20 * (20 - timeWhenFull);
    }
}
