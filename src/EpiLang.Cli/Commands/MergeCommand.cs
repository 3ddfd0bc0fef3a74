using System.CommandLine;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Shards;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Cli.Commands;

internal sealed class MergeCommand : EpiCommand
{
    public MergeCommand()
        : base("merge", "Join the shards of one run into the file that it would have written whole")
    {
        Arguments.Add(
            new Argument<string[]>("FILES")
            {
                Description = "The files that 'run --shard' wrote, in any order",
                Arity = ArgumentArity.OneOrMore,
            }
        );
        Flag("--out", "FILE", "Write a .csv, .tsv, .json or .parquet file");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        string[] files = [.. arguments.All("FILES").SelectMany(Matching)];
        long failed = arguments.Text("--out") is { } path
            ? EpiModel.Merge(files, path)
            : Print(new ShardSet(files), terminal);
        if (failed == 0)
            return App.Done;
        terminal.Say($"{Wording.Count(failed, "run")} had failed, leaving empty cells");
        return (int)FailureKind.Numerics;
    }

    // The shells of Windows leave patterns to the program.
    private static IEnumerable<string> Matching(string pattern) =>
        pattern.Contains('*')
        && Path.GetDirectoryName(Path.GetFullPath(pattern)) is { } folder
        && Directory.Exists(folder)
            ? Directory.GetFiles(folder, Path.GetFileName(pattern))
            : [pattern];

    private static long Print(ShardSet shards, Terminal terminal)
    {
        shards.WriteTo(terminal.Results, shards.Format == TableFormat.Parquet ? TableFormat.Csv : shards.Format);
        return shards.FailedRuns;
    }
}
