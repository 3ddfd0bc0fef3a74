using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>Checks the files of --out and --plot against the inputs and each other, before any work is done.</summary>
internal static class OutputChecks
{
    /// <summary>The arguments and flags that name a file to read.</summary>
    private static readonly string[] InputNames = ["MODEL", "FILE", "--data", "--parameters"];

    /// <summary>The files that a model reads are known only once it is loaded, so the caller gives those.</summary>
    public static void Run(ParsedArguments arguments, IEnumerable<string> otherInputs)
    {
        var table = arguments.Text("--out") is { } tablePath ? Destination.Of(tablePath) : null;
        var picture = arguments.PlotPath() is { } plotPath ? Destination.Of(plotPath) : null;
        if (table is not null)
            Check(table, arguments, otherInputs);
        if (picture is not null)
            Check(picture, arguments, otherInputs);
        if (table is not null && picture is not null)
            picture.CheckDiffersFrom(table);
    }

    private static void Check(Destination output, ParsedArguments arguments, IEnumerable<string> otherInputs)
    {
        output.CheckIsNotAnInput(InputNames.SelectMany(arguments.All).Concat(otherInputs));
        output.CheckCanBeWritten();

        // A fit prints its summary even when it has an --out.
        bool printsResults = arguments.Text("--out") is null || arguments.Command is FitCommand;
        if (printsResults && output.IsFileOfStandardOutput)
        {
            const string cause = "the printed results are redirected to the same file";
            throw InputErrors.CannotWrite(output.Name, cause, "give each output a file of its own");
        }
    }
}
