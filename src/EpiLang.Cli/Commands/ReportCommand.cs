using EpiLang.Cli.Reports;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class ReportCommand : EpiCommand
{
    public ReportCommand()
        : base(
            "report",
            "The diagram, equations, curves, analysis, scenarios and influence of parameters on one HTML page"
        )
    {
        AddModelArgument();
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--to", "TIME", "The time or date at which to end");
        AddFlag("--out", "FILE", "The .html file to write");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        bool goesToPipe = arguments.Text("--out") is null ? !terminal.IsInteractive : arguments.IsOutputStream();
        if (!goesToPipe && arguments.OutputExtension() is not (".html" or ".htm"))
        {
            throw InputErrors.BadOption(
                "a report is an HTML file",
                "add --out report.html; a browser prints it to PDF"
            );
        }

        var report = new Report(model, WithModelOptions(new ModelOptions(), arguments, model, terminal));
        WriteOutput(report.ToHtml(), arguments, terminal);
        foreach (var failure in report.Failures)
            terminal.WriteMessage($"a part of the report failed, and says so: {failure.Message}");
        return ExitCode.Done;
    }
}
