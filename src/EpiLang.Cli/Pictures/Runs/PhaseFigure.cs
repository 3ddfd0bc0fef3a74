using EpiLang.Cli.Pictures.Figures;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>One quantity against another: the path of each run, with a dot where it starts.</summary>
internal sealed class PhaseFigure(RunPlot plot) : IRunFigure
{
    private const int MaxRunsPerPoint = 20;

    private readonly Courses runs = Courses.RequestRuns(plot, Math.Min(plot.Outline.RunsPerPoint, MaxRunsPerPoint));

    public Figure Draw()
    {
        var x = plot.Quantities[0];
        var y = plot.Quantities[1];

        var paths = runs.ToSeries(Stroke.Line, x.Column, y.Column);
        if (plot.Outline.PointCount == 1)
            paths = paths.ConvertAll(path => path with { Colour = y.Colour, Label = null });
        var starts = paths.Select(path => new Series(Stroke.Points, path.Colour, path.X[..1], path.Y[..1]));

        var odePaths = Courses.SolveOde(plot)?.ToSeries(Stroke.Dashed, x.Column, y.Column) ?? [];
        odePaths = odePaths.ConvertAll(path => path with { Colour = Palette.Ink, Label = null });

        List<Series> keys = [Series.LegendKey(Stroke.Points, "start")];
        if (odePaths.Count > 0)
            keys.Add(TimeAxis.OdeKey);

        var panel = new Panel(x.Label, y.Label, [.. paths, .. odePaths, .. starts])
        {
            IsLogY = plot.Options.IsLogarithmic,
        };
        return new Figure(plot.Title, [panel]) { LegendKeys = keys };
    }
}
