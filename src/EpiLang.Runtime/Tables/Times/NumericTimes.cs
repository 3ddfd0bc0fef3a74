using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>Refuses times that are numbers, yet cannot be the model's own time.</summary>
internal static class NumericTimes
{
    /// <summary>
    /// Spreadsheets store a date as the days since 1900, and this is a day in 1941. Times that all lie above it are
    /// more likely such serial numbers than days since the model's start.
    /// </summary>
    private const double MinSerialDate = 15_000;

    private const string CalendarModel = "start the model on a date, with its rates per day";

    public static void Check(HeaderedTable table, TimeReader times, List<DatedRow> rows)
    {
        if (rows.Count == 0)
            return;

        if (times.Origin is not null && rows.TrueForAll(row => row.When.Time > MinSerialDate))
        {
            throw table.File.Error(
                rows[0].Row.Line,
                $"{times.Cells.Quote(times.Cells.TextOf(rows[0].Row))} "
                    + "looks like a spreadsheet's serial number for a date",
                "format the column as dates, and save it again"
            );
        }

        CheckYearAndWeek(table, times.Cells, rows);
        CheckWeeksGoOn(table, times.Cells, rows);
    }

    /// <summary>As numbers, 201852 and 201901 are 49 apart.</summary>
    private static void CheckYearAndWeek(HeaderedTable table, TimeCells cells, List<DatedRow> rows)
    {
        PeriodOfYear? PeriodOf(DatedRow row) =>
            PeriodCells.Parse(cells.TextOf(row.Row)) is { Number: >= 1 and <= Weeks.MaxPerYear } period ? period : null;

        if (!rows.TrueForAll(row => PeriodOf(row) is not null))
            return;
        if (rows.Find(row => PeriodOf(row)?.Year != PeriodOf(rows[0])?.Year) is not { } inOtherYear)
            return;

        throw table.File.Error(
            inOtherYear.Row.Line,
            $"{cells.Quote(cells.TextOf(inOtherYear.Row))} looks like a year and a week or a month, "
                + "which as a number leaps ahead at each new year",
            $"{CalendarModel}; for weeks add {TimeColumns.SpellWeeks(table.Query)}"
        );
    }

    /// <summary>
    /// A winter's weeks run from 40 to 52 and on from 1, which as numbers puts its end before its start.
    /// </summary>
    private static void CheckWeeksGoOn(HeaderedTable table, TimeCells cells, List<DatedRow> rows)
    {
        bool namesPeriod = Vocabulary.NamesWeek(cells.Name) || Vocabulary.NamesMonth(cells.Name);
        if (!namesPeriod || rows.Exists(row => row.When.Time > Weeks.MaxPerYear))
            return;

        int[] parts = TimeColumns.FindByHeadings(table);
        bool hasYears = parts.Length > 1;
        var restart = hasYears
            ? FindRestartInLaterYear(rows, yearColumn: parts[0])
            : FindRestartInOrder(rows, cells.Name);
        if (restart is null)
            return;

        string remedy = hasYears
            ? $"{CalendarModel}, and use {TimeColumns.Spell(table, parts)}"
            : "number them on through the new year, as 52, 53, 54; or add a column of years, and name both as the time";
        string problem =
            $"{cells.Quote(cells.TextOf(restart.Row))} starts a new year, and so would come before the old";
        throw table.File.Error(restart.Row.Line, problem, remedy);
    }

    private static DatedRow? FindRestartInLaterYear(List<DatedRow> rows, int yearColumn)
    {
        int? YearOf(DatedRow row) => PeriodCells.ParseYear(row.Row[yearColumn]);

        int? firstYear = rows.Min(YearOf);
        double endOfFirstYear = rows.Where(row => YearOf(row) == firstYear).Max(row => row.When.Time);
        return rows.Find(row => YearOf(row) > firstYear && row.When.Time <= endOfFirstYear);
    }

    /// <summary>A table that starts at 1 may list one series after another, and is then not suspected.</summary>
    private static DatedRow? FindRestartInOrder(List<DatedRow> rows, string heading)
    {
        int lastOfYear = Vocabulary.NamesWeek(heading) ? Weeks.MaxPerYear - 1 : PeriodCells.MonthsPerYear;
        for (int k = 1; k < rows.Count && rows[0].When.Time > 1; k++)
        {
            if (rows[k].When.Time == 1 && rows[k - 1].When.Time - lastOfYear is 0 or 1)
                return rows[k];
        }
        return null;
    }
}
