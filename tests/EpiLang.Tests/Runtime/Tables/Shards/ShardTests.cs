namespace EpiLang.Tests.Runtime.Tables.Shards;

public sealed class ShardTests : IDisposable
{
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
        string[] command =
        [
            "run",
            ExamplePath("vaccination"),
            "--method",
            "binomial",
            "--to",
            "30",
            "--scenario",
            "all",
            "--vary",
            "beta=0.3,0.35",
            "--runs",
            "5",
            "--seed",
            "1",
            "--table",
            table,
        ];
        Scratch.Epilang([.. command, "--out", scratch[$"whole.{format}"]]).Done();
        string[] parts = [.. new[] { 3, 1, 4, 2 }.Select(k => Shard(command, k, 4, $"part{k}.{format}"))];
        Scratch.Epilang(["merge", .. parts, parts[0] + ".shard", "--out", scratch[$"merged.{format}"]]).Done();
        Assert.Equal(File.ReadAllBytes(scratch[$"whole.{format}"]), File.ReadAllBytes(scratch[$"merged.{format}"]));
    }

    [Fact]
    public void More_shards_than_runs_still_merge()
    {
        string[] command = ["run", ExamplePath("sir"), "--vary", "beta=0.2,0.3", "--table", "final"];
        Assert.Equal(
            Scratch.Epilang(command).Out,
            Scratch
                .Epilang(["merge", .. Enumerable.Range(1, 5).Select(k => Shard(command, k, 5, $"{k}.csv"))])
                .Done()
                .Out
        );
    }

    [Fact]
    public void A_missing_repeated_cut_off_or_foreign_shard_is_refused()
    {
        string[] command = ["run", ExamplePath("sir"), "--method", "gillespie", "--runs", "8", "--table", "final"];
        var (first, second) = (
            Shard([.. command, "--seed", "1"], 1, 2, "1.csv"),
            Shard([.. command, "--seed", "1"], 2, 2, "2.csv")
        );
        void Refused(string cause, params string[] parts)
        {
            var outcome = Scratch.Epilang(["merge", .. parts, "--out", scratch["merged.csv"]]);
            Assert.Equal((1, false), (outcome.Exit, File.Exists(scratch["merged.csv"])));
            Assert.Contains(cause, outcome.Error);
        }
        Refused("missing: 2", first);
        Refused("twice", first, second, first);
        Refused("the seed", first, Shard([.. command, "--seed", "2"], 2, 2, "seed.csv"));
        Refused("--set", first, Shard([.. command, "--seed", "1", "--set", "beta=0.3"], 2, 2, "set.csv"));
        Refused(
            "the model",
            first,
            Shard(
                [
                    "run",
                    scratch.Write("other.epi", File.ReadAllText(ExamplePath("sir")).Replace("0.2", "0.3")),
                    .. command[2..],
                    "--seed",
                    "1",
                ],
                2,
                2,
                "model.csv"
            )
        );
        Refused("not a finished shard", first, scratch.Write("plain.csv", "t\n1\n"));
        File.WriteAllBytes(second, File.ReadAllBytes(second)[..^3]);
        Refused("cut off", first, second);
        Assert.Equal(2, Scratch.Epilang([.. command, "--shard", "1/2", "--out", scratch["unseeded.csv"]]).Exit);
    }

    [Fact]
    public void Shards_of_format_version_1_still_merge()
    {
        string folder = Path.Combine(Root, "tests", "EpiLang.Tests", "Runtime", "Tables", "Shards", "ShardsVersion1");
        Assert.Equal(
            File.ReadAllText(Path.Combine(folder, "whole.csv")),
            Scratch.Epilang("merge", Path.Combine(folder, "part*.csv")).Done().Out
        );
    }

    private string Shard(string[] command, int index, int count, string name)
    {
        Scratch.Epilang([.. command, "--shard", $"{index}/{count}", "--out", scratch[name]]).Done();
        return scratch[name];
    }
}
