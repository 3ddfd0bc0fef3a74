using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>The flags that choose how runs are drawn.</summary>
/// <param name="Phase">Two quantities to draw against each other.</param>
/// <param name="IsLogarithmic">Whether the vertical scale is.</param>
internal sealed record PlotOptions(IReadOnlyList<string>? Phase = null, bool IsLogarithmic = false);

/// <summary>
/// A picture of runs. Its constructor asks the study for the views that it needs, and it is drawn after the run.
/// </summary>
internal interface IRunFigure
{
    Figure Draw();
}

/// <summary>What is drawn of a study: which quantities, under which title, and in which kind of figure.</summary>
internal sealed class RunPlot
{
    // A single run draws its quantities as curves in a few panels. Other studies need a panel for each.
    private const int MaxCurves = 24;
    private const int MaxPanels = 12;

    private const int PointNameDigits = 5;

    /// <summary>The palette has this many colours for cases that have no order.</summary>
    private const int MaxDistinctPoints = 9;

    private IRunFigure? requestedFigure;
    private Figure? drawnFigure;

    private RunPlot(PreparedStudy study, PlotOptions options, List<Quantity> quantities, string title)
    {
        Study = study;
        Outline = study.Outline;
        Options = options;
        Quantities = quantities;
        Title = title;
    }

    public PreparedStudy Study { get; }

    public StudyOutline Outline { get; }

    public PlotOptions Options { get; }

    public List<Quantity> Quantities { get; }

    public string Title { get; }

    /// <summary>The title, with the size of the ensemble if there is one.</summary>
    public string TitleWithRuns =>
        Outline.RunsPerPoint > 1 ? $"{Title} ({Wording.Count(Outline.RunsPerPoint, "run")})" : Title;

    /// <summary>A plot of the named columns, or without any of the model's usual quantities.</summary>
    public static RunPlot Create(PreparedStudy study, IReadOnlyList<string>? columns, PlotOptions options)
    {
        var model = study.Model;
        var all = Quantity.Choose(model, options.Phase is { } phase ? PhaseColumns(model, phase) : columns);
        var drawn = all.Take(study.Outline.RunCount == 1 ? MaxCurves : MaxPanels).ToList();

        string title = NameAndDescription(model);
        if (study.Outline.OnlyScenario is { } scenario)
            title += $" (scenario {scenario})";
        if (drawn.Count < all.Count)
            title += $" (the first {drawn.Count} of {all.Count} quantities)";
        return new RunPlot(study, options, drawn, title);
    }

    /// <summary>The names to ask a study for, to get these quantities.</summary>
    public static List<string> RequestsFor(IEnumerable<Quantity> quantities) =>
        [.. quantities.Select(quantity => quantity.Request).Distinct()];

    /// <summary>Asks the study for a table of all the quantities.</summary>
    public TableView AddView(Table table) => Study.AddView(table, RequestsFor(Quantities));

    /// <summary>
    /// Picks the figure that suits the study, which asks for its views. Call it before the study runs.
    /// </summary>
    public void RequestFigure() => requestedFigure ??= ChooseFigure();

    public Figure DrawFigure()
    {
        if (requestedFigure is null)
            throw new InvalidOperationException("A figure must be requested before the study runs.");
        return drawnFigure ??= requestedFigure.Draw();
    }

    /// <summary>What sets a point apart, such as "strict" and "beta = 0.3".</summary>
    public List<string> DescribePoint(long point) => Outline.DescribePoint(point, PointNameDigits);

    public string PointName(long point) => string.Join(", ", DescribePoint(point));

    /// <summary>Scenarios get distinct colours, and the values of a sweep graded ones.</summary>
    public int PointColour(long point)
    {
        bool hasFewCases = Outline.Scenarios.Count > 0 && Outline.PointCount <= MaxDistinctPoints;
        return Outline.Axes.Count == 0 || hasFewCases
            ? Palette.CaseColour((int)point)
            : Palette.GradedColour(point / (Outline.PointCount - 1.0));
    }

    private static List<string> PhaseColumns(ModelOutline model, IReadOnlyList<string> phase)
    {
        if (phase.Count != 2)
            throw InputErrors.BadOption("--phase takes two quantities", "write it as in --phase S,I");
        return [.. phase.Select(name => model.FindColumns(name).RunsOverStrata ? $"sum({name})" : name)];
    }

    private static string NameAndDescription(ModelOutline model)
    {
        if (model.Description is not { } description)
            return model.Name;
        return description.StartsWith(model.Name, StringComparison.Ordinal)
            ? description
            : $"{model.Name}: {description}";
    }

    private IRunFigure ChooseFigure()
    {
        if (Options.Phase is not null)
            return new PhaseFigure(this);

        bool isGrid = Outline.Scenarios.Count == 0 && Outline.Axes is [{ Values.Count: > 1 }, { Values.Count: > 1 }];
        if (isGrid)
            return new HeatMapFigure(this);
        if (Outline.Table is Table.Final or Table.Peaks && Outline.RunCount > 1)
            return new OutcomeFigure(this);
        if (Outline.RunsPerPoint > 1)
            return new BandFigure(this);
        return Outline.PointCount > 1 ? new ComparisonFigure(this) : new SingleRunFigure(this);
    }
}
