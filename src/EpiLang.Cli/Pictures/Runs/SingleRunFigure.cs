using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// One run against time. Quantities in the same units share a panel, and a stochastic run gets its ODE beside it.
/// </summary>
internal sealed class SingleRunFigure(RunPlot plot) : IRunFigure
{
    /// <summary>
    /// A curve this many times lower than another would lie flat on the axis, so it gets a panel of its own.
    /// </summary>
    private const int DwarfingRatio = 50;

    private readonly Courses run = Courses.RequestRuns(plot);
    private readonly TimeAxis timeAxis = new(plot);

    public Figure Draw()
    {
        var ode = Courses.SolveOde(plot);
        var groups = plot.Quantities.GroupBy(quantity => (quantity.AxisLabel, IsDwarfed(quantity)));
        var panels = groups.Select(group => CreatePanel(group.Key.AxisLabel, [.. group], ode));

        var study = plot.Outline;
        string title = study.IsStochastic
            ? $"{plot.Title} ({Spelling.NameOf(study.Method)}, seed {study.Seed})"
            : plot.Title;
        return new Figure(title, [.. panels]) { LegendKeys = timeAxis.Keys(hasOde: ode is not null) };
    }

    private bool IsDwarfed(Quantity quantity)
    {
        double height = HeightOf(quantity);
        var inSameUnits = plot.Quantities.Where(other => other.AxisLabel == quantity.AxisLabel);
        return !plot.Options.IsLogarithmic
            && height > 0
            && inSameUnits.Any(other => HeightOf(other) > DwarfingRatio * height);
    }

    private double HeightOf(Quantity quantity) => run.OfFirstRun(quantity.Column).Max(Math.Abs);

    private Panel CreatePanel(string axisLabel, List<Quantity> quantities, Courses? ode)
    {
        var series = new List<Series>();
        foreach (var quantity in quantities)
        {
            var stroke = plot.Outline.IsStochastic ? Stroke.Steps : quantity.Stroke;
            series.Add(Curve(run, quantity, stroke) with { Label = quantity.Label });
        }
        if (ode is not null)
            series.AddRange(quantities.Select(quantity => Curve(ode, quantity, Stroke.Dashed)));
        return timeAxis.CreatePanel(axisLabel, series);
    }

    private static Series Curve(Courses courses, Quantity quantity, Stroke stroke) =>
        new(stroke, quantity.Colour, courses.OfFirstRun("t"), courses.OfFirstRun(quantity.Column));
}
