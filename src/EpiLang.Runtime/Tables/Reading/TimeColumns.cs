using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Finds the column of times in a table, and turns its numbers or dates into the model's time.</summary>
internal static class TimeColumns
{
    /// <summary>A column holds dates if most of its first cells do. The others are checked when it is read.</summary>
    private const int RowsSampledForDates = 20;

    /// <summary>
    /// Spreadsheets store a date as the days since 1900, and this is a day in 1941. Times that all lie above it are
    /// more likely such serial numbers than days since the model's start.
    /// </summary>
    private const double MinSerialDate = 15_000;

    /// <summary>The usual headings in several languages, as <see cref="TableRow.ComparisonKey"/> gives them.</summary>
    private static readonly string[] TimeHeadings =
    [
        "T",
        "TIME",
        "DATE",
        "DAY",
        "DAYS",
        "JOUR",
        "DATA",
        "DATUM",
        "FECHA",
        "DATETIME",
        "TIMESTAMP",
        "TEMPS",
        "GIORNO",
        "TAG",
        "DIA",
    ];

    /// <summary>The position of the column of times. The remedy is offered if there is none, or several.</summary>
    public static int FindTimeColumn(this HeaderedTable table, bool modelHasDates, string remedy)
    {
        var header = table.Header;
        var candidates = Array.Find(CandidatesBestFirst(table, modelHasDates), columns => columns.Count > 0);
        if (candidates is null)
            throw table.File.Error(header.Line, "no column holds dates or is named t, time, day or date", remedy);

        if (candidates.Count > 1)
        {
            string headings = Wording.List(candidates.Select(column => $"'{header[column]}'"));
            throw table.File.Error(header.Line, $"{headings} could each be the time", remedy);
        }
        return candidates[0];
    }

    /// <summary>The model's time for each row: the number itself, or the days from the origin to the date.</summary>
    /// <param name="table">The rows to read.</param>
    /// <param name="column">The position of the column of times.</param>
    /// <param name="origin">The date of t = 0, in a model that has dates.</param>
    /// <param name="order">The order of day and month, or null to infer it from the column.</param>
    /// <param name="orderRemedy">The advice to give if that order stays unclear.</param>
    public static double[] ReadTimes(
        this HeaderedTable table,
        int column,
        DateOnly? origin,
        DateOrder? order,
        string orderRemedy
    )
    {
        if (table.Rows.Count == 0)
        {
            throw table.File.Error(
                table.Header.Line,
                $"column '{table.Header[column]}' holds no times",
                "fill them in, or name another column with --time COLUMN"
            );
        }

        if (table.Rows.Find(row => TableRow.IsMissing(row[column])) is { } withoutTime)
        {
            throw table.File.Error(
                withoutTime.Line,
                $"this row has no time in column '{table.Header[column]}'",
                "fill it in, or remove the row"
            );
        }

        if (!HoldsDates(table, column))
            return ReadNumericTimes(table, column, modelHasDates: origin is not null);

        if (origin is not { } start)
        {
            throw table.File.Error(
                table.Rows[0].Line,
                $"column '{table.Header[column]}' holds dates, but the model does not say on which date it starts",
                "add a start, as in 'simulate from = 2020-03-01'"
            );
        }
        return ReadDaysSince(start, table, column, order ?? table.InferDateOrder(column), orderRemedy);
    }

    /// <summary>
    /// The order of day and month in which more of the column's dates can be read, or null if it makes no difference.
    /// One "13/01/2020" shows that "01/02/2020" is in February.
    /// </summary>
    public static DateOrder? InferDateOrder(this HeaderedTable table, int column)
    {
        var cells = table.Rows.Select(row => row[column]).Distinct().ToList();
        int dayFirstCount = cells.Count(cell => DateCells.IsDate(cell, DateOrder.DayFirst));
        int monthFirstCount = cells.Count(cell => DateCells.IsDate(cell, DateOrder.MonthFirst));

        if (dayFirstCount == monthFirstCount)
            return null;
        return dayFirstCount > monthFirstCount ? DateOrder.DayFirst : DateOrder.MonthFirst;
    }

