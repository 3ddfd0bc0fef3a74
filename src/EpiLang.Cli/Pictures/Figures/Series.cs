namespace EpiLang.Cli.Pictures.Figures;

/// <summary>
/// A curve, a band, or a set of points or bars. The colour is 0xRRGGBB. A series with a label appears in the legend.
/// </summary>
internal sealed record Series(Stroke Stroke, int Colour, double[] X, double[] Y, string? Label = null)
{
    /// <summary>A series of one bar stands for a category. Categories are 1 apart, so this leaves a gap.</summary>
    private const double SingleBarWidth = 0.8;

    /// <summary>The upper edge of a band.</summary>
    public double[] Upper { get; init; } = [];

    /// <summary>The width of the line, as a multiple of the usual width.</summary>
    public float Weight { get; init; } = 1;

    /// <summary>The bars of a histogram are evenly spaced, and touch each other.</summary>
    public double BarWidth => X.Length > 1 ? X[1] - X[0] : SingleBarWidth;

    public bool HasMarkers => Stroke is Stroke.Points or Stroke.LineAndPoints;

    /// <summary>A series without data, which appears only in the legend.</summary>
    public static Series LegendKey(Stroke stroke, string label) => new(stroke, Palette.Grey, X: [], Y: [], label);
}

/// <summary>How a series is drawn.</summary>
internal enum Stroke
{
    Line,
    Dashed,
    Dotted,

    /// <summary>A line that holds each value until the next, as a stochastic run does.</summary>
    Steps,
    Points,
    LineAndPoints,

    /// <summary>The shaded area between Y and Upper.</summary>
    Band,
    Bars,

    /// <summary>The vertical line that marks an intervention. Only a legend key has this stroke.</summary>
    InterventionMark,
}
