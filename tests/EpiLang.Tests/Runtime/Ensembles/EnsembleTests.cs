namespace EpiLang.Tests.Runtime.Ensembles;

/// <summary>Studies of many runs: their random numbers, the order of their rows, and how they fail or stop.</summary>
public class EnsembleTests
{
    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void A_run_depends_on_the_seed_and_its_number_alone(Method method)
    {
        double[][] one = InfectedByRun(method, runs: 1, threads: 1);
        double[][] few = InfectedByRun(method, runs: 10, threads: 1);
        double[][] many = InfectedByRun(method, runs: 1000, threads: 2);

        Assert.Equal(few, many[..few.Length]);
        Assert.Equal(few[0], one[0]);

        // The comparisons above would prove nothing if all runs were alike.
        Assert.NotEqual(few[6], few[7]);
    }

    [Fact]
    public void A_grid_has_its_columns_in_order_and_a_failed_run_leaves_empty_cells()
    {
        // The flags start S at 5, twice over, so one step of Euler's method gives 5 - k. That is negative for k = 20.
        const string model = """
            parameter k = 1
            compartment S = 10
            flow S -> @ k
            scenario s { }
            simulate to = 1, every = 1, method = euler, dt = 1
            """;
        const string expectedFirstRows = """
            scenario,k,initial(S),t,S
            base,1,5,1,4
            base,1,5,1,4
            base,20,5,1,

            """;
        string[] flags = CommandLine.Words("--scenario all --vary k=1,20 --vary S=5..5:2 --table final");
        using var scratch = new Scratch();

        var outcome = Scratch.RunEpilang(["run", scratch.Write("m.epi", model), .. flags]);

        Assert.Equal((int)FailureKind.Numerics, outcome.ExitCode);
        Assert.StartsWith(expectedFirstRows, outcome.Output);
        Assert.Contains("scenario s, k = 20, initial(S) = 5: compartment 'S' goes negative", outcome.Error);
    }

    [Fact]
    public void A_long_run_streams_in_order_on_several_threads()
    {
        const string model = """
            parameter k = 1
            output x = k * t
            """;
        const int rowsPerRun = 150_001;
        var options = new RunOptions
        {
            Every = 0.001,
            To = 150,
            Threads = 2,
            Vary = { ["k"] = [1, 2, 3] },
        };

        var result = Run(model, options);

        Assert.Equal(3 * rowsPerRun, result.RowCount);
        Assert.Equal(result["k"].Zip(result["t"], (k, t) => k * t), result["x"]);
        Assert.Equal(result["k"].Order(), result["k"]);
    }

    [Fact]
    public void Cancelling_leaves_no_file()
    {
        using var scratch = new Scratch();
        using var cancellation = new CancellationTokenSource();
        var options = new RunOptions
        {
            Method = Method.Gillespie,
            Runs = 100_000_000,
            Table = Table.Final,
            Cancellation = cancellation.Token,
            Progress = _ => cancellation.Cancel(),
        };

        Assert.ThrowsAny<OperationCanceledException>(() => LoadExample("sir").RunToFile(scratch["out.csv"], options));

        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    /// <summary>For each run of the SIR example, the number infected on each day.</summary>
    private static double[][] InfectedByRun(Method method, int runs, int threads)
    {
        const int lastDay = 40;
        var options = new RunOptions
        {
            Method = method,
            Runs = runs,
            Threads = threads,
            Seed = 42,
            To = lastDay,
            Set = { ["I0"] = 10 },
        };

        double[] infected = LoadExample("sir").Run(options)["I"];
        return [.. infected.Chunk(lastDay + 1)];
    }
}
