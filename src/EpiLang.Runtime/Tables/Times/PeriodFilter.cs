using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>
/// Keeps the rows of a period, and the last rows before it that have a value in each of some columns. Which those are
/// is known only at the end of the file, so a row that was kept may become outdated.
/// </summary>
internal sealed class PeriodFilter
{
    /// <summary>
    /// The last sum before the period may lack a part. Rows of this much earlier time, a month in days, show that.
    /// </summary>
    private const double TimeKeptForSums = 31;

    private readonly Period period;
    private readonly TimeReader times;
    private readonly List<int> baselineColumns;

    /// <summary>For each of those columns, the latest time before the period at which it has had a value.</summary>
    private readonly double[] baselineTimes;

    private PeriodFilter(Period period, TimeReader times, List<int> baselineColumns)
    {
        this.period = period;
        this.times = times;
        this.baselineColumns = baselineColumns;
        baselineTimes = new double[baselineColumns.Count];
    }

    /// <param name="table">The rows.</param>
    /// <param name="period">The times to keep.</param>
    /// <param name="times">Reads the rows' times.</param>
    /// <param name="baselineColumns">The columns whose last value before the period is needed too.</param>
    public static TableStream Apply(TableStream table, Period period, TimeReader times, List<int> baselineColumns)
    {
        if (period == Period.Always)
            return table;

        var filter = new PeriodFilter(period, times, baselineColumns);
        return table with { OpenRows = () => filter.StartPass(table), IsOutdated = filter.IsOutdated };
    }

    private FilteredCursor StartPass(TableStream table)
    {
        Array.Fill(baselineTimes, double.NegativeInfinity);
        return new FilteredCursor(table.OpenRows(), Keeps);
    }

    private bool Keeps(RowCursor row)
    {
        // A row whose time cannot be read is kept, so that it is reported.
        if (times.TryRead(row) is not { Time: var time })
            return true;
        if (time >= period.From)
            return time <= period.To;

        for (int k = 0; k < baselineTimes.Length; k++)
        {
            if (time > baselineTimes[k] && row[baselineColumns[k]].ContainsAnyInRange('0', '9'))
                baselineTimes[k] = time;
        }
        return IsBaseline(time);
    }

    private bool IsOutdated(TableRow row) =>
        times.TryRead(row) is { Time: var time } && time < period.From && !IsBaseline(time);

    private bool IsBaseline(double time)
    {
        double reach = times.Cells.Head.Query.AddsUp ? TimeKeptForSums : 0;
        foreach (double baseline in baselineTimes)
        {
            if (time <= baseline && time >= baseline - reach)
                return true;
        }
        return false;
    }
}
