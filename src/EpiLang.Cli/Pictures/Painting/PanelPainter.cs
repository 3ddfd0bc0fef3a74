using EpiLang.Cli.Pictures.Figures;
using EpiLang.Runtime.Diagnostics;
using ScottPlot;
using ScottPlot.TickGenerators;
using Palette = EpiLang.Cli.Pictures.Figures.Palette;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>One panel as a ScottPlot plot.</summary>
internal static class PanelPainter
{
    private const float LineWidth = 2.2f;

    public static Plot Paint(Panel panel, float width, float height)
    {
        var plot = new Plot();
        plot.Font.Set(Typeface.Name);
        plot.Grid.MajorLineColor = new Color(234, 234, 234);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Legend.IsVisible = false;
        Label(plot.Axes.Bottom.Label, panel.XLabel, width - 90);
        Label(
            plot.Axes.Left.Label,
            panel.YLabel + (panel.LogY && panel.Heat is null ? " (log scale)" : ""),
            height - 50
        );
        Label(
            plot.Axes.Title.Label,
            panel.Title is null ? "" : panel.Title + (panel.LogY && panel.Heat is not null ? " (log scale)" : ""),
            width - 90
        );
        // On its side, an I would read as a dash.
        if (plot.Axes.Left.Label.Text.Length == 1)
            (plot.Axes.Left.Label.Rotation, plot.Axes.Left.Label.OffsetX) = (0, 6);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 12;
        int across = (int)(width / 85),
            down = (int)(height / 50);
        if (panel.Heat is { } heat)
            PaintHeat(plot, heat, panel.LogY, across, down);
        else
            PaintSeries(plot, panel, across, down);
        return plot;
    }

