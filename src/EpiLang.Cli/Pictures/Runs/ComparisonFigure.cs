using EpiLang.Cli.Pictures.Figures;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// Scenarios or the values of a sweep against time: a panel for each quantity, and a curve for each point.
/// </summary>
internal sealed class ComparisonFigure(RunPlot plot) : IRunFigure
{
    private readonly Courses runs = Courses.RequestRuns(plot);
    private readonly TimeAxis timeAxis = new(plot);

    public Figure Draw() =>
        new(plot.Title, plot.Quantities.ConvertAll(CreatePanel)) { LegendKeys = timeAxis.Keys(hasOde: false) };

    private Panel CreatePanel(Quantity quantity)
    {
        var stroke = plot.Outline.IsStochastic ? Stroke.Steps : Stroke.Line;
        var curves = runs.ToSeries(stroke, "t", quantity.Column);
        return timeAxis.CreatePanel(quantity.Name, curves) with { Title = quantity.Label };
    }
}
