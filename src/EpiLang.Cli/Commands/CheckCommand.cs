using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class CheckCommand : EpiCommand
{
    public CheckCommand()
        : base("check", "Report every error and warning")
    {
        AddModelArgument();
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        var errors = model.Check(WithModelOptions(new ModelOptions(), arguments, model, terminal));
        if (errors.Count > 0)
        {
            terminal.WriteMessage(errors);
            return ExitCode.Of(FailureKind.Model);
        }

        terminal.WriteResult(Summarise(model.Host.Declared));
        return ExitCode.Done;
    }

    private static string Summarise(ModelOutline model)
    {
        string warnings = Wording.Count(model.Warnings.Count, "warning");
        string states = Wording.Count(model.StateCount, "state");
        string flows = Wording.Count(model.FlowCount, "flow");
        string parameters = Wording.Count(model.Parameters.Count, "parameter");
        return $"{model.SourcePath}: no errors, {warnings} ({states}, {flows}, {parameters})\n";
    }
}
