namespace EpiLang.Cli.Pictures.Figures;

/// <summary>The range that a panel shows. It is in axis units, which are logarithms on a logarithmic axis.</summary>
internal sealed record Extent(double Left, double Right, double Bottom, double Top)
{
    /// <summary>A fading epidemic falls through hundreds of decades, which would flatten everything else.</summary>
    private const double MaxDecades = 16;

    /// <summary>A logarithmic axis starts this far below the lowest bar, so that the bar has some height.</summary>
    private const double DecadesBelowBars = 0.3;

    /// <summary>The axis reaches this many bar widths past the centre of an outer bar, which leaves a gap.</summary>
    private const double BarReach = 0.7;

    /// <summary>A range this small beside its values is only rounding error, and is treated as one value.</summary>
    private const double MinRelativeRange = 1e-12;

    /// <summary>Such a range is widened by about one part in this many of its value.</summary>
    private const double WideningDivisor = 10;

    // These fractions of the range keep markers and curves clear of the frame.
    private const double SideMargin = 0.03;
    private const double TopMargin = 0.04;

    public static Extent Of(Panel panel)
    {
        var (left, right) = HorizontalLimits(panel);
        var (bottom, top) = VerticalLimits(panel);
        return new Extent(left, right, bottom, top);
    }

    /// <summary>A value that a logarithmic axis cannot show becomes NaN.</summary>
    public static double ToAxisUnits(double value, bool isLogarithmic)
    {
        if (!isLogarithmic)
            return value;
        return value > 0 ? Math.Log10(value) : double.NaN;
    }

    public static double[] ToAxisUnits(double[] values, bool isLogarithmic) =>
        isLogarithmic ? Array.ConvertAll(values, value => ToAxisUnits(value, isLogarithmic)) : values;

    /// <summary>The least and the greatest of the finite values. Both are zero if there are none.</summary>
    public static (double Min, double Max) FiniteRange(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        return finite.Length == 0 ? (0, 0) : (finite.Min(), finite.Max());
    }

    private static (double Left, double Right) HorizontalLimits(Panel panel)
    {
        var positions = panel.Series.SelectMany(series => PositionsToCover(series, panel.IsLogX));
        var (left, right) = FiniteRange(positions);
        if (IsSingleValue(left, right))
        {
            left -= 0.5;
            right = right + 0.5 + Math.Abs(right) / WideningDivisor;
        }

        bool hasMarkers = panel.Series.Any(series => series.HasMarkers);
        double margin = hasMarkers ? SideMargin * (right - left) : 0;
        return (left - margin, right + margin);
    }

    private static double[] PositionsToCover(Series series, bool isLogarithmic)
    {
        if (series.Stroke != Stroke.Bars)
            return ToAxisUnits(series.X, isLogarithmic);

        double reach = series.BarWidth * BarReach;
        return [series.X[0] - reach, series.X[^1] + reach];
    }

    private static (double Bottom, double Top) VerticalLimits(Panel panel)
    {
        var heights = panel.Series.SelectMany(series => ToAxisUnits([.. series.Y, .. series.Upper], panel.IsLogY));
        var (lowest, top) = FiniteRange(heights);
        bool hasBars = panel.Series.Any(series => series.Stroke == Stroke.Bars);

        double bottom = panel.IsLogY ? LogarithmicBottom(lowest, top, hasBars) : LinearBottom(lowest, top, hasBars);
        if (IsSingleValue(bottom, top))
            top = bottom + Math.Max(1, Math.Abs(bottom) / WideningDivisor);

        double topMargin = TopMargin * (top - bottom);
        bool hasBarsOnFrame = hasBars && (bottom == 0 || panel.IsLogY);
        double bottomMargin = hasBarsOnFrame ? 0 : topMargin / 2;
        return (bottom - bottomMargin, top + topMargin);
    }

    private static double LogarithmicBottom(double lowest, double highest, bool hasBars)
    {
        double bottom = hasBars ? lowest - DecadesBelowBars : lowest;
        return Math.Max(bottom, highest - MaxDecades);
    }

    /// <summary>A linear axis starts at zero, unless that would squeeze the curves into its upper half.</summary>
    private static double LinearBottom(double lowest, double highest, bool hasBars)
    {
        bool reachesLowerHalf = lowest < highest / 2;
        bool isConstant = lowest == highest;
        bool startsAtZero = lowest > 0 && (hasBars || reachesLowerHalf || isConstant);
        return startsAtZero ? 0 : lowest;
    }

    private static bool IsSingleValue(double low, double high) => high - low <= MinRelativeRange * Math.Abs(high);
}
