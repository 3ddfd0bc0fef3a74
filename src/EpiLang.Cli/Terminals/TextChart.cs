using System.Text;
using EpiLang.Cli.Pictures.Figures;
using Spectre.Console;
using Panel = EpiLang.Cli.Pictures.Figures.Panel;

namespace EpiLang.Cli.Terminals;

/// <summary>A panel in Braille dots, two across and four down in each character, as Spectre markup.</summary>
internal sealed class TextChart
{
    private const int Rows = 14,
        LabelWidth = 9;

    private static readonly int[,] DotBits =
    {
        { 1, 2, 4, 64 },
        { 8, 16, 32, 128 },
    };

    private readonly Panel panel;
    private readonly Extent extent;
    private readonly int columns;
    private readonly int[,] dots,
        colours;

    public TextChart(Panel panel, int width)
    {
        (this.panel, extent, columns) = (panel, Extent.Of(panel), Math.Clamp(width - LabelWidth - 8, 20, 90));
        (dots, colours) = (new int[Rows, columns], new int[Rows, columns]);
        foreach (var series in panel.Series.Where(series => series.Stroke is not (Stroke.Band or Stroke.Dashed)))
            Draw(series);
    }

    // Black would vanish on a dark terminal.
    public static string Coloured(string text, int colour) =>
        $"[#{(colour < 0x350000 && (colour & 0xFF00) < 0x3000 ? 0x8888AA : colour):X6}]{Markup.Escape(text)}[/]";

    public override string ToString()
    {
        var text = new StringBuilder();
        var heights = panel.LogY
            ? Ticks.Logarithmic(extent.Bottom, extent.Top, 5)
            : Ticks.Linear(extent.Bottom, extent.Top, 5);
        for (int row = 0; row < Rows; row++)
        {
            string label = heights.Find(tick => Down(tick.At) / 4 == row).Label ?? "";
            text.Append(label.PadLeft(LabelWidth)).Append(label.Length > 0 ? " ┤" : " │");
            for (int column = 0; column < columns; column++)
                text.Append(
                    dots[row, column] == 0
                        ? " "
                        : Coloured(((char)(0x2800 + dots[row, column])).ToString(), colours[row, column])
                );
            text.Append('\n');
        }
        var (axis, labels) = (new StringBuilder().Append('─', columns), new StringBuilder());
        foreach (
            var (at, label) in panel.Origin is { } origin
                ? Ticks.Dates(origin, extent.Left, extent.Right, columns / 13)
                : Ticks.Linear(extent.Left, extent.Right, columns / 9)
        )
        {
            axis[Across(at) / 2] = '┬';
            labels
                .Append(' ', Math.Max(1, LabelWidth + 2 + Across(at) / 2 - label.Length / 2 - labels.Length))
                .Append(label.Replace('\n', ' '));
        }
        return text.Append(' ', LabelWidth)
            .Append(" └")
            .Append(axis)
            .Append('\n')
            .Append(labels)
            .Append('\n')
            .ToString();
    }

    private int Across(double x) =>
        (int)
            Math.Clamp(
                Math.Round((x - extent.Left) / (extent.Right - extent.Left) * (2 * columns - 1)),
                0,
                2 * columns - 1
            );

    private int Down(double y) =>
        (int)Math.Clamp(Math.Round((extent.Top - y) / (extent.Top - extent.Bottom) * (4 * Rows - 1)), 0, 4 * Rows - 1);

    private void Draw(Series series)
    {
        double[] y = Extent.Drawn(series.Y, panel.LogY);
        for (int i = 0; i < y.Length; i++)
        {
            int before = Math.Max(i - 1, 0);
            if (!double.IsFinite(y[i] + y[before]))
                continue;
            var (x0, y0, x1, y1) = (Across(series.X[before]), Down(y[before]), Across(series.X[i]), Down(y[i]));
            for (int k = 0, steps = Math.Max(1, Math.Max(Math.Abs(x1 - x0), Math.Abs(y1 - y0))); k <= steps; k++)
            {
                int across = x0 + (x1 - x0) * k / steps,
                    down = y0 + (y1 - y0) * k / steps;
                dots[down / 4, across / 2] |= DotBits[across % 2, down % 4];
                colours[down / 4, across / 2] = series.Colour;
            }
        }
    }
}
