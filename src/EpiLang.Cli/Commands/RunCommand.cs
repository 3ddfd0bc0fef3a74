using System.Globalization;
using EpiLang.Cli.Pictures;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Cli.Commands;

internal sealed class RunCommand : EpiCommand
{
    private const int MostValues = 100_000_000;

    public RunCommand()
        : base("run", "Simulate: once, over scenarios (--scenario A,B or all) or values, or as a stochastic ensemble")
    {
        TakesModel();
        Flag(
            "--method",
            "NAME",
            "auto (default), euler, heun, rk4, implicit-euler, rk45, stiff, gillespie, tau-leap or binomial"
        );
        Flag("--from", "TIME", "The time of the starting values");
        Flag("--to", "TIME", "The time or date at which to end");
        Flag("--every", "TIME", "The spacing of rows, or 'event' for each jump of a gillespie run");
        Flag("--dt", "STEP", "The step of a fixed-step method (0.1)");
        Flag("--rtol", "X", "The relative tolerance of an adaptive method (1e-8)");
        Flag("--atol", "X", "Its absolute tolerance; without it, infections keep their relative accuracy");
        Flag("--newton-tol", "X", "The tolerance of implicit Euler's iteration (1e-10)");
        Flag("--newton-max", "N", "Its most iterations in a step (20)");
        Repeatable("--vary", "NAME=VALUES", "Sweep over 1,2,5 or LOW..HIGH:N");
        Flag("--runs", "N", "The number of runs of an ensemble");
        Flag("--seed", "N", "The seed of a stochastic run");
        Flag("--parameters", "FILE", "Run from the estimates or draws that 'fit --out' saved");
        Flag("--threads", "N", "By default, all cores");
        Flag("--shard", "K/N", "Write only part K of N, for 'merge'");
        Repeatable("--columns", "A,B", "Declared names, sum(I), incidence(FLOW), cumulative(FLOW) or Rt");
        Flag("--table", "NAME", "series (default), final, peaks or stats");
        Flag("--out", "FILE", "Write a .csv, .tsv, .json or .parquet file");
        Flag("--format", "NAME", "csv, tsv or json on standard output, even on a terminal");
        Flag("--plot", "FILE", "Draw a .png or .svg picture");
        Flag("--phase", "X,Y", "Draw one quantity against another");
        Switch("--log", "Draw on a logarithmic scale");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var model = Load(arguments, terminal);
        var options = ReadOptions(arguments, model, terminal);
        var (path, plot, shard) = (arguments.Text("--out"), arguments.Text("--plot"), Shard(arguments));
        var format = (TableFormat?)arguments.Choice("--format", "csv", "tsv", "json");
        var view = new View(arguments.List("--phase"), arguments.Has("--log"));
        bool toReader = terminal.IsInteractive && path is null && format is null;
        if (plot is not null)
            FigureFile.CheckName(plot);
        if (plot is null && !toReader && view != new View(null, false))
            throw InputErrors.BadOption("--phase and --log choose how a picture is drawn", "add --plot FILE.png");
        if (shard is not null && (path is null || plot is not null))
            throw InputErrors.BadOption(
                "a shard is written to a file, and has no picture",
                "add --out part.csv, and leave out --plot"
            );
        if (path is not null && format is not null && format != TableFormats.OfFile(path))
            throw InputErrors.BadOption("--format and the ending of --out disagree", "leave out --format");

        var study = model.Plan(options);
        if (
            study.Settings.Method.IsStochastic
            && options.Seed is null
            && model.Checked.Settings["seed"] is null
            && shard is null
        )
            terminal.Say($"seed {options.Seed = study.Settings.Seed} (--seed {options.Seed} repeats this run)");
        RunReport report;
        using (var progress = new ProgressBar(terminal))
        {
            options.Progress = progress.Callback;
            report =
                path is not null ? model.RunToFile(path, options, shard?.Index, shard?.Count ?? 1)
                : toReader ? RunView.Show(model, options, view, terminal, progress)
                : EpiModel.RunInto(terminal.Results, format ?? TableFormat.Csv, study, options);
        }
        terminal.Say(report.Diagnostics);
        if (plot is not null)
            Draw(model, options, view, plot, terminal);
        if (report.FailedRuns == 0)
            return App.Done;
        terminal.Say($"{Wording.Count(report.FailedRuns, "run")} failed, leaving empty cells");
        return (int)FailureKind.Numerics;
    }

    private static void Draw(EpiModel model, RunOptions options, View view, string path, Terminal terminal)
    {
        using var progress = new ProgressBar(terminal);
        FigureFile.Save(
            new FigurePlanner(model, options.With(run => run.Progress = progress.Callback), view).Plan(),
            path
        );
    }

    private static RunOptions ReadOptions(Arguments arguments, EpiModel model, Terminal terminal)
    {
        bool everyEvent = arguments.Text("--every") == "event";
        var options = arguments.Into(
            new RunOptions
            {
                Method = arguments.Text("--method") is { } method ? Commands.Arguments.MethodNamed(method) : null,
                Table = (Table?)arguments.Choice("--table", SettingRules.TableNames),
                EveryEvent = everyEvent,
                Every = everyEvent ? null : arguments.Number("--every"),
                Dt = arguments.Number("--dt"),
                Rtol = arguments.Number("--rtol"),
                Atol = arguments.Number("--atol"),
                NewtonTol = arguments.Number("--newton-tol"),
                NewtonMax = (int?)arguments.Whole("--newton-max", 1, 1_000_000),
                Runs = arguments.Whole("--runs", 1, 1_000_000_000_000),
                Seed = arguments.Seed(),
                Threads = (int?)arguments.Whole("--threads", 1, 4096),
                Columns = arguments.List("--columns"),
                ParametersFile = arguments.Text("--parameters"),
            },
            model,
            terminal
        );
        foreach (var (name, values) in arguments.Pairs("--vary", "beta=0.3..0.7:5"))
        {
            if (!options.Vary.TryAdd(name, Values(name, values, model.Checked.Settings.Origin)))
                throw InputErrors.BadOption($"'{name}' is varied twice", "list all its values in one --vary");
        }
        return options;
    }

    private static IReadOnlyList<double> Values(string name, string text, DateOnly? origin)
    {
        double Number(string each) => Commands.Arguments.Number($"--vary {name}", each, origin);
        if (text.Split("..") is not [var low, var rest])
            return NameSelector.SplitList(text).ConvertAll(Number);
        if (
            rest.Split(':') is [var high, var count]
            && Number(count) is var n
            && double.IsInteger(n)
            && n is >= 2 and <= MostValues
        )
            return new EvenValues(Number(low), Number(high), (int)n);
        throw InputErrors.BadOption(
            $"'{text}' does not say how many values to take, from 2 to {Wording.Count(MostValues)}",
            $"write LOW..HIGH:N, as in --vary {name}={low}..{rest.Split(':')[0]}:5"
        );
    }

    private static (int Index, int Count)? Shard(Arguments arguments) =>
        arguments.Text("--shard") is not { } text ? null
        : text.Split('/') is [var k, var n]
        && int.TryParse(k, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(n, CultureInfo.InvariantCulture, out int count)
            ? (index, count)
        : throw InputErrors.BadOption($"--shard is {text}", "write K/N, as in --shard 1/4");
}
