using EpiLang.Cli.Terminals;

namespace EpiLang.Cli.Commands;

internal sealed class AnalyzeCommand : EpiCommand
{
    public AnalyzeCommand()
        : base("analyze", "R0, equilibria and their stability, conserved totals, and the final size")
    {
        Aliases.Add("analyse");
        TakesModel();
        Flag("--from", "TIME", "The time of the starting values, at which rates are frozen");
        Flag("--lyapunov", "EXPR", "Give dV/dt for this V, and look for a point where it is positive");
        Flag("--format", "NAME", "text (default), latex or json");
        Flag("--out", "FILE", "Write to a file");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var (model, format) = (Load(arguments, terminal), arguments.Format());
        return Deliver(
            model
                .Analyze(arguments.Into(new ModelOptions(), model, terminal), arguments.Text("--lyapunov"))
                .Write(format),
            arguments,
            terminal
        );
    }
}
