namespace EpiLang.Tests.Runtime.Ensembles;

/// <summary>A run in a lane of a SIMD vector must give the same bits as the same run on its own.</summary>
public class LaneTests
{
    /// <summary>It has breakpoints, switches, an event, powers, exponentials and an incidence.</summary>
    private const string ModelWithManyFeatures = """
        parameter beta = 0.5, day = 20, contact = 1
        compartment S = 990, I = 10, H, R
        infected I
        flow infection: S -> I @ contact * beta * steps(t, 0: 1, day: 0.6) * ramp(t, 5: 1, 30: 1.5) * S * I^1.01 / 1100
        flow I -> H @ min(0.05 * I, max(0, 30 - H))
        flow I -> R @ (if I > 100 then 0.12 else 0.1) * I
        flow H -> R @ 0.2 * H * exp(-H / 500)
        when I > 150: contact = 0.8
        output cases = incidence(infection, 3)
        simulate to = 40, every = 4
        """;

    // Neither is a multiple of 4 or 8, so the last vector is only partly filled.
    private const int ManyRuns = 70;
    private const int FewRuns = 11;

    [Theory]
    [InlineData(Method.Euler)]
    [InlineData(Method.Heun)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.Gillespie)]
    public void Every_lane_width_gives_the_scalar_bits(Method method)
    {
        var model = EpiModel.Parse(ModelWithManyFeatures);

        // Three of the runs slide along I = 100, and leave their lanes to do so.
        var scalar = SweepBeta(model, method, laneCount: 1, ManyRuns);
        RunResult[] inLanes =
        [
            SweepBeta(model, method, laneCount: 2, ManyRuns),
            SweepBeta(model, method, laneCount: 4, ManyRuns),
            SweepBeta(model, method, laneCount: 8, ManyRuns),
            SweepBeta(model, method, laneCount: 8, FewRuns),
        ];

        Assert.DoesNotContain(scalar.Diagnostics, diagnostic => diagnostic.IsError);
        Assert.All(inLanes, result => AssertSameFirstRows(scalar, result));
    }

    [Fact]
    public void A_run_that_turns_stiff_leaves_its_lane_with_the_same_result()
    {
        // The two fast rates of decay make the model stiff, and each shares its vector with runs that are not.
        static RunResult SweepDecay(int laneCount)
        {
            var options = new RunOptions
            {
                VectorSize = laneCount,
                Table = Table.Final,
                Vary = { ["decay"] = [1, 5000, 2, 3, 4, 9000] },
            };
            return LoadExample("stiff").Run(options);
        }

        var scalar = SweepDecay(laneCount: 1);
        var inLanes = SweepDecay(laneCount: 4);

        Assert.Equal(scalar["R"], inLanes["R"]);
    }

    private static RunResult SweepBeta(EpiModel model, Method method, int laneCount, int runCount)
    {
        double[] betas = [.. Enumerable.Range(0, runCount).Select(k => 0.1 + k / 100.0)];
        var options = new RunOptions
        {
            Method = method,
            VectorSize = laneCount,
            Seed = 1,
            Threads = 1,
            Vary = { ["beta"] = betas, ["day"] = [13.37] },
        };
        return model.Run(options);
    }

    /// <summary>The actual result may have fewer runs, and then matches the start of the expected one.</summary>
    private static void AssertSameFirstRows(RunResult expected, RunResult actual) =>
        Assert.All(expected.Columns, column => Assert.Equal(expected[column][..actual.RowCount], actual[column]));
}
