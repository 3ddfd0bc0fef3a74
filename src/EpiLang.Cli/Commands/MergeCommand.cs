using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class MergeCommand : EpiCommand
{
    public MergeCommand()
        : base("merge", "Join the shards of one run into the file that it would have written whole")
    {
        AddArgument("FILES", "The files that 'run --shard' wrote, in any order", ParameterKind.OneOrMoreArguments);
        AddFlag("--out", "FILE", "Write a .csv, .tsv, .json or .parquet file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        string[] shards = [.. arguments.All("FILES").SelectMany(ExpandPattern)];
        long failedRuns = arguments.Text("--out") is { } path
            ? EpiModel.Merge(shards, path)
            : ModelHost.MergeToStream(shards, terminal.Results);
        if (failedRuns == 0)
            return ExitCode.Done;

        terminal.WriteMessage($"{Wording.Count(failedRuns, "run")} had failed, leaving empty cells");
        return ExitCode.Of(FailureKind.Numerics);
    }

    // The shells of Windows leave a pattern such as part*.csv to the program.
    private static string[] ExpandPattern(string pattern)
    {
        if (!pattern.Contains('*'))
            return [pattern];

        string? folder = Path.GetDirectoryName(Path.GetFullPath(pattern));
        return Directory.Exists(folder) ? Directory.GetFiles(folder, Path.GetFileName(pattern)) : [pattern];
    }
}
