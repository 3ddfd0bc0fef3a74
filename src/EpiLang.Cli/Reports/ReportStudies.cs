using EpiLang.Cli.Pictures.Runs;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Reports;

/// <summary>What the sections that run the model share: their options, and how they print a study's numbers.</summary>
internal sealed class ReportStudies(EpiModel model, ModelOptions options, ModelOutline outline)
{
    /// <summary>For a model that declares no seed, so that the same command gives the same page.</summary>
    private const ulong DefaultSeed = 1;
    private const int MaxDiagnosticsShown = 3;
    private const int Digits = 4;

    public ModelOutline Model => outline;

    /// <summary>The report's own options, as those of a run that a section may change.</summary>
    public RunOptions NewOptions() =>
        new()
        {
            Set = new Dictionary<string, double>(options.Set),
            Scenario = options.Scenario,
            From = options.From,
            To = options.To,
            Cancellation = options.Cancellation,
            Table = Table.Series,
            Seed = outline.DeclaredSeed ?? DefaultSeed,
        };

    /// <summary>Prepares a study, and a plot of its columns.</summary>
    public RunPlot Plan(RunOptions run) => RunPlot.Create(model.Host.Prepare(run), run.Columns, new PlotOptions());

    /// <summary>
    /// The quantity whose peak is reported: I, or else the last infected one, or else the first of all.
    /// </summary>
    public static Quantity FocusOf(RunPlot plot)
    {
        var infected = plot.Quantities.FindAll(quantity => quantity.Family.IsInfected);
        return infected.Find(quantity => quantity.Family.Name == "I") ?? infected.LastOrDefault() ?? plot.Quantities[0];
    }

    public static string MedianText(Spread spread) => PeaksAndEnds.Text(spread.Median, Digits);

    /// <summary>What the runs had to say, and what the numbers of an ensemble mean.</summary>
    public static string Remarks(RunPlot plot, RunReport report)
    {
        string diagnostics = ReportHtml.Diagnostics(report.Diagnostics.Take(MaxDiagnosticsShown));
        long runs = plot.Outline.RunsPerPoint;
        return runs > 1
            ? diagnostics + Html.Paragraph($"Numbers are medians of {Wording.Count(runs, "run")}.")
            : diagnostics;
    }
}
