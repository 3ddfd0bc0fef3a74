using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class ShowCommand : EpiCommand
{
    public ShowCommand()
        : base("show", "Print what the compiler derived")
    {
        AddArgument("WHAT", "equations, jacobian, newton (implicit Euler's I - hJ) or diagram");
        AddModelArgument();
        AddFlag("--format", "NAME", "text (default), latex or json; for a diagram dot (default), mermaid or svg");
        AddFlag("--dt", "STEP", "The step h of the Newton matrix");
        AddFlag("--out", "FILE", "Write to a file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        string? what = arguments.Choice("WHAT", "equations", "jacobian", "newton", "diagram");
        var model = LoadModel(arguments, terminal);
        var options = WithModelOptions(new ModelOptions(), arguments, model, terminal);

        string text = what switch
        {
            "equations" => model.ShowEquations(arguments.OutputTextFormat(), options),
            "jacobian" => model.ShowJacobian(arguments.OutputTextFormat(), options),
            "newton" => model.ShowNewton(arguments.OutputTextFormat(), options, arguments.Number("--dt")),
            _ => WriteDiagram(model.Host.Diagram(options), arguments),
        };
        WriteOutput(text, arguments, terminal);
        return ExitCode.Done;
    }

    private static string WriteDiagram(DiagramOutline diagram, ParsedArguments arguments)
    {
        string format = arguments.Choice("--format", "dot", "mermaid", "svg")
            ?? DiagramFormatOf(arguments.OutputExtension());
        return format switch
        {
            "dot" => diagram.ToDot(),
            "mermaid" => diagram.ToMermaid(),
            _ => new DiagramPainter(diagram).ToSvg(),
        };
    }

    private static string DiagramFormatOf(string? extension) =>
        extension switch
        {
            ".svg" => "svg",
            ".mmd" or ".mermaid" => "mermaid",
            ".png" or ".pdf" or ".jpg" => throw InputErrors.BadOption(
                "a diagram is written as SVG, DOT or Mermaid",
                "end the file's name with .svg, .dot or .mmd"
            ),
            _ => "dot",
        };
}
