using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project.Fuzzing;

/// <summary>Whatever a file holds, the command ends with a result or a diagnostic.</summary>
public sealed class FuzzTests : IDisposable
{
    private const int MaxFaultsReported = 20;
    private const int ExitSuccess = 0;
    private const int ExitBadInput = (int)FailureKind.Model;

    /// <summary>The number of mutants that each test tries. Set EPILANG_FUZZ for a longer search.</summary>
    private static readonly int MutantCount = int.Parse(
        Environment.GetEnvironmentVariable("EPILANG_FUZZ") ?? "300",
        CultureInfo.InvariantCulture
    );

    /// <summary>A command that takes longer than this is taken to hang.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(60);

    private readonly Scratch scratch = new();

    /// <summary>Gives the arguments of a command that reads the mutant. The seed may choose among several.</summary>
    private delegate string[] CommandForMutant(string mutantPath, int seed);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Models()
    {
        var samples = ExampleNames.Select(name => File.ReadAllBytes(ExamplePath(name)));

        // Most mutants are only checked, which is the quickest.
        static string[] Command(string path, int seed) =>
            (seed % 8) switch
            {
                0 => ["run", path, "--to", "2", "--table", "final"],
                1 => ["show", "jacobian", path, "--format", "latex"],
                2 => ["export", path],
                _ => ["check", path],
            };

        AssertMutantsAreHandled("m.epi", samples, Command);
    }

    [Fact]
    public void Tables()
    {
        string matrixModel = scratch.Write(
            "matrix.epi",
            """
            dimension age = [a, b]
            parameter C[age, age] = read("t.csv")
            output y = sum(C)
            """
        );
        string seriesModel = scratch.Write(
            "series.epi",
            """
            output y = ramp(t, read("t.csv", "a"))
            simulate from = 2020-01-01
            """
        );
        string[] textTables =
        [
            ",a,b\na,1,2\nb,3,4\n",
            "1 2\n3 4\n",
            "Title\n\ndate;a;b\n13/01/2020;1,5;\"2\"\n14/01/2020;NA;3\n15/01/2020;2,5;3\n",
            "t\ta\n0\t1\n1\t2e3\n",
            "date,a\n2020-01-01T17:00:00,1\n2020-01-05,2\n",
        ];
        byte[][] samples = [.. textTables.Select(Encoding.UTF8.GetBytes), SimpleWorkbook.Of("x,a,b\na,1,2\nb,3,4")];

        AssertMutantsAreHandled("t.csv", samples, (_, seed) => ["check", seed % 2 == 0 ? matrixModel : seriesModel]);
    }

    [Fact]
    public void Surveillance_tables()
    {
        string model = scratch.Write("cases.epi", ShownData.ModelObserving("observe cases ~ poisson(incidence(f))"));
        string totals = scratch.Write("totals.epi", ShownData.ModelObserving("observe diff(cases) ~ poisson(k)"));
        string[] tables =
        [
            "date,site,cases\n2020-03-02,a,1\n2020-03-02,b,X\n2020-03-03,a,\"4\"\n2020-03-09,a,-1\nTotal,,5\n",
            "YEAR;WEEK;site;cases\n2020;52;a;1\n2020;53;a;2\n2021;1;a;3\n",
            "site,3/2/20,3/13/20,3/14/20\na,1,2,3\nb,4,5,6\n",
            "month\tsite\tcases\n2020-03\ta\t1\nApr 2020\ta\t2\n",
            "week,site,cases\n2020-W10,a,1\n2020-W11,a,2\n",
        ];
        string[] flags = ["", "--sum", "--where site=a", "--weeks iso --sum", "--count cases", "--where t=2..40 --sum"];

        string[] Command(string path, int seed) =>
            [
                "show",
                "data",
                seed % 5 < 3 ? model : totals,
                "--data",
                path,
                .. CommandLine.Words(flags[seed % flags.Length]),
            ];

        AssertMutantsAreHandled("d.csv", tables.Select(Encoding.UTF8.GetBytes), Command);
    }

    [Fact]
    public void Sbml()
    {
        string[] examples = ["sirt", "lockdown", "sird_hospital", "second_order", "vaccination"];
        var samples = examples.Select(name => Encoding.UTF8.GetBytes(LoadExample(name).ExportSbml()));

        AssertMutantsAreHandled("m.xml", samples, (path, _) => ["import", path]);
    }

    [Fact]
    public void Shards()
    {
        string firstPart = RunShardOfTwo(1);
        string secondPart = RunShardOfTwo(2);
        byte[] firstManifest = File.ReadAllBytes(firstPart + ".shard");

        string[] Command(string mutantPath, int seed)
        {
            // Damaging both manifests alike gets past the comparison of one with the other.
            if (seed % 2 == 0)
                CopyManifestToSecondShard(mutantPath, secondPart);
            return ["merge", firstPart, secondPart];
        }

        AssertMutantsAreHandled("1.csv.shard", [firstManifest], Command);
    }

    private string RunShardOfTwo(int index)
    {
        string path = scratch[$"{index}.csv"];
        string[] options = "--to 2 --method binomial --scenario all --runs 2 --seed 1 --table stats".Split(' ');
        Scratch
            .RunEpilang(["run", ExamplePath("vaccination"), .. options, "--shard", $"{index}/2", "--out", path])
            .AssertSuccess();
        return path;
    }

    private static void CopyManifestToSecondShard(string firstManifestPath, string secondPart)
    {
        string hashOfSecondPart = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(secondPart)));
        string renumbered = File.ReadAllText(firstManifestPath).Replace("\"shard\": 1", "\"shard\": 2");
        string rehashed = Regex.Replace(renumbered, "(?<=\"sha256\": \")\\w+", hashOfSecondPart);
        File.WriteAllText(secondPart + ".shard", rehashed);
    }

    private void AssertMutantsAreHandled(string fileName, IEnumerable<byte[]> samples, CommandForMutant command)
    {
        var mutator = new Mutator([.. samples]);
        var faults = new List<string>();
        var exitCodes = new HashSet<int>();

        for (int seed = 0; seed < MutantCount && faults.Count < MaxFaultsReported; seed++)
        {
            string path = scratch.Write(fileName, mutator.Mutant(seed));
            string[] arguments = command(path, seed);
            var outcome = RunWithinTimeLimit(arguments);

            if (outcome is null || !EndsProperly(outcome))
                faults.Add($"seed {seed}, {arguments[0]}: {outcome?.Error ?? "no end"}\n{File.ReadAllText(path)}");
            else
                exitCodes.Add(outcome.ExitCode);
        }

        Assert.True(faults.Count == 0, string.Join("\n----\n", faults));

        // If all mutants passed or all were refused, the damage would be too light or too heavy to test much.
        Assert.Contains(ExitSuccess, exitCodes);
        Assert.Contains(ExitBadInput, exitCodes);
    }

    /// <summary>Returns null if the command does not end in time.</summary>
    private static CommandResult RunWithinTimeLimit(string[] arguments)
    {
        CommandResult outcome = null;
        var thread = new Thread(() => outcome = Scratch.RunEpilang(arguments)) { IsBackground = true };
        thread.Start();
        return thread.Join(TimeLimit) ? outcome : null;
    }

    private static bool EndsProperly(CommandResult outcome)
    {
        bool isFailureExplained = Regex.IsMatch(outcome.Error, "error EPI0|had failed");
        bool ranOutOfMemory = outcome.Error.Contains("not enough memory");
        return (outcome.ExitCode == ExitSuccess || isFailureExplained) && !ranOutOfMemory;
    }
}
