using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Tests.Support.Moments;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>The models have enough flows, and long enough sums, for the kernel to update them by columns.</summary>
public class RunningSumsTests
{
    private const string Force = "sum(b in age, C[a, b] * (I[b] + 0.4 * A[b]) / N[b])";

    [Theory]
    [InlineData(Force)]
    [InlineData("(1 + 0.5 * sin(t)) * sum(b in age, C[a, b] * I[b]) / 30")]
    [InlineData("sum(b in age, if N[b] > 0 then C[a, b] * I[b] / N[b] else 0)")]
    [InlineData("sum(b in age, C[a, b] * I[b] / (S[b] + I[b] + 1))")]
    public void Updated_sums_give_the_jumps_of_sums_computed_each_time(string force)
    {
        // A sum from which something is subtracted is never updated.
        string recomputed = $"(2 * {force} - 1e-200 * R[a] * S[a] * sum(I)) / 2";

        double[] expected = Removed(recomputed, vectorSize: 4, Table.Final);
        double[] updated = Removed(force, vectorSize: 4, Table.Final);

        Assert.Equal(expected, updated);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public void A_run_is_the_same_on_any_lanes_and_with_any_rows(int vectorSize)
    {
        const int rowsPerRun = 31;
        double[] expected = Removed(Force, vectorSize: 4, Table.Final);

        double[] daily = Removed(Force, vectorSize, Table.Series);

        Assert.Equal(expected, daily.Chunk(rowsPerRun).Select(run => run[^1]));
    }

    [Fact]
    public void A_rate_is_exactly_zero_once_its_infectious_are_gone()
    {
        // In so long a time a residue of one rounding would bring many arrivals, and a negative one is an error.
        const string model = """
            dimension age = 1..13
            compartment I[age] = 5, X[age]
            flow [a in age]: I[a] -> @ I[a]
            flow [a in age]: -> X[a] @ sum(b in age, I[b] * b / (7 + a + b)) / 100
            output arrived = sum(X)
            simulate to = 1e21, every = 1e21
            """;
        var ages = Enumerable.Range(1, 13).ToArray();
        double[] ratePerCase = [.. ages.Select(b => ages.Sum(a => b / (7.0 + a + b)) / 100)];

        double[] arrived = FinalValues(model, "arrived", Method.Gillespie, runs: 2000);

        // Each case brings a geometric number of arrivals.
        AssertMoments(mean: 5 * ratePerCase.Sum(), variance: 5 * ratePerCase.Sum(r => r + r * r), arrived);
    }

    [Fact]
    public void Rounding_does_not_build_up()
    {
        // The first sum is 0.1 times a count that falls from a million to 1.
        const int start = 1_000_000;
        Change[][] changes =
        [
            [new Change(0, -1)],
        ];
        var sums = new RunningSums(changes, sources: [0], sumCount: 1, firstConstant: 0);
        var table = new JumpTable(changes, sums);
        var data = new StepData(size: 1, lanes: 1)
        {
            Constants = [RunningSums.MaxUpdates, 0.1],
            Carried = new double[table.CarriedCount],
            [StepSlot.IsActive] = 1,
        };
        data.Y[0] = start;
        data.Carried[sums.FirstWeight] = 1;

        sums.Resume(data);
        for (int jump = 1; jump < start; jump++)
            table.Fire(data);

        Assert.Equal(0.1, data.Carried[RunningSums.FirstSum], tolerance: 1e-12);
    }

    private static string Epidemic(string force, string trigger) =>
        $"""
            dimension age = 1..9
            parameter contact = 1
            let C[a in age, b in age] = contact * (1 + 0.3 * a) / (1 + abs(a - b) + 0.1 * b)
            compartment S[a in age] = 20 + 3 * a, A[age] = 1, I[age] = 1, R[age]
            let N[a in age] = S[a] + A[a] + I[a] + R[a]
            flow [a in age]: S[a] -> A[a] @ 0.1 * S[a] * {force}
            flow [a in age]: A[a] -> I[a] @ 0.5 * A[a]
            flow [a in age]: I[a] -> R[a] @ 0.3 * I[a]
            {trigger}: contact = 0.5
            at 3: S[2] = S[2] + 40
            output removed = sum(a in age, a * R[a])
            simulate to = 30
            """;

    private static double[] Removed(string force, int vectorSize, Table table)
    {
        var options = new RunOptions
        {
            Method = Method.Gillespie,
            Runs = 20,
            Seed = 1,
            VectorSize = vectorSize,
            Table = table,
        };

        // With both a switch and a rate that varies with time, no sums would be kept.
        string trigger = force.Contains("(t)", StringComparison.Ordinal) ? "at 8" : "when sum(R) > 60";
        var result = EpiModel.Parse(Epidemic(force, trigger)).Run(options);

        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.IsError);
        return [.. result["removed"]];
    }
}
