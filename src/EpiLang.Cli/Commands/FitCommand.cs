using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

internal sealed class FitCommand : EpiCommand
{
    private const int MinDraws = 10;
    private const int MaxDraws = 10_000_000;

    /// <summary>In the order of <see cref="DateOrder"/>.</summary>
    private static readonly string[] DateOrderNames = ["day-first", "month-first"];

    public FitCommand()
        : base("fit", "Estimate parameters from data, by the model's 'estimate' and 'observe' lines")
    {
        AddModelArgument();
        AddFlag("--data", "FILE", "A table: CSV, TSV, space-separated or xlsx");
        AddRepeatableFlag(
            "--where",
            "COLUMN=VALUE",
            "Keep only these rows; A,B keeps several, and FIRST..LAST a period of the time column"
        );
        AddFlag("--time", "COLUMN", "The column of times or dates");
        AddFlag("--dates", "ORDER", "day-first or month-first, for dates that do not settle it");
        AddFlag("--sample", "N", "Draw N times from the posterior in each of four chains");
        AddFlag("--seed", "N", "The seed of the sampling");
        AddFlag("--threads", "N", "By default, all cores");
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--to", "TIME", "The time or date to which the picture projects");
        AddFlag("--format", "NAME", "text (default), latex or json");
        AddFlag("--out", "FILE", "Save the estimates or the draws (.csv, .tsv or .json), for 'run --parameters'");
        AddFlag("--plot", "FILE", "Draw the data, the fit and a predictive band, as .png or .svg");
        AddSwitch("--log", "Draw on a logarithmic scale");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        string dataPath = arguments.Text("--data")
            ?? throw InputErrors.BadOption("'fit' needs data", "add --data FILE");
        var format = arguments.NamedTextFormat() ?? TextFormat.Text;
        string? plotPath = arguments.PlotPath();
        string? savePath = arguments.Text("--out");
        if (savePath is not null)
            Spelling.CheckFitFileName(savePath);
        var options = WithModelOptions(ReadOptions(arguments), arguments, model, terminal);

        var result = FitWithProgress(model, dataPath, options, terminal);
        if (result.Seed is { } seed && options.Seed is null)
            terminal.WriteMessage($"seed {seed} (--seed {seed} repeats these draws)");
        terminal.WriteResult(result.Write(format));
        terminal.WriteMessage(result.Warnings);

        if (savePath is not null)
            result.Save(savePath);
        if (plotPath is not null)
        {
            var figure = FitFigure.Of(model.Host.Declared, dataPath, result, options.To, arguments.HasSwitch("--log"));
            FigureFile.Save(figure, plotPath);
        }
        return ExitCode.Done;
    }

    private static FitOptions ReadOptions(ParsedArguments arguments)
    {
        var options = new FitOptions
        {
            TimeColumn = arguments.Text("--time"),
            Dates = (DateOrder?)arguments.ChoiceIndex("--dates", DateOrderNames),
            Sample = (int?)arguments.WholeNumber("--sample", MinDraws, MaxDraws),
            Seed = arguments.Seed(),
            Threads = arguments.Threads(),
        };
        foreach (var (column, value) in arguments.Assignments("--where", example: "sexe=0"))
        {
            if (!options.Where.TryAdd(column, value))
            {
                string problem = $"--where names '{column}' twice, and a row has one value there";
                throw InputErrors.BadOption(problem, SuggestOneFilter(column, options.Where[column], value));
            }
        }
        return options;
    }

    private static string SuggestOneFilter(string column, string first, string second)
    {
        if (first.Contains("..") || second.Contains(".."))
            return $"give one period, as in --where {column}=FIRST..LAST";

        string filter = $"{column}={first},{second}";
        return $"to keep the rows with either value, write --where {(filter.Contains(' ') ? $"'{filter}'" : filter)}";
    }

    private static FitResult FitWithProgress(EpiModel model, string dataPath, FitOptions options, Terminal terminal)
    {
        using var progress = new ProgressBar(terminal);
        options.ReportProgressTo(progress.Listener);
        return model.Fit(dataPath, options);
    }
}
