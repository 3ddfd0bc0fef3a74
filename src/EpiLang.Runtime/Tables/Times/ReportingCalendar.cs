using EpiLang.Runtime.Tables.Cells;
using static EpiLang.Runtime.Tables.Cells.Weeks;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>Places days, weeks, months and years on the time axis of a dated model.</summary>
/// <param name="Origin">The date of t = 0.</param>
/// <param name="Weeks">How the table's weeks are numbered.</param>
internal sealed record ReportingCalendar(DateOnly Origin, WeekNumbering Weeks)
{
    /// <summary>The day, the week, the month or the year that holds a date.</summary>
    public RowTime PeriodHolding(DateOnly date, TimeUnit unit)
    {
        int daysInMonth = DateTime.DaysInMonth(date.Year, date.Month);
        int daysInYear = new DateOnly(date.Year, PeriodCells.MonthsPerYear, day: 31).DayOfYear;
        return unit switch
        {
            TimeUnit.Week => PeriodEndingOn(Weeks.LastDayOf(date), DaysPerWeek),
            TimeUnit.Month => PeriodEndingOn(date.DayNumber - date.Day + daysInMonth, daysInMonth),
            TimeUnit.Year => PeriodEndingOn(date.DayNumber - date.DayOfYear + daysInYear, daysInYear),
            _ => new RowTime(date.DayNumber - Origin.DayNumber),
        };
    }

    /// <summary>
    /// A numbered week or month, or null if its year has none of that number or it is spelled as the other.
    /// </summary>
    public RowTime? TimeOf(PeriodOfYear period, TimeUnit unit)
    {
        if (unit == TimeUnit.Week)
        {
            bool isMonth = period.Spelling is PeriodSpelling.Month or PeriodSpelling.MonthWithShortYear;
            int? lastDay = isMonth ? null : Weeks.LastDayOf(period.Year, period.Number);
            return lastDay is { } day ? PeriodEndingOn(day, DaysPerWeek) : null;
        }

        bool isWeek = period.Spelling is PeriodSpelling.IsoWeek or PeriodSpelling.Week;
        if (isWeek || period.Number is < 1 or > PeriodCells.MonthsPerYear)
            return null;
        return PeriodHolding(new DateOnly(period.Year, period.Number, day: 1), TimeUnit.Month);
    }

    private RowTime PeriodEndingOn(int lastDay, int length)
    {
        int time = lastDay - Origin.DayNumber;
        return new RowTime(time, Since: time - length);
    }
}
