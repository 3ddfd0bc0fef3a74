using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class CheckCommand : EpiCommand
{
    public CheckCommand()
        : base("check", "Report every error and warning") => TakesModel();

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var model = Load(arguments, terminal);
        var options = arguments.Into(new ModelOptions(), model, terminal);
        var found = model.Check(options);
        if (found.Count > 0)
            throw new EpiLangException(FailureKind.Model, found);
        var shape = model.Shapes.Declared;
        terminal.Print(
            $"{shape.Source.Path}: no errors, {Wording.Count(model.Warnings.Count, "warning")} ({Wording.Count(shape.StateCount, "state")}, "
                + $"{Wording.Count(shape.Flows.Count, "flow")}, {Wording.Count(shape.Parameters.Count, "parameter")})\n"
        );
        return App.Done;
    }
}
