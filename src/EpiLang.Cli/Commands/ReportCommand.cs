using EpiLang.Cli.Reports;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Frontend.Diagnostics;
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
        TakesModel();
        Flag("--from", "TIME", "The time of the starting values");
        Flag("--to", "TIME", "The time or date at which to end");
        Flag("--out", "FILE", "The .html file to write");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var model = Load(arguments, terminal);
        if (
            arguments.Text("--out") is { } path
                ? Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM")
                : terminal.IsInteractive
        )
            throw InputErrors.BadOption(
                "a report is an HTML file",
                "add --out report.html; a browser prints it to PDF"
            );
        var report = new Report(model, arguments.Into(new ModelOptions(), model, terminal));
        Deliver(LargeStack.Run(report.ToHtml), arguments, terminal);
        foreach (var failure in report.Failures)
            terminal.Say($"a part of the report failed, and says so: {failure.Message}");
        return App.Done;
    }
}
