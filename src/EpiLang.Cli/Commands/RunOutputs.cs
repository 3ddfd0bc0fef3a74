using System.Globalization;
using EpiLang.Cli.Pictures.Runs;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>Part Index of Count, counted from 1.</summary>
internal sealed record Shard(int Index, int Count);

/// <summary>Where the results of <c>epilang run</c> go.</summary>
internal sealed class RunOutputs
{
    public required string? TablePath { get; init; }

    public required Shard? Shard { get; init; }

    /// <summary>The format of the table on standard output, or in a stream that --out names.</summary>
    public required string? TableFormat { get; init; }

    public required PlotOptions PlotOptions { get; init; }

    public required string? PlotPath { get; init; }

    /// <summary>Whether a person at a terminal gets a summary in place of the table.</summary>
    public required bool IsForReader { get; init; }

    public bool NeedsPlot => PlotPath is not null || IsForReader;

    /// <summary>Reads the flags, and refuses those that do not go together.</summary>
    public static RunOutputs Read(ParsedArguments arguments, Terminal terminal)
    {
        bool asksForTable = (arguments.Text("--out") ?? arguments.Text("--format")) is not null;
        var outputs = new RunOutputs
        {
            TablePath = arguments.Text("--out"),
            Shard = arguments.Text("--shard") is { } shard ? ParseShard(shard) : null,
            TableFormat = arguments.Choice("--format", Spelling.TextTableFormats),
            PlotOptions = new PlotOptions(arguments.List("--phase"), arguments.HasSwitch("--log")),
            PlotPath = arguments.PlotPath(),
            IsForReader = terminal.IsInteractive && !asksForTable,
        };
        outputs.Check();
        return outputs;
    }

    private static Shard ParseShard(string text)
    {
        if (
            text.Split('/') is [var indexText, var countText]
            && int.TryParse(indexText, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(countText, CultureInfo.InvariantCulture, out int count)
        )
        {
            return new Shard(index, count);
        }
        throw InputErrors.BadOption($"--shard is {text}", "write K/N, as in --shard 1/4");
    }

    private void Check()
    {
        if (!NeedsPlot && (PlotOptions.Phase is not null || PlotOptions.IsLogarithmic))
            throw InputErrors.BadOption("--phase and --log choose how a picture is drawn", "add --plot FILE.png");

        if (Shard is not null && (TablePath is null || PlotPath is not null))
        {
            const string problem = "a shard is written to a file, and has no picture";
            throw InputErrors.BadOption(problem, "add --out part.csv, and leave out --plot");
        }

        if (TablePath is not null && TableFormat is not null && !Spelling.HasTableFormat(TablePath, TableFormat))
            throw InputErrors.BadOption("--format and the ending of --out disagree", "leave out --format");
    }
}
