using EpiLang.Cli.Terminals;

namespace EpiLang.Cli.Commands;

internal sealed class ExportCommand : EpiCommand
{
    public ExportCommand()
        : base("export", "Write the model as SBML Level 3 Version 2, with its strata expanded")
    {
        AddModelArgument();
        AddFlag("--out", "FILE", "Write to a file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        var options = WithModelOptions(new ModelOptions(), arguments, model, terminal);

        string sbml = model.Host.ExportSbml(options, out var omissions);
        terminal.WriteMessage(omissions);
        WriteOutput(sbml, arguments, terminal);
        return ExitCode.Done;
    }
}
