using EpiLang.Cli.Pictures.Figures;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// An ensemble against time: the median of each point, the band from 5% to 95% of its runs, and its ODE.
/// </summary>
internal sealed class BandFigure(RunPlot plot) : IRunFigure
{
    private readonly Courses statistics = Courses.RequestStatistics(plot);
    private readonly TimeAxis timeAxis = new(plot);

    public Figure Draw()
    {
        var ode = Courses.SolveOde(plot);
        var panels = plot.Quantities.ConvertAll(quantity => CreatePanel(quantity, ode));
        Series[] ownKeys =
        [
            Series.LegendKey(Stroke.Line, "median"),
            Series.LegendKey(Stroke.Band, "5% to 95% of runs"),
        ];
        return new Figure(plot.TitleWithRuns, panels)
        {
            LegendKeys = [.. ownKeys, .. timeAxis.Keys(hasOde: ode is not null)],
        };
    }

    private Panel CreatePanel(Quantity quantity, Courses? ode)
    {
        var lowEdges = statistics.ToSeries(Stroke.Band, "t", $"q05({quantity.Column})");
        var highEdges = statistics.ToSeries(Stroke.Band, "t", $"q95({quantity.Column})");
        var bands = lowEdges.Zip(highEdges, (low, high) => low with { Upper = high.Y, Label = null });
        var medians = statistics.ToSeries(Stroke.Line, "t", $"median({quantity.Column})");
        var odeCurves = ode?.ToSeries(Stroke.Dashed, "t", quantity.Column) ?? [];

        List<Series> series = [.. bands, .. medians, .. odeCurves.Select(curve => curve with { Label = null })];
        if (plot.Outline.PointCount == 1)
            series = series.ConvertAll(each => InColourOfQuantity(each, quantity));
        return timeAxis.CreatePanel(quantity.Name, series) with { Title = quantity.Label };
    }

    /// <summary>With a single point there is nothing for colours or a legend to tell apart.</summary>
    private static Series InColourOfQuantity(Series series, Quantity quantity)
    {
        int colour = series.Stroke == Stroke.Dashed ? Palette.Ink : quantity.Colour;
        return series with { Colour = colour, Label = null };
    }
}
