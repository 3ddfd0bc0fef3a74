using EpiLang.Cli.Terminals;

namespace EpiLang.Cli.Commands;

internal sealed class AnalyzeCommand : EpiCommand
{
    public AnalyzeCommand()
        : base("analyze", "R0, equilibria and their stability, conserved totals, and the final size")
    {
        Alias = "analyse";
        AddModelArgument();
        AddFlag("--from", "TIME", "The time of the starting values, at which rates are frozen");
        AddFlag("--lyapunov", "EXPR", "Give dV/dt for this V, and look for a point where it is positive");
        AddFlag("--format", "NAME", "text (default), latex or json");
        AddFlag("--out", "FILE", "Write to a file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        var format = arguments.OutputTextFormat();
        var options = WithModelOptions(new ModelOptions(), arguments, model, terminal);

        var analysis = model.Analyze(options, arguments.Text("--lyapunov"));
        WriteOutput(analysis.Write(format), arguments, terminal);
        return ExitCode.Done;
    }
}
