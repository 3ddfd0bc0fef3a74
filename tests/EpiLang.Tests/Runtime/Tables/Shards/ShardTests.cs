namespace EpiLang.Tests.Runtime.Tables.Shards;

/// <summary>Shards merge into exactly the file of the whole study, and anything else is refused.</summary>
public sealed class ShardTests : IDisposable
{
    private const string UnseededEnsemble = "--method gillespie --runs 8 --table final";
    private const string Ensemble = UnseededEnsemble + " --seed 1";

    private static readonly string Sir = ExamplePath("sir");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("csv", "series")]
    [InlineData("tsv", "peaks")]
    [InlineData("json", "final")]
    [InlineData("parquet", "series")]
    [InlineData("csv", "stats")]
    [InlineData("parquet", "stats")]
    public void Merged_shards_are_the_whole_file(string format, string table)
    {
        string[] command = RunCommand(
            ExamplePath("vaccination"),
            $"--method binomial --to 30 --scenario all --vary beta=0.3,0.35 --runs 5 --seed 1 --table {table}"
        );
        string whole = scratch[$"whole.{format}"];
        Scratch.RunEpilang([.. command, "--out", whole]).AssertSuccess();

        int[] shuffledIndices = [3, 1, 4, 2];
        string[] parts = [.. shuffledIndices.Select(index => RunShard(command, $"{index}/4", $"part{index}.{format}"))];
        string redundantManifest = parts[0] + ".shard";
        string merged = scratch[$"merged.{format}"];

        Scratch.RunEpilang(["merge", .. parts, redundantManifest, "--out", merged]).AssertSuccess();

        Assert.Equal(File.ReadAllBytes(whole), File.ReadAllBytes(merged));
    }

    [Fact]
    public void More_shards_than_runs_still_merge()
    {
        string[] twoRuns = RunCommand(Sir, "--vary beta=0.2,0.3 --table final");
        string whole = Scratch.RunEpilang(twoRuns).Output;
        string[] parts = [.. Enumerable.Range(1, 5).Select(index => RunShard(twoRuns, $"{index}/5", $"{index}.csv"))];

        string merged = Scratch.RunEpilang(["merge", .. parts]).AssertSuccess().Output;

        Assert.Equal(whole, merged);
    }

    [Fact]
    public void Shards_of_format_version_1_still_merge()
    {
        string folder = Path.Combine(
            RepositoryRoot,
            "tests",
            "EpiLang.Tests",
            "Runtime",
            "Tables",
            "Shards",
            "ShardsVersion1"
        );
        string whole = File.ReadAllText(Path.Combine(folder, "whole.csv"));

        string merged = Scratch.RunEpilang("merge", Path.Combine(folder, "part*.csv")).AssertSuccess().Output;

        Assert.Equal(whole, merged);
    }

    [Fact]
    public void A_missing_shard_is_refused()
    {
        string first = RunShardOfTwo(1, Sir, Ensemble);

        AssertMergeIsRefused([first], "missing: 2");
    }

    [Fact]
    public void A_repeated_shard_is_refused()
    {
        string first = RunShardOfTwo(1, Sir, Ensemble);
        string second = RunShardOfTwo(2, Sir, Ensemble);

        AssertMergeIsRefused([first, second, first], "twice");
    }

    [Theory]
    [InlineData(UnseededEnsemble + " --seed 2", "the seed")]
    [InlineData(Ensemble + " --set beta=0.3", "--set")]
    public void A_shard_with_other_options_is_refused(string otherOptions, string difference)
    {
        string first = RunShardOfTwo(1, Sir, Ensemble);
        string second = RunShardOfTwo(2, Sir, otherOptions);

        AssertMergeIsRefused([first, second], difference);
    }

    [Fact]
    public void A_shard_of_another_model_is_refused()
    {
        string otherModel = scratch.Write("other.epi", File.ReadAllText(Sir).Replace("0.2", "0.3"));
        string first = RunShardOfTwo(1, Sir, Ensemble);
        string second = RunShardOfTwo(2, otherModel, Ensemble);

        AssertMergeIsRefused([first, second], "the model");
    }

    [Fact]
    public void A_table_without_a_manifest_is_refused()
    {
        string first = RunShardOfTwo(1, Sir, Ensemble);
        string plainTable = scratch.Write("plain.csv", "t\n1\n");

        AssertMergeIsRefused([first, plainTable], "not a finished shard");
    }

    [Fact]
    public void A_shard_that_was_cut_off_is_refused()
    {
        string first = RunShardOfTwo(1, Sir, Ensemble);
        string second = RunShardOfTwo(2, Sir, Ensemble);
        File.WriteAllBytes(second, File.ReadAllBytes(second)[..^3]);

        AssertMergeIsRefused([first, second], "cut off");
    }

    [Fact]
    public void A_stochastic_shard_needs_a_seed()
    {
        string[] command = RunCommand(Sir, UnseededEnsemble);

        var outcome = Scratch.RunEpilang([.. command, "--shard", "1/2", "--out", scratch["unseeded.csv"]]);

        Assert.Equal((int)FailureKind.Options, outcome.ExitCode);
    }

    private static string[] RunCommand(string modelPath, string options) => ["run", modelPath, .. options.Split(' ')];

    /// <summary>Runs the shard, given as K/N, and returns the path of its part.</summary>
    private string RunShard(string[] command, string shard, string fileName)
    {
        Scratch.RunEpilang([.. command, "--shard", shard, "--out", scratch[fileName]]).AssertSuccess();
        return scratch[fileName];
    }

    private string RunShardOfTwo(int index, string modelPath, string options) =>
        RunShard(RunCommand(modelPath, options), $"{index}/2", $"{index}.csv");

    private void AssertMergeIsRefused(string[] parts, string cause)
    {
        string merged = scratch["merged.csv"];

        var outcome = Scratch.RunEpilang(["merge", .. parts, "--out", merged]);

        Assert.Equal((int)FailureKind.Model, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error);
        Assert.False(File.Exists(merged));
    }
}
