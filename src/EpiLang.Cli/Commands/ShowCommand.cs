using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class ShowCommand : EpiCommand
{
    public ShowCommand()
        : base("show", "Print what the compiler derived, or the data as a fit would use them")
    {
        AddArgument("WHAT", "equations, jacobian, newton (implicit Euler's I - hJ), diagram or data");
        AddModelArgument();
        AddFlag(
            "--format",
            "NAME",
            "text (default), latex or json; for a diagram dot (default), mermaid or svg; "
                + "for data csv (default), tsv or json"
        );
        AddFlag("--dt", "STEP", "The step h of the Newton matrix");
        TableFlags.AddForData(this);
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--out", "FILE", "Write to a file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        string? what = arguments.Choice("WHAT", "equations", "jacobian", "newton", "diagram", "data");
        var model = LoadModel(arguments, terminal);
        if (what == "data")
            return ShowData(model, arguments, terminal);

        arguments.Refuse(TableFlags.ForData, "is for 'show data'", "leave it out");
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

    private static int ShowData(EpiModel model, ParsedArguments arguments, Terminal terminal)
    {
        string dataPath = TableFlags.DataPath(arguments, "show data");
        string format = arguments.Choice("--format", Spelling.TextTableFormats)
            ?? DataFormatOf(arguments.OutputExtension());
        var options = WithModelOptions(TableFlags.ReadForData(arguments), arguments, model, terminal);

        var data = model.Host.ShowData(dataPath, options, out string summary);
        WriteOutput(data.Write(format), arguments, terminal);
        terminal.WriteMessage(summary);
        terminal.WriteMessage(data.Diagnostics);
        return ExitCode.Done;
    }

    private static string DataFormatOf(string? extension) =>
        extension switch
        {
            ".tsv" => "tsv",
            ".json" => "json",
            ".parquet" or ".xlsx" or ".gz" => throw InputErrors.BadOption(
                "data are shown as CSV, TSV or JSON",
                "end the file's name with .csv, .tsv or .json"
            ),
            _ => "csv",
        };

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