    /// <summary>
    /// Groups of columns that could be the time. Of "day,date,cases", a model with dates takes "date", and a model
    /// without them takes "day".
    /// </summary>
    private static List<int>[] CandidatesBestFirst(HeaderedTable table, bool modelHasDates)
    {
        var named = table.Columns.Where(column => HasTimeHeading(table, column)).ToList();
        var dated = table.Columns.Where(column => IsDateColumn(table, column)).ToList();
        if (!modelHasDates)
        {
            var namedWithoutDates = named.FindAll(column => !dated.Contains(column));
            return [namedWithoutDates, dated];
        }

        var datedAndNamed = dated.FindAll(named.Contains);
        var datedWithAnyHeading = dated.FindAll(column => table.Header[column].Length > 0);
        return [datedAndNamed, datedWithAnyHeading, named, dated];
    }

    private static bool HasTimeHeading(HeaderedTable table, int column) =>
        TimeHeadings.Contains(TableRow.ComparisonKey(table.Header[column]));

    /// <summary>Cells like 20200301 may as well be counts, so they need a heading that says they are times.</summary>
    private static bool IsDateColumn(HeaderedTable table, int column)
    {
        if (!HoldsDates(table, column))
            return false;

        bool holdsOnlyDigits = table.Rows.TrueForAll(row => row[column].All(char.IsAsciiDigit));
        return !holdsOnlyDigits || HasTimeHeading(table, column);
    }

    private static bool HoldsDates(HeaderedTable table, int column)
    {
        var sample = table.Rows.Take(RowsSampledForDates).Select(row => row[column]).ToList();
        int dateCount = sample.Count(cell =>
            DateCells.IsDate(cell, DateOrder.DayFirst) || DateCells.IsDate(cell, DateOrder.MonthFirst)
        );
        return 2 * dateCount > sample.Count;
    }

    private static double[] ReadNumericTimes(HeaderedTable table, int column, bool modelHasDates)
    {
        double[] times = table.Numbers(column);
        if (modelHasDates && times.Min() > MinSerialDate)
        {
            var firstRow = table.Rows[0];
            throw table.File.Error(
                firstRow.Line,
                $"'{firstRow[column]}' in column '{table.Header[column]}' "
                    + "looks like a spreadsheet's serial number for a date",
                "format the column as dates, and save it again"
            );
        }
        return times;
    }

    /// <summary>If the order of day and month is unknown, the dates are read both ways and must agree.</summary>
    private static double[] ReadDaysSince(
        DateOnly start,
        HeaderedTable table,
        int column,
        DateOrder? order,
        string orderRemedy
    )
    {
        var dates = table.Rows.ConvertAll(row => ReadDate(table, row, column, order ?? DateOrder.DayFirst, start.Year));

        var days = new double[dates.Count];
        for (int i = 0; i < days.Length; i++)
        {
            var row = table.Rows[i];
            bool isAmbiguous =
                order is null && DateCells.Parse(row[column], DateOrder.MonthFirst, start.Year) != dates[i];
            if (isAmbiguous)
            {
                throw table.File.Error(
                    row.Line,
                    $"'{row[column]}' in column '{table.Header[column]}' "
                        + "could have its day or its month first, and no other date settles it",
                    orderRemedy
                );
            }
            days[i] = dates[i].DayNumber - start.DayNumber;
        }
        return days;
    }

    private static DateOnly ReadDate(HeaderedTable table, TableRow row, int column, DateOrder order, int nearYear)
    {
        if (DateCells.Parse(row[column], order, nearYear) is { } date)
            return date;

        string cell = Wording.Shorten(row[column], TableFile.MaxQuotedCellLength);
        throw table.File.Error(
            row.Line,
            $"'{cell}' in column '{table.Header[column]}' is not a date like the others",
            "write dates as 2020-03-01"
        );
    }
}
