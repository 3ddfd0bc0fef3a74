using System.Globalization;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>Applies --where COLUMN=VALUE, whose value may also be a list A,B or a period FIRST..LAST.</summary>
internal static class RowFilter
{
    /// <summary>A filter that keeps no row is an error.</summary>
    public static DataSet Apply(DataSet data, string columnName, string value)
    {
        int column = data.Table.RequireColumn(columnName);
        var kept =
            column == data.TimeColumn && value.Split("..") is [var first, var last]
                ? KeepPeriod(data, first, last)
                : KeepValues(data, column, [value]);

        // A cell may itself hold a comma, so the value is a list only if no row has it whole.
        if (IsEmpty(kept))
            kept = KeepValues(data, column, value.Split(','));
        if (!IsEmpty(kept))
            return kept;

        var table = data.Table;
        throw table.File.Error(
            table.Header.Line,
            $"no row has '{value}' in column '{columnName}'",
            $"it holds {Wording.List(table.Rows.Select(row => row[column]).Distinct())}"
        );
    }

    /// <summary>Both ends are included, and an empty end sets no limit.</summary>
    private static DataSet KeepPeriod(DataSet data, string first, string last)
    {
        double from = first.Length == 0 ? double.NegativeInfinity : ParseTime(first, data.Settings.Origin);
        double to = last.Length == 0 ? double.PositiveInfinity : ParseTime(last, data.Settings.Origin);

        var timed = data.WithValuesIn(data.TimeColumn);
        double[] times = timed.ReadTimes();
        var linesInPeriod = new HashSet<int>();
        for (int row = 0; row < times.Length; row++)
        {
            if (times[row] >= from && times[row] <= to)
                linesInPeriod.Add(timed.Table.Rows[row].Line);
        }
        return data.WhereRows(row => linesInPeriod.Contains(row.Line));
    }

    private static double ParseTime(string text, DateOnly? origin)
    {
        var culture = CultureInfo.InvariantCulture;
        bool isDate = DateOnly.TryParseExact(text, "yyyy-MM-dd", culture, DateTimeStyles.None, out var date);
        if (isDate && origin is { } dayZero)
            return date.DayNumber - dayZero.DayNumber;
        if (NumberCells.Parse(text, '.') is { } number)
            return number;

        throw InputErrors.BadOption(
            $"'{text}' in --where is not a time of this model",
            "write a period as 0..30, or in a dated model as 2020-03-01..2020-04-30"
        );
    }

    /// <summary>Cells are compared as text. Only if none matches are they compared as numbers, so 1 finds 01.</summary>
    private static DataSet KeepValues(DataSet data, int column, string[] values)
    {
        var sameText = data.WhereRows(row => values.Any(value => IsSameText(row[column], value)));
        if (!IsEmpty(sameText))
            return sameText;
        return data.WhereRows(row => values.Any(value => IsSameNumber(row[column], value)));
    }

    private static bool IsSameText(string cell, string value) =>
        TableRow.ComparisonKey(cell) == TableRow.ComparisonKey(value);

    private static bool IsSameNumber(string cell, string value) =>
        NumberCells.Parse(value, '.') is { } number && NumberCells.Parse(cell, '.') == number;

    private static bool IsEmpty(DataSet data) => data.Table.Rows.Count == 0;
}
