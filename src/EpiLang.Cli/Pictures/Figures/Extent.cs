namespace EpiLang.Cli.Pictures.Figures;

/// <summary>The range that a panel shows, in drawn units: logarithms on a logarithmic axis.</summary>
internal sealed record Extent(double Left, double Right, double Bottom, double Top)
{
    // A fading epidemic falls through hundreds of decades, which would flatten everything else.
    private const double MostDecades = 16;

    public static double[] Drawn(double[] values, bool log) =>
        log ? Array.ConvertAll(values, value => value > 0 ? Math.Log10(value) : double.NaN) : values;

    public static double BarWidth(Series series) => series.X.Length > 1 ? series.X[1] - series.X[0] : 0.8;

    public static Extent Of(Panel panel)
    {
        double[] x =
        [
            .. panel
                .Series.SelectMany(series =>
                    series.Stroke == Stroke.Bars
                        ? [series.X[0] - BarWidth(series) * 0.7, series.X[^1] + BarWidth(series) * 0.7]
                        : Drawn(series.X, panel.LogX)
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty(),
        ];
        double[] y =
        [
            .. panel
                .Series.SelectMany(series => Drawn([.. series.Y, .. series.Upper], panel.LogY))
                .Where(double.IsFinite)
                .DefaultIfEmpty(),
        ];
        var (left, right, bottom, top) = (x.Min(), x.Max(), y.Min(), y.Max());
        bool bars = panel.Series.Any(series => series.Stroke == Stroke.Bars);
        if (panel.LogY)
            bottom = Math.Max(bottom - (bars ? 0.3 : 0), top - MostDecades);
        else if (bottom > 0 && (bars || bottom < top / 2 || bottom == top))
            bottom = 0;
        if (top - bottom <= 1e-12 * Math.Abs(top))
            top = bottom + Math.Max(1, Math.Abs(bottom) / 10);
        if (right - left <= 1e-12 * Math.Abs(right))
            (left, right) = (left - 0.5, right + 0.5 + Math.Abs(right) / 10);
        double side = panel.Series.Any(series => series.Stroke is Stroke.Points or Stroke.LineAndPoints)
                ? 0.03 * (right - left)
                : 0,
            margin = 0.04 * (top - bottom);
        return new(
            left - side,
            right + side,
            bars && (bottom == 0 || panel.LogY) ? bottom : bottom - margin / 2,
            top + margin
        );
    }
}
