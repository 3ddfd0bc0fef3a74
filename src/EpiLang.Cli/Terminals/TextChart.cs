using System.Text;
using EpiLang.Cli.Pictures.Figures;
using Spectre.Console;
using Panel = EpiLang.Cli.Pictures.Figures.Panel;

namespace EpiLang.Cli.Terminals;

/// <summary>Draws a panel in Braille dots, with its axes, as Spectre.Console markup. Sizes are in characters.</summary>
internal sealed class TextChart(Panel panel, int consoleWidth)
{
    // The size of the area inside the axes. Its width follows the console's, within these limits.
    private const int Rows = 14;
    private const int MinColumns = 20;
    private const int MaxColumns = 90;

    private const int YLabelWidth = 9;

    /// <summary>The labels of the y axis, a space, and the axis itself.</summary>
    private const int LeftMargin = YLabelWidth + 2;

    /// <summary>The last label of the x axis may stick out past the axis.</summary>
    private const int RightMargin = 6;

    // These keep the labels of the ticks apart.
    private const int MaxIntervalsOfY = 5;
    private const int ColumnsPerNumber = 9;
    private const int ColumnsPerDate = 13;

    // A colour with less red and less green than this would vanish on a dark terminal, so another stands in for it.
    private const int MinVisibleRed = 0x35;
    private const int MinVisibleGreen = 0x30;
    private const int SubstituteForDarkColours = 0x8888AA;

    private readonly Extent extent = Extent.Of(panel);
    private readonly int columns = Math.Clamp(consoleWidth - LeftMargin - RightMargin, MinColumns, MaxColumns);

    /// <summary>Markup for text in a colour of the palette.</summary>
    public static string ColouredMarkup(string text, int colour)
    {
        int red = colour >> 16;
        int green = (colour >> 8) & 0xFF;
        bool isTooDark = red < MinVisibleRed && green < MinVisibleGreen;
        int visibleColour = isTooDark ? SubstituteForDarkColours : colour;
        return $"[#{visibleColour:X6}]{Markup.Escape(text)}[/]";
    }

    /// <summary>The whole chart, as markup.</summary>
    public override string ToString()
    {
        var canvas = new BrailleCanvas(Rows, columns);
        foreach (var series in panel.Series)
        {
            // Dots are too coarse to show a band or the dashed ODE beside the curves.
            if (series.Stroke is not (Stroke.Band or Stroke.Dashed))
                DrawCurve(canvas, series);
        }

        var markup = new StringBuilder();
        AppendRows(markup, canvas);
        AppendXAxis(markup);
        return markup.ToString();
    }

    private void DrawCurve(BrailleCanvas canvas, Series series)
    {
        double[] x = series.X;
        double[] y = Extent.ToAxisUnits(series.Y, panel.IsLogY);
        for (int i = 0; i < y.Length; i++)
        {
            // The first point is joined to itself, so that a series of one point still shows.
            int previous = Math.Max(i - 1, 0);
            bool areBothFinite = double.IsFinite(y[i] + y[previous]);
            if (areBothFinite)
                canvas.DrawLine(DotX(x[previous]), DotY(y[previous]), DotX(x[i]), DotY(y[i]), series.Colour);
        }
    }

    /// <summary>Each row starts with its piece of the y axis.</summary>
    private void AppendRows(StringBuilder markup, BrailleCanvas canvas)
    {
        var ticks = NumberTicks.Choose(extent.Bottom, extent.Top, MaxIntervalsOfY, panel.IsLogY);
        for (int row = 0; row < Rows; row++)
        {
            string label = ticks.Find(tick => RowOf(tick) == row)?.Label ?? "";
            markup.Append(label.PadLeft(YLabelWidth));
            markup.Append(label.Length > 0 ? " ┤" : " │");

            for (int column = 0; column < columns; column++)
                markup.Append(CellMarkup(canvas, row, column));
            markup.Append('\n');
        }
    }

    private static string CellMarkup(BrailleCanvas canvas, int row, int column)
    {
        if (canvas.IsBlank(row, column))
            return " ";
        return ColouredMarkup(canvas.CharacterAt(row, column).ToString(), canvas.ColourAt(row, column));
    }

    private void AppendXAxis(StringBuilder markup)
    {
        var axis = new StringBuilder().Append('─', columns);
        var labels = new StringBuilder();
        foreach (var tick in ChooseXTicks())
        {
            int column = ColumnOf(tick);
            axis[column] = '┬';

            // A label is centred under its tick, unless it would then touch the one before.
            int centredStart = LeftMargin + column - tick.Label.Length / 2;
            labels.Append(' ', Math.Max(1, centredStart - labels.Length));
            labels.Append(tick.Label.Replace('\n', ' '));
        }

        markup.Append(' ', YLabelWidth).Append(" └").Append(axis).Append('\n');
        markup.Append(labels).Append('\n');
    }

    private List<AxisTick> ChooseXTicks()
    {
        if (panel.Origin is { } origin)
            return DateTicks.Choose(origin, extent.Left, extent.Right, columns / ColumnsPerDate);
        return NumberTicks.Linear(extent.Left, extent.Right, columns / ColumnsPerNumber);
    }

    private int ColumnOf(AxisTick tick) => DotX(tick.Position) / BrailleCanvas.DotsPerColumn;

    private int RowOf(AxisTick tick) => DotY(tick.Position) / BrailleCanvas.DotsPerRow;

    private int DotX(double x)
    {
        double fractionFromLeft = (x - extent.Left) / (extent.Right - extent.Left);
        return NearestDot(fractionFromLeft, dotCount: BrailleCanvas.DotsPerColumn * columns);
    }

    private int DotY(double y)
    {
        double fractionFromTop = (extent.Top - y) / (extent.Top - extent.Bottom);
        return NearestDot(fractionFromTop, dotCount: BrailleCanvas.DotsPerRow * Rows);
    }

    private static int NearestDot(double fraction, int dotCount)
    {
        int lastDot = dotCount - 1;
        return (int)Math.Clamp(Math.Round(fraction * lastDot), 0, lastDot);
    }
}
