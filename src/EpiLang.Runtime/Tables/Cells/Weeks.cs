namespace EpiLang.Runtime.Tables.Cells;

/// <summary>The calendar of numbered weeks. Days are given as <see cref="DateOnly.DayNumber"/>.</summary>
internal static class Weeks
{
    public const int DaysPerWeek = 7;
    public const int MaxPerYear = 53;

    /// <summary>Week 1 is the first with four days in the new year, so it always holds this day of January.</summary>
    private const int DayOfJanuaryInFirstWeek = 4;

    /// <summary>The last day of a week, or null if the year has no such week.</summary>
    public static int? LastDayOf(this WeekNumbering numbering, int year, int week)
    {
        if (week < 1 || week > numbering.CountIn(year))
            return null;
        return numbering.LastDayOfFirstWeek(year) + (week - 1) * DaysPerWeek;
    }

    /// <summary>The last day of the week that holds a date.</summary>
    public static int LastDayOf(this WeekNumbering numbering, DateOnly date)
    {
        var lastWeekday = numbering == WeekNumbering.Iso ? DayOfWeek.Sunday : DayOfWeek.Saturday;
        int daysLeft = (lastWeekday - date.DayOfWeek + DaysPerWeek) % DaysPerWeek;
        return date.DayNumber + daysLeft;
    }

    /// <summary>The number of weeks in a year, which is 52 or 53.</summary>
    public static int CountIn(this WeekNumbering numbering, int year) =>
        (numbering.LastDayOfFirstWeek(year + 1) - numbering.LastDayOfFirstWeek(year)) / DaysPerWeek;

    private static int LastDayOfFirstWeek(this WeekNumbering numbering, int year) =>
        numbering.LastDayOf(new DateOnly(year, month: 1, DayOfJanuaryInFirstWeek));
}
