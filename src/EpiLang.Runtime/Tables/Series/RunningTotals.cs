using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Turns a running total into its rises.</summary>
internal static class RunningTotals
{
    /// <summary>A week of daily rows.</summary>
    private const int MaxRowsInLapse = 7;

    private static readonly SkipReason Fall = new(
        "a fall in a running total",
        "a fall corrects earlier rows, which stay too high; correct those if it is large"
    );

    /// <summary>The first value is only a baseline. Each later one gives its rise since the last before it.</summary>
    public static List<Entry> Rises(DatedTable table, List<Entry> totals, string name)
    {
        var rises = new List<Entry>();
        var reported = totals.FindAll(entry => entry.HasValue);
        Entry? previous = null;
        foreach (var (k, total) in reported.Index())
        {
            if (previous is not null)
                rises.Add(RiseBetween(previous, total, table, name));
            if (previous is null || !IsLapse(previous, total, reported, k))
                previous = total;
        }
        return rises;
    }

    /// <summary>
    /// Whether a total collapses and soon comes back, as when 0 is written for a missing report. The rise that follows
    /// is then measured from before the lapse.
    /// </summary>
    private static bool IsLapse(Entry previous, Entry total, List<Entry> reported, int position) =>
        total.Value < previous.Value / 2
        && reported.Skip(position + 1).Take(MaxRowsInLapse).Any(later => later.Value >= previous.Value);

    private static Entry RiseBetween(Entry previous, Entry total, DatedTable table, string name)
    {
        var when = new RowTime(total.Time, Since: previous.Time);
        var rise = new Entry(when, total.Value - previous.Value, total.Row) { PreviousTime = previous.Time };
        if (rise.Value >= 0)
            return rise;

        if (table.IsInUse(total.Time))
        {
            string values = $"from {Wording.Number(previous.Value)} to {Wording.Number(total.Value)}";
            table.Skipped.Add(Fall, total.Row.Line, $"'{name}' {values} at {table.Describe(total.Time)}");
        }
        return rise.WithoutValue();
    }
}
