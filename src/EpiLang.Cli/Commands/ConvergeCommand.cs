using System.Globalization;
using EpiLang.Cli.Pictures;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Tasks.Convergence;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class ConvergeCommand : EpiCommand
{
    public ConvergeCommand()
        : base("converge", "Measure each fixed-step method's error against its step, and its order")
    {
        TakesModel();
        Repeatable("--method", "A,B", "By default euler, heun, rk4 and implicit-euler");
        Repeatable("--dt", "H1,H2", "The steps to try");
        Repeatable("--exact", "NAME=FORMULA", "An exact solution, such as \"y=exp(t^2)\"");
        Flag("--from", "TIME", "The time of the starting values");
        Flag("--to", "TIME", "The time or date at which to end");
        Flag("--format", "NAME", "text (default), latex or json");
        Flag("--out", "FILE", "Write to a file");
        Flag("--plot", "FILE", "Draw error against step, as .png or .svg");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var (model, format, plot) = (Load(arguments, terminal), arguments.Format(), arguments.Text("--plot"));
        if (plot is not null)
            FigureFile.CheckName(plot);
        var options = new ConvergeOptions
        {
            Methods = arguments.List("--method")?.ConvertAll(Commands.Arguments.MethodNamed),
            Steps = arguments.List("--dt")?.ConvertAll(step => Commands.Arguments.Number("--dt", step, null)),
        };
        foreach (var (name, formula) in arguments.Pairs("--exact", "\"y=exp(t^2)\""))
            options.Exact[name] = formula;
        var result = model.Converge(arguments.Into(options, model, terminal));
        if (plot is not null)
            FigureFile.Save(ConvergenceFigure.Of(model.Name, result), plot);
        return Deliver(
            format == TextFormat.Json ? result.ToJson() : DocumentWriter.Write(Explain(result), format),
            arguments,
            terminal
        );
    }

    private static List<DocumentPart> Explain(ConvergenceResult result) =>
        [
            new Paragraph(
                $"The largest error over all steps, against {(result.IsExact ? "the exact solution" : $"a solution with rtol {Wording.Number(ConvergenceStudy.ReferenceRtol)}")}. "
                    + "The order is the slope of log error against log step; the work is the evaluations of the right-hand side."
            ),
            new Listing(
                ["method", "order", "dt", "error", "steps", "work", ""],
                [
                    .. result.Methods.SelectMany(each =>
                        each.Errors.Select(
                            (step, i) =>
                                new[]
                                {
                                    i == 0 ? each.Method.Name : "",
                                    i == 0 ? each.Order?.ToString("F2", CultureInfo.InvariantCulture) ?? "-" : "",
                                    Wording.Number(step.Dt),
                                    step.Error is { } error ? Wording.Number(error) : "failed",
                                    step.Error is null ? "" : Wording.Count(step.Steps),
                                    step.Error is null ? "" : Wording.Count(step.Evaluations),
                                    step.Note ?? "",
                                }
                        )
                    ),
                ]
            ),
        ];
}
