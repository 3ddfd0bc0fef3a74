using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

internal sealed class ImportCommand : EpiCommand
{
    public ImportCommand()
        : base("import", "Write an SBML model as an .epi file")
    {
        AddArgument("FILE", "An SBML file, Level 2 or 3");
        AddFlag("--out", "FILE", "Write to a file, which must not exist");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        string text = SbmlHost.Import(arguments.RequiredText("FILE"), out var warnings);
        terminal.WriteMessage(warnings);

        OutputChecks.Run(arguments, otherInputs: []);

        // An .epi file may hold a person's own work since the last import.
        if (arguments.Text("--out") is { } path && HoldsOtherText(Destination.Of(path), text))
            throw InputErrors.CannotWrite(path, "it exists already", "rename or remove it first");

        WriteOutput(text, arguments, terminal);
        return ExitCode.Done;
    }

    private static bool HoldsOtherText(Destination output, string text)
    {
        var file = new FileInfo(output.Target);
        return !output.IsStream && file.Exists && file.Length > 0 && File.ReadAllText(output.Target) != text;
    }
}
