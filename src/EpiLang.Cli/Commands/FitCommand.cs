using System.Globalization;
using EpiLang.Cli.Pictures;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference;

namespace EpiLang.Cli.Commands;

internal sealed class FitCommand : EpiCommand
{
    public FitCommand()
        : base("fit", "Estimate parameters from data, by the model's 'estimate' and 'observe' lines")
    {
        TakesModel();
        Flag("--data", "FILE", "A table: CSV, TSV, space-separated or xlsx");
        Repeatable(
            "--where",
            "COLUMN=VALUE",
            "Keep only these rows; A,B keeps several, and FIRST..LAST a period of the time column"
        );
        Flag("--time", "COLUMN", "The column of times or dates");
        Flag("--dates", "ORDER", "day-first or month-first, for dates that do not settle it");
        Flag("--sample", "N", "Draw N times from the posterior in each of four chains");
        Flag("--seed", "N", "The seed of the sampling");
        Flag("--threads", "N", "By default, all cores");
        Flag("--from", "TIME", "The time of the starting values");
        Flag("--to", "TIME", "The time or date to which the picture projects");
        Flag("--format", "NAME", "text (default), latex or json");
        Flag("--out", "FILE", "Save the estimates or the draws (.csv, .tsv or .json), for 'run --parameters'");
        Flag("--plot", "FILE", "Draw the data, the fit and a predictive band, as .png or .svg");
        Switch("--log", "Draw on a logarithmic scale");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var (model, path, plot) = (Load(arguments, terminal), arguments.Text("--out"), arguments.Text("--plot"));
        string data = arguments.Text("--data") ?? throw InputErrors.BadOption("'fit' needs data", "add --data FILE");
        var format = (TextFormat?)arguments.Choice("--format", "text", "latex", "json");
        if (plot is not null)
            FigureFile.CheckName(plot);
        if (path is not null)
            FitResult.FormatOf(path);
        var options = new FitOptions
        {
            TimeColumn = arguments.Text("--time"),
            Dates = (DateOrder?)arguments.Choice("--dates", "day-first", "month-first"),
            Sample = (int?)arguments.Whole("--sample", 10, 10_000_000),
            Seed = arguments.Seed(),
            Threads = (int?)arguments.Whole("--threads", 1, 4096),
        };
        foreach (var (column, value) in arguments.Pairs("--where", "sexe=0"))
        {
            if (!options.Where.TryAdd(column, value))
                throw InputErrors.BadOption(
                    $"--where names '{column}' twice, and a row has one value there",
                    "fit one series at a time"
                );
        }

        FitResult result;
        using (var progress = new ProgressBar(terminal))
        {
            options.Progress = progress.Callback;
            result = model.Fit(data, arguments.Into(options, model, terminal));
        }
        if (result.Seed is { } seed && options.Seed is null)
            terminal.Say($"seed {seed} (--seed {seed} repeats these draws)");
        terminal.Print(format == TextFormat.Json ? result.ToJson() : DocumentWriter.Write(Explain(result), format));
        terminal.Say(result.Warnings);
        if (path is not null)
            result.Save(path);
        if (plot is not null)
            FigureFile.Save(FitFigure.Of(model.Name, result, options.To, arguments.Has("--log")), plot);
        return App.Done;
    }

    private static List<DocumentPart> Explain(FitResult result)
    {
        static string End(double value) => double.IsFinite(value) ? Wording.Number(value, 5) : "no limit";
        static string Fixed(double? value, string format) =>
            value?.ToString(format, CultureInfo.InvariantCulture) ?? "";
        bool sampled = result.Draws is not null,
            hasPriors = result.Problem.Parameters.Any(unknown => unknown.Prior is not null);
        string method =
            sampled
                ? $"Posterior means and central 95% intervals, from {Fitter.Chains} chains of {Wording.Count(result.Fitter.Draws[0].Points.Count, "draw")}"
            : hasPriors ? "The posterior mode, with 95% profile intervals"
            : "Maximum likelihood, with 95% profile intervals";
        return
        [
            new Paragraph($"{method}, on {Wording.Count(result.DataCount, "observation")}."),
            new Listing(
                ["parameter", "value", "lower", "upper", .. sampled ? ["R-hat", "ESS"] : Array.Empty<string>()],
                [
                    .. result.Estimates.Values.Select(each =>
                        (string[])
                            [
                                each.Name,
                                Wording.Number(each.Value),
                                End(each.Lower),
                                End(each.Upper),
                                .. sampled ? [Fixed(each.RHat, "F3"), Fixed(each.Ess, "F0")] : Array.Empty<string>(),
                            ]
                    ),
                ]
            ),
            new Paragraph(
                $"At the best fit the log-likelihood is {Fixed(result.LogLikelihood, "F4")} and the AIC {Fixed(result.Aic, "F2")}.{(result.R0 is { } r0 ? $" R0 at these values is {Wording.Number(r0, 4)}." : "")}"
            ),
        ];
    }
}
