using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Series;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>
/// Infers the time that each value of a series covers, which is the window of an incidence that names none. Gaps are
/// compared in single precision, so that rounding does not tell equal ones apart.
/// </summary>
internal static class ReportingInterval
{
    /// <summary>Gaps of some kind are common if they make up more than this share.</summary>
    public const double CommonShare = 0.25;

    /// <summary>With more rows than this to a value, as for weekly reports in a daily file, the rows mislead.</summary>
    private const double MaxRowsPerValue = 3;

    /// <summary>How near a whole number the ratio of two gaps must be, for one to divide the other.</summary>
    private const double DivisorTolerance = 1e-5;

    public static Spacing Infer(List<Entry>[] strata, RunSettings settings)
    {
        var reports = strata.SelectMany(series => series).ToList();
        var values = reports.FindAll(entry => entry.HasValue && entry.Time >= settings.From);
        double longestGap = reports.Max(entry => entry.Time - entry.PreviousTime) ?? double.PositiveInfinity;

        double[] statedSpans = [.. values.Select(entry => entry.Time - entry.When.Since).OfType<double>()];
        if (statedSpans.Length > 0)
        {
            var commonest = statedSpans.GroupBy(span => (float)span).OrderByDescending(spans => spans.Count()).First();
            return new Spacing(commonest.First(), longestGap, IsStated: true);
        }

        // A row whose cell is marked NA has no value, yet it shows that a report was due.
        double interval = UsualSpacing(values.Select(entry => entry.Time)) ?? settings.Every;
        if (
            UsualSpacing(reports.Select(entry => entry.Time)) is { } rowSpacing
            && MaxRowsPerValue * rowSpacing >= interval
        )
        {
            interval = rowSpacing;
        }
        return new Spacing(interval, longestGap, IsStated: false);
    }

    public static List<double> GapsBetween(double[] sortedTimes)
    {
        var gaps = new List<double>();
        for (int k = 1; k < sortedTimes.Length; k++)
            gaps.Add(sortedTimes[k] - sortedTimes[k - 1]);
        return gaps;
    }

    /// <summary>
    /// The most common gap between times, or a shorter one that divides it and is common too. So missing weeks do not
    /// count, even when they are many. It is null for fewer than two times.
    /// </summary>
    private static double? UsualSpacing(IEnumerable<double> times)
    {
        var gaps = GapsBetween([.. times.Distinct().Order()]);
        var groups = gaps.GroupBy(gap => (float)gap).OrderBy(group => group.Key).ToList();
        var commonest = groups.MaxBy(group => group.Count());
        if (commonest is null)
            return null;

        foreach (var shorter in groups.TakeWhile(group => group != commonest))
        {
            bool isCommon = shorter.Count() > CommonShare * gaps.Count;
            bool divides = Math.Abs(Math.IEEERemainder(commonest.Key / shorter.Key, 1)) < DivisorTolerance;
            if (isCommon && divides)
                return shorter.First();
        }
        return commonest.First();
    }
}

/// <summary>How the values of a quantity lie in time.</summary>
/// <param name="Interval">The time that most of them cover.</param>
/// <param name="LongestGap">The longest time between two reports, which is infinite if there is only one.</param>
/// <param name="IsStated">
/// Whether each value has a span of its own, as a week or a rise has, so that nothing is inferred.
/// </param>
internal sealed record Spacing(double Interval, double LongestGap, bool IsStated)
{
    public bool IsInterval(double time) => (float)time == (float)Interval;

    public bool IsUneven(List<DataPoint> series)
    {
        int unusualGaps = 0;
        for (int k = 1; k < series.Count; k++)
        {
            if (!IsInterval(series[k].Time - series[k - 1].Time))
                unusualGaps++;
        }
        return unusualGaps > ReportingInterval.CommonShare * series.Count;
    }
}
