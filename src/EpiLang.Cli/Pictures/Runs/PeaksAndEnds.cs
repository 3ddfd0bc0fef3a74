using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// The median of a point's runs, and the values that 5% and 95% of them lie below. All are NaN if every run failed.
/// </summary>
internal sealed record Spread(double Median, double Low, double High);

/// <summary>The peak, its time and the final value of a plot's quantities, for the tables beside a figure.</summary>
internal sealed class PeaksAndEnds(RunPlot plot)
{
    private const int TimeDigits = 4;

    private readonly TableView peaks = plot.AddView(Table.Peaks);
    private readonly TableView ends = plot.AddView(Table.Final);

    public Spread Peak(Quantity quantity, int point) => SpreadOf(peaks.Outcomes(quantity.PeakColumn, point));

    public Spread Final(Quantity quantity, int point) => SpreadOf(ends.Outcomes(quantity.Column, point));

    /// <summary>The median time of the peak, as a date if the model has dates.</summary>
    public string PeakTimeText(Quantity quantity, int point)
    {
        double t = SpreadOf(peaks.Outcomes(quantity.PeakTimeColumn, point)).Median;
        return plot.Outline.Origin is { } origin && double.IsFinite(t)
            ? Spelling.DateText(origin, t)
            : Text(t, TimeDigits);
    }

    public static string Text(double value, int digits) =>
        double.IsNaN(value) ? "failed" : Wording.Number(value, digits);

    private static Spread SpreadOf(double[] values)
    {
        Array.Sort(values);
        return new Spread(Median: Quantile(values, 0.5), Low: Quantile(values, 0.05), High: Quantile(values, 0.95));
    }

    /// <summary>Interpolated between order statistics, as in the stats table.</summary>
    private static double Quantile(double[] sorted, double probability)
    {
        if (sorted.Length == 0)
            return double.NaN;

        double rank = probability * (sorted.Length - 1);
        int below = (int)rank;
        int above = Math.Min(below + 1, sorted.Length - 1);
        return sorted[below] + (rank - below) * (sorted[above] - sorted[below]);
    }
}
