using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// The courses of a study over time, as series to draw. Of many points, only an even sample is drawn.
/// </summary>
internal sealed class Courses
{
    private const int MaxPointsDrawn = 60;

    // With more points than this, only about five and the last are named in the legend.
    private const int MaxLegendEntries = 10;
    private const int LegendEntriesOfMany = 5;

    // How many rows a curve is drawn from. Jumps and long runs need more, and a very large sweep can do with fewer.
    private const double UsualRows = 600;
    private const double RowsOfDetailedRun = 2000;
    private const double RowsOfLargeSweep = 100;
    private const double LongSpan = 1000;
    private const long LargeSweepPoints = 1000;

    // Scenarios often share part of their course. The earlier ones are drawn wider, so that they still show.
    private const float WidestScenario = 1.9f;
    private const float ScenarioNarrowing = 1.3f;

    private readonly RunPlot plot;
    private readonly TableView view;
    private readonly long runsPerPoint;

    private Courses(RunPlot plot, TableView view, long runsPerPoint)
    {
        this.plot = plot;
        this.view = view;
        this.runsPerPoint = runsPerPoint;
    }

    /// <summary>Asks the study for the first runs of each point that is drawn.</summary>
    public static Courses RequestRuns(RunPlot plot, long runsPerPoint = 1)
    {
        var runs = new List<long>();
        foreach (long point in DrawnPoints(plot.Outline))
        {
            for (long run = 0; run < runsPerPoint; run++)
                runs.Add(point * plot.Outline.RunsPerPoint + run);
        }

        var view = plot.Study.AddView(Table.Series, RunPlot.RequestsFor(plot.Quantities), SmoothSpacing(plot), runs);
        return new Courses(plot, view, runsPerPoint);
    }

    /// <summary>Asks the study for the statistics over the runs of each point.</summary>
    public static Courses RequestStatistics(RunPlot plot) => new(plot, plot.AddView(Table.Stats), runsPerPoint: 1);

    /// <summary>
    /// Solves the ODE of a stochastic study, to draw beside it. Null if there is no single one to compare.
    /// </summary>
    public static Courses? SolveOde(RunPlot plot)
    {
        if (!plot.Outline.IsStochastic || plot.Outline.HasParameterDraws)
            return null;

        try
        {
            var columns = RunPlot.RequestsFor(plot.Quantities);
            var ode = plot.Study.PrepareDeterministic(columns);
            var view = ode.AddView(Table.Series, columns, runs: DrawnPoints(plot.Outline));
            ode.RunForViews();
            return new Courses(plot, view, runsPerPoint: 1);
        }
        catch (EpiLangException)
        {
            // The jump process may run where its ODE does not. The picture then shows it alone.
            return null;
        }
    }

    /// <summary>A column of the first run.</summary>
    public double[] OfFirstRun(string column) => view.Course(column);

    /// <summary>A series for each drawn run, in the colour of its point.</summary>
    public List<Series> ToSeries(Stroke stroke, string xColumn, string yColumn)
    {
        var points = DrawnPoints(plot.Outline);
        var allSeries = new List<Series>();
        foreach (var (rank, point) in points.Index())
        {
            string? label = IsInLegend(rank, points.Count) ? plot.PointName(point) : null;
            for (long run = 0; run < runsPerPoint; run++)
            {
                double[] x = view.Course(xColumn, point, run);
                double[] y = view.Course(yColumn, point, run);
                var series = new Series(stroke, plot.PointColour(point), x, y, label);
                allSeries.Add(series with { Weight = LineWeight(rank, points.Count) });
            }
        }
        return allSeries;
    }

    private static List<long> DrawnPoints(StudyOutline study)
    {
        int count = (int)Math.Min(study.PointCount, MaxPointsDrawn);
        if (count == 1)
            return [0];
        return [.. Enumerable.Range(0, count).Select(rank => rank * (study.PointCount - 1) / (count - 1))];
    }

    /// <summary>A spacing of rows that draws the solution smoothly, or null to keep the study's own.</summary>
    private static double? SmoothSpacing(RunPlot plot)
    {
        var study = plot.Outline;
        double span = study.To - study.From;

        // An incidence may count from the row before, so other rows would give it other values.
        bool showsIncidence = plot.Quantities.Exists(quantity => quantity.Family.ReadsIncidence);
        if (showsIncidence || span == 0 || !study.HasDenseOutput)
            return null;

        if (study.PointCount > LargeSweepPoints)
            return span / RowsOfLargeSweep;
        return span / (study.IsStochastic || span > LongSpan ? RowsOfDetailedRun : UsualRows);
    }

    private static bool IsInLegend(int rank, int count)
    {
        if (count <= MaxLegendEntries || rank == count - 1)
            return true;

        int stride = count / LegendEntriesOfMany;
        return rank % stride == 0 && rank + stride <= count;
    }

    private float LineWeight(int rank, int count) =>
        plot.Outline.Scenarios.Count > 1 ? WidestScenario - ScenarioNarrowing * rank / (count - 1) : 1;
}
