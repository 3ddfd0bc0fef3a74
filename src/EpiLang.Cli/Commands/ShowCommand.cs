using EpiLang.Cli.Pictures;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class ShowCommand : EpiCommand
{
    public ShowCommand()
        : base("show", "Print what the compiler derived")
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
            2 => model.ShowNewton(arguments.Format(), options, arguments.Number("--dt")),
            _ => Diagram(model.Shapes.For(options), arguments),
        };
        return Deliver(text, arguments, terminal);
    }

    private static string Diagram(CheckedModel model, Arguments arguments)
    {
        int format = arguments.Choice("--format", "dot", "mermaid", "svg")
            ?? Path.GetExtension(arguments.Text("--out"))?.ToUpperInvariant() switch
            {
                ".SVG" => 2,
                ".MMD" or ".MERMAID" => 1,
                ".PNG" or ".PDF" or ".JPG" => throw InputErrors.BadOption(
                    "a diagram is written as SVG, DOT or Mermaid",
                    "end the file's name with .svg, .dot or .mmd"
                ),
                _ => 0,
            };
        return LargeStack.Run(() =>
            format == 0 ? new FlowDiagram(model).ToDot()
            : format == 1 ? new FlowDiagram(model).ToMermaid()
            : new DiagramPainter(model).ToSvg()
        );
    }
}
