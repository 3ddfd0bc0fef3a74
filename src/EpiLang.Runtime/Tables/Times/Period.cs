using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>The times that a --where on the time keeps, in the model's time. Both ends are included.</summary>
internal sealed record Period(double From, double To)
{
    public static readonly Period Always = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// Whether a condition is on the time. It names the time's column, or else 'date' or 't' where there is no such
    /// column, as for YEAR,WEEK. A list of times is left to be matched like any other list.
    /// </summary>
    /// <param name="condition">The condition.</param>
    /// <param name="head">The table.</param>
    /// <param name="timeColumns">Its columns of times, or none if they are in the header.</param>
    public static bool IsStatedBy(Condition condition, HeaderedTable head, int[] timeColumns)
    {
        if (head.FindColumn(condition.Column) is not { } column)
            return TableRow.ComparisonKey(condition.Column) is "DATE" or "T";

        bool isOneTime = condition.Value.Length > 0 && !condition.Value.Contains(',');
        return timeColumns is [var only]
            && column == only
            && (isOneTime || condition.Value.Contains(Condition.RangeMark));
    }

    /// <summary>The times that meet all the conditions.</summary>
    public static Period Of(List<Condition> conditions, TimeReader times)
    {
        var period = Always;
        foreach (var condition in conditions)
        {
            string[] ends = condition.Value.Split(Condition.RangeMark, count: 2, StringSplitOptions.TrimEntries);
            double from = ends[0].Length == 0 ? Always.From : SpanOf(ends[0], times).From;
            double to = ends[^1].Length == 0 ? Always.To : SpanOf(ends[^1], times).To;
            period = new Period(Math.Max(period.From, from), Math.Min(period.To, to));
        }
        return period;
    }

    public bool Contains(double time) => time >= From && time <= To;

    /// <summary>The times that one end stands for: a date, a number, or all the days of a week or a month.</summary>
    private static Period SpanOf(string text, TimeReader times)
    {
        var when = ReadEnd(text, times)
            ?? throw InputErrors.BadOption(
                $"'{text}' in {times.Cells.Head.Query.WhereName} is not a time of this model",
                "write a period as 0..30, or in a dated model as 2020-03-01..2020-04-30 or 2020-W10..2020-W20"
            );
        double firstDay = when.Since is { } dayBefore ? dayBefore + 1 : when.Time;
        return new Period(firstDay, when.Time);
    }

    private static RowTime? ReadEnd(string text, TimeReader times)
    {
        bool hasDates = times.Origin is not null;
        if (hasDates && DateCells.ParseIso(text) is { } date)
            return times.Calendar.PeriodHolding(date, TimeUnit.Day);
        if (times.Unit != TimeUnit.Number && times.TryRead(text) is { } asInTable)
            return asInTable;
        if (NumberCells.Parse(text, '.') is { } number)
            return new RowTime(number);
        if (!hasDates || PeriodCells.Parse(text) is not { } period)
            return null;

        bool isWeek = period.Spelling is PeriodSpelling.IsoWeek or PeriodSpelling.Week;
        return times.Calendar.TimeOf(period, isWeek ? TimeUnit.Week : TimeUnit.Month);
    }
}
