using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// One number from each run for each quantity of a plot: its peak, or its final value.
/// Unless the study's table says which, an infection is judged by its peak, and the rest by their end.
/// </summary>
internal sealed class Outcomes
{
    private readonly StudyOutline study;
    private readonly Dictionary<Table, TableView> views = [];

    /// <summary>Asks the study for the tables that hold them.</summary>
    public Outcomes(RunPlot plot)
    {
        study = plot.Outline;
        foreach (var quantities in plot.Quantities.GroupBy(TableOf))
            views[quantities.Key] = plot.Study.AddView(quantities.Key, RunPlot.RequestsFor(quantities));
    }

    public string NameOf(Quantity quantity) => $"{(IsPeak(quantity) ? "Peak" : "Final")} {quantity.Name}";

    public string NameOfMean(Quantity quantity)
    {
        if (study.RunsPerPoint == 1)
            return NameOf(quantity);
        return IsPeak(quantity) ? $"Mean peak {quantity.Name}" : $"Mean final {quantity.Name}";
    }

    /// <summary>For each point, the values of its runs that did not fail.</summary>
    public double[][] ByPoint(Quantity quantity)
    {
        var view = views[TableOf(quantity)];
        string column = IsPeak(quantity) ? quantity.PeakColumn : quantity.Column;
        return [.. Enumerable.Range(0, (int)study.PointCount).Select(point => view.Outcomes(column, point))];
    }

    /// <summary>For each point, the mean of its runs, or NaN if all failed.</summary>
    public double[] MeansByPoint(Quantity quantity) =>
        Array.ConvertAll(ByPoint(quantity), runs => runs.Length == 0 ? double.NaN : runs.Average());

    private bool IsPeak(Quantity quantity) => TableOf(quantity) == Table.Peaks;

    private Table TableOf(Quantity quantity)
    {
        if (study.Table is Table.Final or Table.Peaks)
            return study.Table;
        return quantity.Family.IsInfected ? Table.Peaks : Table.Final;
    }
}
