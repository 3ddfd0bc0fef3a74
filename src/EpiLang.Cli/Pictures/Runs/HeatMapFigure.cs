using EpiLang.Cli.Pictures.Figures;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>A sweep over two names: for each quantity, its outcome as a colour on their grid.</summary>
internal sealed class HeatMapFigure(RunPlot plot) : IRunFigure
{
    private readonly Outcomes outcomes = new(plot);

    public Figure Draw() => new(plot.TitleWithRuns, plot.Quantities.ConvertAll(CreatePanel));

    private Panel CreatePanel(Quantity quantity)
    {
        var xAxis = plot.Outline.Axes[0];
        var yAxis = plot.Outline.Axes[1];
        double[] means = outcomes.MeansByPoint(quantity);

        // From one point to the next, the last axis changes fastest.
        var cells = new double[yAxis.Values.Count, xAxis.Values.Count];
        for (int point = 0; point < means.Length; point++)
        {
            var (x, y) = Math.DivRem(point, yAxis.Values.Count);
            cells[y, x] = means[point];
        }

        return new Panel(xAxis.Heading, yAxis.Heading, [])
        {
            Title = outcomes.NameOfMean(quantity),
            IsLogY = plot.Options.IsLogarithmic,
            HeatMap = new HeatMap([.. xAxis.Values], [.. yAxis.Values], cells),
        };
    }
}
