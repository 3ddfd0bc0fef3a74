using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>Recognises a table that has a column for each date, week, month or year.</summary>
internal static class TimesInHeader
{
    /// <summary>
    /// Years and spellings such as 202003 are numbers too, so it takes more of them to make a header.
    /// </summary>
    private const int MinPlainNumbers = 3;

    /// <summary>The position among the file's first rows of a header of times, or null if there is none.</summary>
    /// <param name="file">The table.</param>
    /// <param name="names">The names that an ordinary header would hold.</param>
    public static int? FindHeaderIndex(TableFile file, IReadOnlyList<string> names)
    {
        // Below a header with one of the names, a row with several dates is a row of data.
        bool hasName = SheetChooser.HasColumn(names)(file);
        int lastIndex = hasName ? HeaderFinder.FindIndex(file, names) : HeaderFinder.MaxRowsSearched;
        for (int index = 0; index <= lastIndex && index + 1 < file.FirstRows.Count; index++)
        {
            if (IsHeaderOfTimes(file.FirstRows[index], file.FirstRows[index + 1]))
                return index;
        }
        return null;
    }

    /// <summary>The positions of the headings that are times.</summary>
    public static List<int> ColumnsOfTimes(TableRow header) =>
        [.. Enumerable.Range(0, header.Cells.Length).Where(column => IsTime(TimeOf(header[column])))];

    /// <summary>R turns the heading 1/22/20 into X1.22.20.</summary>
    public static string TimeOf(string heading) =>
        heading is ['X', >= '0' and <= '9', ..] ? heading[1..].Replace('.', '/') : heading;

    private static bool IsHeaderOfTimes(TableRow row, TableRow next)
    {
        var columns = ColumnsOfTimes(row);
        bool arePlainNumbers = columns.TrueForAll(column => NumberCells.LooksNumeric(row[column]));
        if (columns.Count < (arePlainNumbers ? MinPlainNumbers : 2) || (arePlainNumbers && !CountUpByOne(row, columns)))
            return false;

        // A table with times down a column has an ordinary header, even if it names some columns by dates.
        bool nextRowHasTime = next.Cells.Any(cell => !NumberCells.LooksNumeric(cell) && IsTime(cell));
        bool nextRowHasNumbers = columns.Exists(column => NumberCells.LooksNumeric(next[column]));
        bool nextRowIsBlank = columns.TrueForAll(column => TableRow.IsMissing(next[column])) && columns.Count > 2;
        return !nextRowHasTime && (nextRowHasNumbers || nextRowIsBlank);
    }

    private static bool CountUpByOne(TableRow row, List<int> columns)
    {
        double?[] numbers = [.. columns.Select(column => NumberCells.Parse(row[column], '.'))];
        int stepsOfOne = numbers.Skip(1).Where((number, k) => number == numbers[k] + 1).Count();
        return 2 * stepsOfOne > numbers.Length;
    }

    private static bool IsTime(string cell) =>
        cell.Any(char.IsAsciiDigit)
        && (DateCells.IsDate(cell) || PeriodCells.Parse(cell) is not null || PeriodCells.ParseYear(cell) is not null);
}
