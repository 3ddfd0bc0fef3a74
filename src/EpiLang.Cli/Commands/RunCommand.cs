using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Pictures.Runs;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class RunCommand : EpiCommand
{
    private const int MaxNewtonIterations = 1_000_000;
    private const long MaxRuns = 1_000_000_000_000;

    public RunCommand()
        : base("run", "Simulate: once, over scenarios (--scenario A,B or all) or values, or as a stochastic ensemble")
    {
        AddModelArgument();
        AddFlag(
            "--method",
            "NAME",
            "auto (default), euler, heun, rk4, implicit-euler, rk45, stiff, gillespie, tau-leap or binomial"
        );
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--to", "TIME", "The time or date at which to end");
        AddFlag("--every", "TIME", "The spacing of rows, or 'event' for each jump of a gillespie run");
        AddFlag("--dt", "STEP", "The step of a fixed-step method (0.1)");
        AddFlag("--rtol", "X", "The relative tolerance of an adaptive method (1e-8)");
        AddFlag("--atol", "X", "Its absolute tolerance; without it, infections keep their relative accuracy");
        AddFlag("--newton-tol", "X", "The tolerance of implicit Euler's iteration (1e-10)");
        AddFlag("--newton-max", "N", "Its most iterations in a step (20)");
        AddRepeatableFlag("--vary", "NAME=VALUES", "Sweep over 1,2,5 or LOW..HIGH:N");
        AddFlag("--runs", "N", "The number of runs of an ensemble");
        AddFlag("--seed", "N", "The seed of a stochastic run");
        AddFlag("--parameters", "FILE", "Run from the estimates or draws that 'fit --out' saved");
        TableFlags.AddForRows(this);
        AddFlag("--threads", "N", "By default, all cores");
        AddFlag("--shard", "K/N", "Write only part K of N, for 'merge'");
        AddRepeatableFlag("--columns", "A,B", "Declared names, sum(I), incidence(FLOW), cumulative(FLOW) or Rt");
        AddFlag("--table", "NAME", "series (default), final, peaks or stats");
        AddFlag("--out", "FILE", "Write a .csv, .tsv, .json or .parquet file");
        AddFlag("--format", "NAME", "csv, tsv or json on standard output, even on a terminal");
        AddFlag("--plot", "FILE", "Draw a .png or .svg picture");
        AddFlag("--phase", "X,Y", "Draw one quantity against another");
        AddSwitch("--log", "Draw on a logarithmic scale");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        var options = ReadOptions(arguments, model, terminal);
        var outputs = RunOutputs.Read(arguments, terminal);

        using var progress = new ProgressBar(terminal);
        options.ReportProgressTo(progress.Listener);
        var study = model.Host.Prepare(options);
        if (study.HasDrawnSeed && outputs.Shard is null)
            terminal.WriteMessage($"seed {study.Outline.Seed} (--seed {study.Outline.Seed} repeats this run)");

        // The picture and the summary say which tables they need, so that the study runs only once.
        var plot = outputs.NeedsPlot ? RunPlot.Create(study, options.Columns, outputs.PlotOptions) : null;
        if (outputs.PlotPath is not null)
            plot?.RequestFigure();
        var summary = outputs.IsForReader && plot is not null ? new RunSummary(plot) : null;

        var report = summary is null ? WriteTable(study, outputs, terminal) : summary.Run();
        progress.Erase();
        summary?.Print(terminal);
        terminal.WriteMessage(report.Diagnostics);
        if (plot is not null && outputs.PlotPath is not null)
            FigureFile.Save(plot.DrawFigure(), outputs.PlotPath);

        if (report.FailedRuns == 0)
            return ExitCode.Done;
        terminal.WriteMessage($"{Wording.Count(report.FailedRuns, "run")} failed, leaving empty cells");
        return ExitCode.Of(FailureKind.Numerics);
    }

    private static RunOptions ReadOptions(ParsedArguments arguments, EpiModel model, Terminal terminal)
    {
        bool isEveryEvent = arguments.Text("--every") == "event";
        var options = new RunOptions
        {
            Method = arguments.Text("--method") is { } method ? ValueParser.Method("--method", method) : null,
            Table = (Table?)arguments.ChoiceIndex("--table", Spelling.TableNames),
            EveryEvent = isEveryEvent,
            Every = isEveryEvent ? null : arguments.Number("--every"),
            Dt = arguments.Number("--dt"),
            Rtol = arguments.Number("--rtol"),
            Atol = arguments.Number("--atol"),
            NewtonTol = arguments.Number("--newton-tol"),
            NewtonMax = (int?)arguments.WholeNumber("--newton-max", min: 1, MaxNewtonIterations),
            Runs = arguments.WholeNumber("--runs", min: 1, MaxRuns),
            Seed = arguments.Seed(),
            Threads = arguments.Threads(),
            Columns = arguments.List("--columns"),
            ParametersFile = arguments.Text("--parameters"),
            Sheet = arguments.Text("--sheet"),
            Where = TableFlags.ReadWhere(arguments),
        };
        WithModelOptions(options, arguments, model, terminal);

        foreach (var (name, text) in arguments.Assignments("--vary", example: "beta=0.3..0.7:5"))
        {
            var values = ValueParser.SweepValues($"--vary {name}", text, model.Host.Declared.Origin);
            if (!options.Vary.TryAdd(name, values))
                throw InputErrors.BadOption($"'{name}' is varied twice", "list all its values in one --vary");
        }
        return options;
    }

    private static RunReport WriteTable(PreparedStudy study, RunOutputs outputs, Terminal terminal) =>
        outputs switch
        {
            { TablePath: { } path, Shard: { } shard } => study.RunShard(path, shard.Index, shard.Count),
            { TablePath: { } path } => study.RunToFile(path, outputs.TableFormat),
            _ => study.RunToStream(terminal.Results, outputs.TableFormat ?? "csv"),
        };
}
