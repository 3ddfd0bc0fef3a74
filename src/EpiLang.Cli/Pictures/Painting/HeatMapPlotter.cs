using EpiLang.Cli.Pictures.Figures;
using ScottPlot;
using ScottPlot.Colormaps;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Adds a heat map and its colour bar to a plot.</summary>
internal static class HeatMapPlotter
{
    // The colours need a range of some width even when all the values are equal, or all zero.
    private const double MinRelativeRange = 1e-9;
    private const double MinAbsoluteRange = 1e-300;

    // These are in points.
    private const float ColourBarWidth = 16;
    private const float ColourBarWidthWithLabels = 90;

    public static void Add(Plot plot, PlotAxes axes, HeatMap heatMap, bool isLogarithmic)
    {
        double[,] values = ToAxisUnits(heatMap.Values, isLogarithmic);
        var range = ColourRange(values);

        // ScottPlot puts the first row at the top, but y grows upwards.
        var cells = plot.Add.Heatmap(values);
        cells.FlipVertically = true;
        cells.Colormap = new Viridis();
        cells.ManualRange = range;

        var colourBar = plot.Add.ColorBar(cells);
        axes.LabelColourBar(colourBar.Axis, range, isLogarithmic);
        colourBar.Width = ColourBarWidth;
        colourBar.MinimumSize = ColourBarWidthWithLabels;

        plot.HideGrid();
        axes.FitCells(heatMap);
    }

    private static double[,] ToAxisUnits(double[,] values, bool isLogarithmic)
    {
        int rows = values.GetLength(0);
        int columns = values.GetLength(1);

        var converted = new double[rows, columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                converted[row, column] = Extent.ToAxisUnits(values[row, column], isLogarithmic);
        }
        return converted;
    }

    private static ScottPlot.Range ColourRange(double[,] values)
    {
        var (low, high) = Extent.FiniteRange(values.Cast<double>());
        double minWidth = Math.Max(MinRelativeRange * Math.Abs(low), MinAbsoluteRange);
        return new ScottPlot.Range(low, Math.Max(high, low + minWidth));
    }
}
