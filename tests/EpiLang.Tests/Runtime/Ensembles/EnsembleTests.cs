using EpiLang.Runtime.Tables.Writing;
using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Runtime.Ensembles;

public class EnsembleTests
{
    private const string Busy = """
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
        var model = EpiModel.Parse(Busy);
        RunResult At(int width, int count) =>
            model.Run(
                new()
                {
                    Method = method,
                    VectorSize = width,
                    Seed = 1,
                    Threads = 1,
                    Vary =
                    {
                        ["beta"] = [.. Enumerable.Range(0, count).Select(k => 0.1 + k / 100.0)],
                        ["day"] = [13.37],
                    },
                }
            );
        var scalar = At(1, 70);
        // Three runs slide along I = 100, where implicit Euler has no solution and says so.
        Assert.Equal(
            method == Method.ImplicitEuler ? ["EPI0408", "EPI0408", "EPI0408"] : [],
            scalar.Diagnostics.Where(each => each.IsError).Select(each => each.Code)
        );
        foreach (var (width, count) in new[] { (2, 70), (4, 70), (8, 70), (8, 11) })
        {
            var lanes = At(width, count);
            Assert.All(scalar.Columns, column => Assert.Equal(scalar[column][..lanes.RowCount], lanes[column]));
        }
    }

    [Fact]
    public void A_run_that_turns_stiff_leaves_its_lane_with_the_same_result()
    {
        RunResult At(int width) =>
            Example("stiff")
                .Run(
                    new()
                    {
                        VectorSize = width,
                        Table = Table.Final,
                        Vary = { ["decay"] = [1, 5000, 2, 3, 4, 9000] },
                    }
                );
        Assert.Equal(At(1)["R"], At(4)["R"]);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void A_run_depends_on_the_seed_and_its_number_alone(Method method)
    {
        double[][] Runs(int count, int threads) =>
            [
                .. Example("sir")
                    .Run(
                        new()
                        {
                            Method = method,
                            Runs = count,
                            Threads = threads,
                            Seed = 42,
                            To = 40,
                            Set = { ["I0"] = 10 },
                        }
                    )["I"]
                    .Chunk(41),
            ];
        var few = Runs(10, 1);
        Assert.Equal(few, Runs(1000, 2)[..10]);
        Assert.Equal(few[0], Runs(1, 1)[0]);
        Assert.NotEqual(few[6], few[7]);
    }

    [Fact]
    public void A_grid_has_its_columns_in_order_and_a_failed_run_leaves_empty_cells()
    {
        using var scratch = new Scratch();
        string model = scratch.Write(
            "m.epi",
            "parameter k = 1\ncompartment S = 10\nflow S -> @ k\nscenario s { }\nsimulate to = 1, every = 1, method = euler, dt = 1"
        );
        var outcome = Scratch.Epilang(
            "run",
            model,
            "--scenario",
            "all",
            "--vary",
            "k=1,20",
            "--vary",
            "S=5..5:2",
            "--table",
            "final"
        );
        Assert.Equal(3, outcome.Exit);
        Assert.StartsWith("scenario,k,initial(S),t,S\nbase,1,5,1,4\nbase,1,5,1,4\nbase,20,5,1,\n", outcome.Out);
        Assert.Contains("scenario s, k = 20, initial(S) = 5: compartment 'S' goes negative", outcome.Error);
    }

    [Fact]
    public void Statistics_are_those_of_the_series()
    {
        RunResult Of(Table table) =>
            Example("sir")
                .Run(
                    new()
                    {
                        Method = Method.Gillespie,
                        Runs = 300,
                        Seed = 7,
                        Every = 50,
                        Table = table,
                        Vary = { ["beta"] = [0.2, 0.3] },
                    }
                );
        var (series, stats) = (Of(Table.Series), Of(Table.Stats));
        double[] sample = [.. series["R"].Where((_, row) => series["t"][row] == 100 && series["beta"][row] == 0.3)];
        double Quantile(double p) => sample.QuantileCustom(p, QuantileDefinition.R7);
        Assert.Equal(["beta", "t", "mean(S)", "sd(S)", "q05(S)", "median(S)", "q95(S)"], stats.Columns.Take(7));
        Close(
            [sample.Mean(), sample.StandardDeviation(), Quantile(0.05), Quantile(0.5), Quantile(0.95)],
            stats.Columns.TakeLast(5).Select(column => stats[column][7]),
            1e-12
        );
    }

    [Fact]
    public void Quantiles_of_many_runs_stay_within_their_bound()
    {
        const int count = 1_000_000;
        var sketch = new QuantileSketch();
        for (long k = 0; k < count; k++)
            sketch.Add(k * 7919 % count);
        Close(
            [0.05 * count, 0.5 * count, 0.95 * count],
            sketch.Quantiles([0.05, 0.5, 0.95]),
            0,
            count * Math.Log2(count / QuantileSketch.Capacity) / QuantileSketch.Capacity
        );
    }

    [Fact]
    public void A_long_run_streams_in_order_on_several_threads()
    {
        var result = Run(
            "parameter k = 1\noutput x = k * t",
            new()
            {
                Every = 0.001,
                To = 150,
                Threads = 2,
                Vary = { ["k"] = [1, 2, 3] },
            }
        );
        Assert.Equal(3 * 150_001, result.RowCount);
        Assert.Equal(result["k"].Zip(result["t"], (k, t) => k * t), result["x"]);
        Assert.Equal(result["k"].Order(), result["k"]);
    }

    [Fact]
    public void Cancelling_leaves_no_file()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var options = new RunOptions
        {
            Method = Method.Gillespie,
            Runs = 100_000_000,
            Table = Table.Final,
            Cancellation = stop.Token,
            Progress = _ => stop.Cancel(),
        };
        Assert.ThrowsAny<OperationCanceledException>(() => Example("sir").RunToFile(scratch["out.csv"], options));
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }
}
