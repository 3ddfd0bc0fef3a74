using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project.Fuzzing;

/// <summary>Whatever a file holds, the command ends with a result or a diagnostic.</summary>
public sealed class FuzzTests : IDisposable
{
    private static readonly int Count = int.Parse(
        Environment.GetEnvironmentVariable("EPILANG_FUZZ") ?? "300",
        CultureInfo.InvariantCulture
    );
    private static readonly TimeSpan Hang = TimeSpan.FromSeconds(60);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Models() =>
        Fuzz("m.epi", ExampleNames.Select(name => File.ReadAllBytes(ExamplePath(name))), (path, seed) =>
            (seed % 8) switch
            {
                0 => ["run", path, "--to", "2", "--table", "final"],
                1 => ["show", "jacobian", path, "--format", "latex"],
                2 => ["export", path],
                _ => ["check", path],
            }
        );

    [Fact]
    public void Tables()
    {
        string matrix = scratch.Write(
            "matrix.epi",
            "dimension age = [a, b]; parameter C[age, age] = read(\"t.csv\"); output y = sum(C)"
        );
        string series = scratch.Write(
            "series.epi",
            "output y = ramp(t, read(\"t.csv\", \"a\")); simulate from = 2020-01-01"
        );
        string[] texts =
        [
            ",a,b\na,1,2\nb,3,4\n",
            "1 2\n3 4\n",
            "Title\n\ndate;a;b\n13/01/2020;1,5;\"2\"\n14/01/2020;NA;3\n15/01/2020;2,5;3\n",
            "t\ta\n0\t1\n1\t2e3\n",
            "date,a\n2020-01-01T17:00:00,1\n2020-01-05,2\n",
        ];
        Fuzz("t.csv", [.. texts.Select(Encoding.UTF8.GetBytes), Workbooks.Of("x,a,b\na,1,2\nb,3,4")], (_, seed) =>
            ["check", seed % 2 == 0 ? matrix : series]
        );
    }

    [Fact]
    public void Sbml() =>
        Fuzz(
            "m.xml",
            "sirt lockdown sird_hospital second_order vaccination"
                .Split(' ')
                .Select(name => Encoding.UTF8.GetBytes(Example(name).ExportSbml())),
            (path, _) => ["import", path]
        );

    [Fact]
    public void Shards()
    {
        foreach (int k in Enumerable.Range(1, 2))
            Scratch
                .Epilang(
                    "run",
                    ExamplePath("vaccination"),
                    "--to",
                    "2",
                    "--method",
                    "binomial",
                    "--scenario",
                    "all",
                    "--runs",
                    "2",
                    "--seed",
                    "1",
                    "--table",
                    "stats",
                    "--shard",
                    $"{k}/2",
                    "--out",
                    scratch[$"{k}.csv"]
                )
                .Done();
        Fuzz("1.csv.shard", [File.ReadAllBytes(scratch["1.csv.shard"])], (path, seed) =>
        {
            // Damaging both alike gets past the comparison of one with the other.
            if (seed % 2 == 0)
                File.WriteAllText(
                    scratch["2.csv.shard"],
                    Regex.Replace(
                        File.ReadAllText(path).Replace("\"shard\": 1", "\"shard\": 2"),
                        "(?<=\"sha256\": \")\\w+",
                        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(scratch["2.csv"])))
                    )
                );
            return ["merge", scratch["1.csv"], scratch["2.csv"]];
        });
    }

    private void Fuzz(string name, IEnumerable<byte[]> samples, Func<string, int, string[]> command)
    {
        var (mutator, faults, exits) = (new Mutator([.. samples]), new List<string>(), new HashSet<int>());
        for (int seed = 0; seed < Count && faults.Count < 20; seed++)
        {
            string[] args = command(scratch.Write(name, mutator.Mutant(seed)), seed);
            Outcome outcome = null;
            var thread = new Thread(() => outcome = Scratch.Epilang(args)) { IsBackground = true };
            thread.Start();
            if (
                !thread.Join(Hang)
                || (outcome.Exit != 0 && !Regex.IsMatch(outcome.Error, "error EPI0|had failed"))
                || outcome.Error.Contains("not enough memory")
            )
                faults.Add($"seed {seed}, {args[0]}: {outcome?.Error ?? "no end"}\n{File.ReadAllText(scratch[name])}");
            exits.Add(outcome?.Exit ?? -1);
        }
        Assert.True(faults.Count == 0, string.Join("\n----\n", faults));
        Assert.Superset(new HashSet<int> { 0, 1 }, exits);
    }
}
