using EpiLang.Cli.Pictures.Figures;
using EpiLang.Runtime.Diagnostics;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Sets the limits, the ticks and the padding of a plot's axes. Lengths are in points.</summary>
internal sealed class PlotAxes(Plot plot, SKSize size)
{
    public const float TickFontSize = 12;

    // Each tick is given this much of the panel, which keeps the labels apart.
    private const float WidthPerTick = 85;
    private const float HeightPerTick = 50;

    // The padding between the axes and the edges of the panel.
    private const float MinLeftPadding = 76;
    private const float LeftPaddingBesideTickLabels = 46;
    private const float RightPadding = 26;
    private const float BottomPadding = 56;
    private const float BottomPaddingForTwoLines = 70;
    private const float TopPadding = 12;
    private const float TopPaddingForTitle = 40;

    private const int DigitsOfCellLabel = 3;

    /// <summary>With more strides to try, the last cell is labelled more often, but labels get sparse.</summary>
    private const int CellStridesToTry = 4;

    private int MaxIntervalsOfX => (int)(size.Width / WidthPerTick);

    private int MaxIntervalsOfY => (int)(size.Height / HeightPerTick);

    public void FitSeries(Panel panel, Extent extent)
    {
        var xTicks = ChooseXTicks(panel, extent);
        var yTicks = NumberTicks.Choose(extent.Bottom, extent.Top, MaxIntervalsOfY, panel.IsLogY);

        plot.Axes.SetLimits(extent.Left, extent.Right, extent.Bottom, extent.Top);
        SetTicks(plot.Axes.Bottom, xTicks);
        SetTicks(plot.Axes.Left, yTicks);
        plot.Layout.Fixed(ChoosePadding(panel, xTicks, yTicks));
    }

    /// <summary>The cells are unit squares, centred on 0, 1, 2 and so on.</summary>
    public void FitCells(HeatMap heatMap)
    {
        plot.Axes.SetLimits(-0.5, heatMap.X.Length - 0.5, -0.5, heatMap.Y.Length - 0.5);
        SetTicks(plot.Axes.Bottom, ChooseCellTicks(heatMap.X, MaxIntervalsOfX));
        SetTicks(plot.Axes.Left, ChooseCellTicks(heatMap.Y, MaxIntervalsOfY));
    }

    public void LabelColourBar(IAxis axis, ScottPlot.Range range, bool isLogarithmic)
    {
        SetTicks(axis, NumberTicks.Choose(range.Min, range.Max, MaxIntervalsOfY, isLogarithmic));
        axis.TickLabelStyle.FontName = Typeface.Name;
        axis.TickLabelStyle.FontSize = TickFontSize;
    }

    private List<AxisTick> ChooseXTicks(Panel panel, Extent extent)
    {
        if (panel.Categories is { } categories)
            return CategoryTicks(categories);
        if (panel.Origin is { } origin)
            return DateTicks.Choose(origin, extent.Left, extent.Right, MaxIntervalsOfX);
        if (panel.IsLogX)
            return NumberTicks.Logarithmic(extent.Left, extent.Right, MaxIntervalsOfX);

        // Plain numbers make short labels, so one more fits.
        return NumberTicks.Linear(extent.Left, extent.Right, MaxIntervalsOfX + 1);
    }

    private List<AxisTick> CategoryTicks(IReadOnlyList<string> names)
    {
        // The padding takes about the width of one tick, and the names share the rest.
        float maxWidth = WidthPerTick * (MaxIntervalsOfX - 1) / names.Count;
        return [.. names.Select((name, index) => new AxisTick(index, Typeface.Truncate(name, TickFontSize, maxWidth)))];
    }

    /// <summary>Every panel has the same frame, unless its labels need more room.</summary>
    private static PixelPadding ChoosePadding(Panel panel, List<AxisTick> xTicks, List<AxisTick> yTicks)
    {
        var labelWidths = yTicks.Select(tick => Typeface.WidthOf(tick.Label, TickFontSize));
        float widestLabel = labelWidths.DefaultIfEmpty().Max();
        bool hasTwoLineLabel = xTicks.Exists(tick => tick.Label.Contains('\n'));

        return new PixelPadding(
            left: Math.Max(MinLeftPadding, widestLabel + LeftPaddingBesideTickLabels),
            right: RightPadding,
            bottom: hasTwoLineLabel ? BottomPaddingForTwoLines : BottomPadding,
            top: panel.Title is null ? TopPadding : TopPaddingForTitle
        );
    }

    /// <summary>Labels the first cell and every few after it, ending as near to the last cell as it can.</summary>
    private static List<AxisTick> ChooseCellTicks(double[] cellValues, int maxIntervals)
    {
        int lastCell = cellValues.Length - 1;
        int minStride = Math.Max(1, (lastCell - 1) / maxIntervals + 1);
        int stride = Enumerable.Range(minStride, CellStridesToTry).MinBy(candidate => lastCell % candidate);

        var ticks = new List<AxisTick>();
        for (int cell = 0; cell <= lastCell; cell += stride)
            ticks.Add(new AxisTick(cell, Wording.Number(cellValues[cell], DigitsOfCellLabel)));
        return ticks;
    }

    private static void SetTicks(IAxis axis, List<AxisTick> ticks) =>
        axis.TickGenerator = new NumericManual([.. ticks.Select(tick => new Tick(tick.Position, tick.Label))]);
}
