using EpiLang.Cli.Terminals;

namespace EpiLang.Cli.Commands;

internal sealed class ShowCommand : EpiCommand
{
    public ShowCommand() : base("show", "Print what the compiler derived")
    {
        Takes("WHAT", "equations, jacobian, newton (implicit Euler's I - hJ) or diagram");
        TakesModel();
        Flag("--format", "NAME", "text (default), latex or json; for a diagram dot (default), mermaid or svg");
        Flag("--dt", "STEP", "The step h of the Newton matrix");
        Flag("--out", "FILE", "Write to a file");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        int? what = arguments.Choice("WHAT", "equations", "jacobian", "newton", "diagram");
        var model = Load(arguments, terminal);
        var options = arguments.Into(new ModelOptions(), model, terminal);
        string text = what switch
        {
            0 => model.ShowEquations(arguments.Format(), options),
            1 => model.ShowJacobian(arguments.Format(), options),
            _ => model.ShowNewton(arguments.Format(), options, arguments.Number("--dt")),
        };
        return Deliver(text, arguments, terminal);
    }
}
