using EpiLang.Cli.Pictures.Figures;
using ScottPlot;
using SkiaSharp;
using Palette = EpiLang.Cli.Pictures.Figures.Palette;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Turns one panel into a ScottPlot plot, ready to be rendered. Lengths are in points.</summary>
internal static class PanelPlot
{
    private const int GridColour = 0xEAEAEA;
    private const float LabelFontSize = 14;

    // The padding around the axes takes about this much of a panel, and a label must fit in the rest.
    private const float HorizontalPadding = 90;
    private const float VerticalPadding = 50;

    /// <summary>Moves an upright label of the y axis in from the panel's edge.</summary>
    private const float UprightLabelOffset = 6;

    private const string LogScaleNote = " (log scale)";

    // A static constructor runs before the first plot is made, so that plot already has the bundled font.
    static PanelPlot() => Fonts.FontResolvers.Insert(0, new BundledFontResolver());

    public static Plot Create(Panel panel, SKSize size)
    {
        var plot = CreateEmptyPlot();
        LabelAxes(plot, panel, size);

        var axes = new PlotAxes(plot, size);
        if (panel.HeatMap is { } heatMap)
            HeatMapPlotter.Add(plot, axes, heatMap, panel.IsLogY);
        else
            AddSeries(plot, axes, panel);
        return plot;
    }

    private static Plot CreateEmptyPlot()
    {
        var plot = new Plot();
        plot.Font.Set(Typeface.Name);
        plot.Grid.MajorLineColor = Rgb.ToScottPlot(GridColour);
        plot.Axes.Top.FrameLineStyle.Width = 0;
        plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Bottom.TickLabelStyle.FontSize = PlotAxes.TickFontSize;
        plot.Axes.Left.TickLabelStyle.FontSize = PlotAxes.TickFontSize;

        // The figure has one legend for all its panels.
        plot.Legend.IsVisible = false;
        return plot;
    }

    private static void LabelAxes(Plot plot, Panel panel, SKSize size)
    {
        // The title of a heat map names its values, so the note on their scale goes there.
        string scaleNote = panel.IsLogY ? LogScaleNote : "";
        string yLabel = panel.YLabel;
        string title = panel.Title ?? "";
        if (panel.HeatMap is null)
            yLabel += scaleNote;
        else if (panel.Title is not null)
            title += scaleNote;

        SetLabel(plot.Axes.Bottom.Label, panel.XLabel, size.Width - HorizontalPadding);
        SetLabel(plot.Axes.Left.Label, yLabel, size.Height - VerticalPadding);
        SetLabel(plot.Axes.Title.Label, title, size.Width - HorizontalPadding);

        // A single letter stands upright, because on its side an I would read as a dash.
        if (plot.Axes.Left.Label.Text.Length == 1)
        {
            plot.Axes.Left.Label.Rotation = 0;
            plot.Axes.Left.Label.OffsetX = UprightLabelOffset;
        }
    }

    private static void SetLabel(LabelStyle label, string text, float maxWidth)
    {
        label.Text = Typeface.Truncate(text, LabelFontSize, maxWidth);
        label.Bold = false;
        label.FontSize = LabelFontSize;
        label.FontName = Typeface.Name;
        label.ForeColor = Rgb.ToScottPlot(Palette.Ink);
    }

    private static void AddSeries(Plot plot, PlotAxes axes, Panel panel)
    {
        var extent = Extent.Of(panel);
        new SeriesPlotter(plot, panel, extent).AddAll();
        axes.FitSeries(panel, extent);
    }

    /// <summary>Gives ScottPlot the bundled font, whichever font it asks for.</summary>
    private sealed class BundledFontResolver : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Typeface.Face;

        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            Typeface.Face;
    }
}