    private static Color ColourOf(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    private static void Label(LabelStyle label, string text, float room) =>
        (label.Text, label.Bold, label.FontSize, label.FontName, label.ForeColor) = (
            Typeface.Fitted(text, 14, room),
            false,
            14,
            Typeface.Name,
            ColourOf(Palette.Ink)
        );

    private static NumericManual Manual(IEnumerable<(double At, string Label)> ticks) =>
        new([.. ticks.Select(tick => new Tick(tick.At, tick.Label))]);

    private static void PaintSeries(Plot plot, Panel panel, int across, int down)
    {
        var extent = Extent.Of(panel);
        foreach (double mark in panel.Marks)
            plot.Add.VerticalLine(mark, 1, new Color(130, 130, 130), LinePattern.Dotted);
        foreach (var series in panel.Series)
            Add(plot, panel, series, extent);
        plot.Axes.SetLimits(extent.Left, extent.Right, extent.Bottom, extent.Top);
        var left = panel.LogY
            ? Ticks.Logarithmic(extent.Bottom, extent.Top, down)
            : Ticks.Linear(extent.Bottom, extent.Top, down);
        var bottom =
            panel.Categories is { } names
                ?
                [
                    .. names.Select(
                        (name, at) => ((double)at, Typeface.Fitted(name, 12, 85f * (across - 1) / names.Count))
                    ),
                ]
            : panel.Origin is { } origin ? Ticks.Dates(origin, extent.Left, extent.Right, across)
            : panel.LogX ? Ticks.Logarithmic(extent.Left, extent.Right, across)
            : Ticks.Linear(extent.Left, extent.Right, across + 1);
        (plot.Axes.Left.TickGenerator, plot.Axes.Bottom.TickGenerator) = (Manual(left), Manual(bottom));

        // The same frame in every panel, unless its labels need more room.
        float widest = left.Select(tick => Typeface.Width(tick.Label, 12)).DefaultIfEmpty().Max();
        plot.Layout.Fixed(
            new PixelPadding(
                Math.Max(76, widest + 46),
                26,
                bottom.Exists(tick => tick.Label.Contains('\n')) ? 70 : 56,
                panel.Title is null ? 12 : 40
            )
        );
    }

    private static void Add(Plot plot, Panel panel, Series series, Extent extent)
    {
        // What a logarithmic axis cannot show runs off its foot.
        double[] Heights(double[] values) =>
            [
                .. Extent
                    .Drawn(values, panel.LogY)
                    .Select(
                        (y, i) =>
                            panel.LogY && !double.IsNaN(values[i]) && !(y > extent.Bottom - 1) ? extent.Bottom - 1 : y
                    ),
            ];
        var (x, y, colour) = (Extent.Drawn(series.X, panel.LogX), Heights(series.Y), ColourOf(series.Colour));
        if (!y.Any(double.IsFinite))
            return;
        if (series.Stroke == Stroke.Band)
        {
            var band = plot.Add.FillY(x, y, Heights(series.Upper));
            (band.FillColor, band.LineWidth, band.MarkerSize) = (colour.WithAlpha(0.2), 0, 0);
        }
        else if (series.Stroke == Stroke.Bars)
        {
            bool overlap = panel.Series.Count > 1 && panel.Categories is null;
            plot.Add.Bars((Bar[])[.. x.Zip(y, (at, height) => new Bar
                            {
                                Position = at,
                                Value = height,
                                ValueBase = panel.LogY ? extent.Bottom - 1 : 0,
                                Size = Extent.BarWidth(series),
                                FillColor = colour.WithAlpha(overlap ? 0.55 : 0.9),
                                LineWidth = 0.5f,
                                LineColor = Colors.White,
                            })]);
        }
        else
        {
            var line = plot.Add.Scatter(x, y, colour);
            line.LineWidth = series.Stroke switch
            {
                Stroke.Points => 0,
                Stroke.Dashed or Stroke.Steps => 1.5f,
                _ => panel.Series.Count > 14 ? 1.3f : LineWidth * series.Weight,
            };
            line.MarkerSize =
                series.Stroke is Stroke.Points or Stroke.LineAndPoints || x.Length == 1
                    ? x.Length > 100
                        ? 4
                        : 7
                    : 0;
            line.LinePattern = series.Stroke switch
            {
                Stroke.Dashed => LinePattern.DenselyDashed,
                Stroke.Dotted => LinePattern.Dotted,
                _ => LinePattern.Solid,
            };
            line.ConnectStyle = series.Stroke == Stroke.Steps ? ConnectStyle.StepHorizontal : ConnectStyle.Straight;
        }
    }

    private static void PaintHeat(Plot plot, HeatMap heat, bool log, int across, int down)
    {
        var values = (double[,])heat.Values.Clone();
        for (int k = 0; log && k < values.Length; k++)
            values[k / heat.X.Length, k % heat.X.Length] = Extent.Drawn(
                [values[k / heat.X.Length, k % heat.X.Length]],
                log
            )[0];
        double[] finite = [.. values.Cast<double>().Where(double.IsFinite).DefaultIfEmpty()];
        var (low, high) = (
            finite.Min(),
            Math.Max(finite.Max(), finite.Min() + Math.Max(1e-9 * Math.Abs(finite.Min()), 1e-300))
        );

        var map = plot.Add.Heatmap(values);
        (map.FlipVertically, map.Colormap, map.ManualRange) = (
            true,
            new ScottPlot.Colormaps.Viridis(),
            new ScottPlot.Range(low, high)
        );
        var bar = plot.Add.ColorBar(map);
        bar.Axis.TickGenerator = Manual(log ? Ticks.Logarithmic(low, high, down) : Ticks.Linear(low, high, down));
        (bar.Axis.TickLabelStyle.FontName, bar.Axis.TickLabelStyle.FontSize, bar.Width, bar.MinimumSize) = (
            Typeface.Name,
            12,
            16,
            90
        );

        static NumericManual Cells(double[] axis, int most)
        {
            int stride = Enumerable
                .Range(Math.Max(1, (axis.Length - 2) / most + 1), 4)
                .OrderBy(each => (axis.Length - 1) % each)
                .First();
            return Manual(
                axis.Select((value, at) => ((double)at, Wording.Number(value, 3))).Where((_, at) => at % stride == 0)
            );
        }
        plot.HideGrid();
        plot.Axes.SetLimits(-0.5, heat.X.Length - 0.5, -0.5, heat.Y.Length - 0.5);
        (plot.Axes.Bottom.TickGenerator, plot.Axes.Left.TickGenerator) = (Cells(heat.X, across), Cells(heat.Y, down));
    }
}
