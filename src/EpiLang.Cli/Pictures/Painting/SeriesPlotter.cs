using EpiLang.Cli.Pictures.Figures;
using ScottPlot;
using ScottPlot.DataSources;
using ScottPlot.Plottables;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Adds a panel's curves, bands, bars and marks to a plot. Widths and sizes are in points.</summary>
internal sealed class SeriesPlotter(Plot plot, Panel panel, Extent extent)
{
    private const int MarkColour = 0x828282;
    private const float MarkWidth = 1;

    private const float LineWidth = 2.2f;
    private const float ThinLineWidth = 1.5f;

    // Many curves are drawn thinner, and many markers smaller, so that they do not hide each other.
    private const int MaxSeriesAtFullWidth = 14;
    private const float CrowdedLineWidth = 1.3f;
    private const int MaxMarkersAtFullSize = 100;
    private const float MarkerSize = 7;
    private const float CrowdedMarkerSize = 4;

    private const double BandOpacity = 0.2;
    private const double BarOpacity = 0.9;
    private const double OverlappingBarOpacity = 0.55;
    private const float BarOutlineWidth = 0.5f;

    /// <summary>A height that is out of sight, one decade under a logarithmic axis.</summary>
    private double BelowLogAxis => extent.Bottom - 1;

    public void AddAll()
    {
        foreach (double time in panel.InterventionTimes)
            plot.Add.VerticalLine(time, MarkWidth, Rgb.ToScottPlot(MarkColour), LinePattern.Dotted);
        foreach (var series in panel.Series)
            Add(series);
    }

    private void Add(Series series)
    {
        double[] x = Extent.ToAxisUnits(series.X, panel.IsLogX);
        double[] y = Array.ConvertAll(series.Y, HeightOf);
        if (!y.Any(double.IsFinite))
            return;

        if (series.Stroke == Stroke.Band)
            AddBand(series, x, y);
        else if (series.Stroke == Stroke.Bars)
            AddBars(series, x, y);
        else
            AddCurve(series, x, y);
    }

    /// <summary>
    /// A value too small for a logarithmic axis, such as zero, makes the curve run off the bottom of the panel.
    /// A missing value stays NaN, and leaves a gap.
    /// </summary>
    private double HeightOf(double value)
    {
        if (!panel.IsLogY || double.IsNaN(value))
            return value;

        double height = Extent.ToAxisUnits(value, isLogarithmic: true);
        return height > BelowLogAxis ? height : BelowLogAxis;
    }

    private void AddBand(Series series, double[] x, double[] lowerEdge)
    {
        double[] upperEdge = Array.ConvertAll(series.Upper, HeightOf);
        var band = plot.Add.FillY(x, lowerEdge, upperEdge);
        band.FillColor = Rgb.ToScottPlot(series.Colour).WithAlpha(BandOpacity);
        band.LineWidth = 0;
        band.MarkerSize = 0;
    }

    private void AddBars(Series series, double[] x, double[] y)
    {
        // Histograms lie over each other, whereas each category has a place of its own.
        bool isOverlapping = panel.Series.Count > 1 && panel.Categories is null;
        var fill = Rgb.ToScottPlot(series.Colour).WithAlpha(isOverlapping ? OverlappingBarOpacity : BarOpacity);

        Bar CreateBar(double position, double height) =>
            new()
            {
                Position = position,
                Value = height,
                ValueBase = panel.IsLogY ? BelowLogAxis : 0,
                Size = series.BarWidth,
                FillColor = fill,
                LineWidth = BarOutlineWidth,
                LineColor = Colors.White,
            };

        Bar[] bars = [.. x.Zip(y, CreateBar)];
        plot.Add.Bars(bars);
    }

    private void AddCurve(Series series, double[] x, double[] y)
    {
        var curve = new Curve(x, y) { Color = Rgb.ToScottPlot(series.Colour) };
        curve.LineWidth = LineWidthOf(series);
        curve.MarkerSize = MarkerSizeOf(series);
        curve.LinePattern = x.Length == 1 ? LinePattern.Solid : PatternOf(series.Stroke);
        curve.ConnectStyle = series.Stroke == Stroke.Steps ? ConnectStyle.StepHorizontal : ConnectStyle.Straight;
        plot.Add.Plottable(curve);
    }

    private float LineWidthOf(Series series) =>
        series.Stroke switch
        {
            Stroke.Points => 0,
            Stroke.Dashed or Stroke.Steps => ThinLineWidth,
            _ when panel.Series.Count > MaxSeriesAtFullWidth => CrowdedLineWidth,
            _ => LineWidth * series.Weight,
        };

    private static float MarkerSizeOf(Series series)
    {
        // A line through a single point would show nothing, so that point gets a marker too.
        bool needsMarkers = series.HasMarkers || series.X.Length == 1;
        if (!needsMarkers)
            return 0;
        return series.X.Length > MaxMarkersAtFullSize ? CrowdedMarkerSize : MarkerSize;
    }

    private static LinePattern PatternOf(Stroke stroke) =>
        stroke switch
        {
            Stroke.Dashed => LinePattern.DenselyDashed,
            Stroke.Dotted => LinePattern.Dotted,
            _ => LinePattern.Solid,
        };

    /// <summary>
    /// ScottPlot leaves the dashes of one line in the paint that the next markers use. They would not show, but Skia
    /// would complain of them on the standard error while it writes an SVG.
    /// </summary>
    private sealed class Curve(double[] x, double[] y) : Scatter(new ScatterSourceDoubleArray(x, y))
    {
        public override void Render(RenderPack rp)
        {
            // The property is not declared nullable, but null is how Skia means a solid line.
            rp.Paint.SKPathEffect = null!;
            base.Render(rp);
        }
    }
}
