using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Commands;

internal sealed class ConvergeCommand : EpiCommand
{
    public ConvergeCommand()
        : base("converge", "Measure each fixed-step method's error against its step, and its order")
    {
        AddModelArgument();
        AddRepeatableFlag("--method", "A,B", "By default euler, heun, rk4 and implicit-euler");
        AddRepeatableFlag("--dt", "H1,H2", "The steps to try");
        AddRepeatableFlag("--exact", "NAME=FORMULA", "An exact solution, such as \"y=exp(t^2)\"");
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--to", "TIME", "The time or date at which to end");
        AddFlag("--format", "NAME", "text (default), latex or json");
        AddFlag("--out", "FILE", "Write to a file");
        AddFlag("--plot", "FILE", "Draw error against step, as .png or .svg");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        var format = arguments.OutputTextFormat();
        string? plotPath = arguments.PlotPath();
        var options = WithModelOptions(ReadOptions(arguments), arguments, model, terminal);

        var result = model.Converge(options);
        if (plotPath is not null)
            FigureFile.Save(ConvergenceFigure.Of(model.Name, result), plotPath);
        WriteOutput(result.Write(format), arguments, terminal);
        return ExitCode.Done;
    }

    private static ConvergeOptions ReadOptions(ParsedArguments arguments)
    {
        var options = new ConvergeOptions
        {
            Methods = arguments.List("--method")?.ConvertAll(name => ValueParser.Method("--method", name)),
            Steps = arguments.List("--dt")?.ConvertAll(step => ValueParser.Number("--dt", step, origin: null)),
        };
        foreach (var (name, formula) in arguments.Assignments("--exact", example: "\"y=exp(t^2)\""))
            options.Exact[name] = formula;
        return options;
    }
}
