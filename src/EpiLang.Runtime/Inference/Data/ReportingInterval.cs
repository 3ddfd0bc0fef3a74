using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>
/// Infers the time that each value of a series covers, which is the window of an incidence that names none. Gaps are
/// compared in single precision, so that rounding does not tell equal ones apart.
/// </summary>
internal static class ReportingInterval
{
    /// <summary>Gaps of some kind are common if they make up more than this share.</summary>
    private const double CommonShare = 0.25;

    /// <summary>With more rows than this to a value, as for weekly reports in a daily file, the rows mislead.</summary>
    private const double MaxRowsPerValue = 3;

    /// <summary>How near a whole number the ratio of two gaps must be, for one to divide the other.</summary>
    private const double DivisorTolerance = 1e-5;

    /// <summary>Adds a warning where the spacing is so uneven that the interval is in doubt.</summary>
    public static double Infer(DataSet data, string name, List<DataPoint>[] strata, List<Diagnostic> warnings)
    {
        var times = strata.SelectMany(series => series).Select(datum => datum.Time);
        double interval = UsualSpacing(times) ?? data.Settings.Every;
        if (SpacingOfRows(data, name) is { } rowSpacing && MaxRowsPerValue * rowSpacing >= interval)
            interval = rowSpacing;

        if (Array.Exists(strata, series => IsUneven(series, interval)))
        {
            string problem =
                $"the values of '{name}' are unevenly spaced; "
                + $"each is taken as the incidence over {Wording.Number(interval)}";
            warnings.Add(data.Warning(problem, "say what each covers, as in incidence(infection, 7)"));
        }
        return interval;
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

    private static List<double> GapsBetween(double[] sortedTimes)
    {
        var gaps = new List<double>();
        for (int k = 1; k < sortedTimes.Length; k++)
            gaps.Add(sortedTimes[k] - sortedTimes[k - 1]);
        return gaps;
    }

    /// <summary>A row whose cell is marked NA has no value, yet it shows that a report was due.</summary>
    private static double? SpacingOfRows(DataSet data, string name)
    {
        if (data.Table.FindColumn(name) is not { } column)
            return null;

        var reports = data.WithValuesIn(data.TimeColumn).WhereRows(row => row[column].Length > 0);
        return UsualSpacing(reports.ReadTimes());
    }

    private static bool IsUneven(List<DataPoint> series, double interval)
    {
        int unusualGaps = 0;
        for (int k = 1; k < series.Count; k++)
        {
            double gap = series[k].Time - series[k - 1].Time;
            if ((float)gap != (float)interval)
                unusualGaps++;
        }
        return unusualGaps > CommonShare * series.Count;
    }
}
