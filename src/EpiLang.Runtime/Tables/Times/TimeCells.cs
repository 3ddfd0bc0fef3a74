using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>
/// The times of a table as text, before any filter, since one row anywhere may show how all are spelled. A time in
/// several columns is joined by spaces, as in "2020 10".
/// </summary>
internal sealed class TimeCells
{
    /// <summary>Bounds the memory for a table in which every row has a time of its own.</summary>
    private const int MaxRemembered = 50_000;

    private readonly TableStream table;
    private readonly int firstLine;

    public TimeCells(TableStream table, int[] columns)
    {
        this.table = table;
        Columns = columns;

        var rows = RowCursor.Rows(table.OpenRows).Where(row => !IsMissingIn(row) && !IsFootnote(row));
        SampleRows = [.. rows.Take(TableFile.FirstRowCount)];
        Sample = SampleRows.ConvertAll(TextOf);
        AreDates = 2 * Sample.Count(DateCells.IsDate) > Sample.Count;
        firstLine = SampleRows.Count > 0 ? SampleRows[0].Line : table.Head.Header.Line;
    }

    public HeaderedTable Head => table.Head;

    public int[] Columns { get; }

    /// <summary>The first rows that have a time.</summary>
    public List<TableRow> SampleRows { get; }

    /// <summary>The times of those rows.</summary>
    public List<string> Sample { get; }

    /// <summary>Whether the cells are dates, which a flag may still make stand for their weeks or months.</summary>
    public bool AreDates { get; }

    /// <summary>The heading, or the headings with commas between them.</summary>
    public string Name => string.Join(',', Columns.Select(column => Head.Header[column]));

    /// <summary>The first time and its column, for a message about them all.</summary>
    public string FirstQuoted => Quote(Sample[0]);

    public string Quote(string text) =>
        $"{TableFile.Quote(text)} in {(Columns.Length == 1 ? "column" : "columns")} '{Name}'";

    public bool IsMissingIn(TableRow row) => Array.Exists(Columns, column => TableRow.IsMissing(row[column]));

    public string TextOf(TableRow row) =>
        Columns is [var only] ? row[only] : string.Join(' ', Columns.Select(column => WithoutZeroDecimal(row[column])));

    public string TextOf(RowCursor row)
    {
        if (Columns is [var only])
            return row[only].ToString();
        return string.Join(' ', Columns.Select(column => WithoutZeroDecimal(row[column].ToString())));
    }

    /// <summary>The different times, in a pass over the file that goes only as far as the caller asks.</summary>
    public IEnumerable<string> Distinct()
    {
        var seen = new HashSet<string>();
        using var rows = table.OpenRows();
        while (rows.MoveNext())
        {
            if (seen.Count == MaxRemembered)
                seen.Clear();

            string text = TextOf(rows);
            if (seen.Add(text))
                yield return text;
        }
    }

    /// <summary>An error about the whole column, placed at its first time.</summary>
    public EpiLangException Error(string problem, string remedy) => table.File.Error(firstLine, problem, remedy);

    /// <summary>pandas writes a column of years or weeks as 2020.0 once it has had a missing value.</summary>
    private static string WithoutZeroDecimal(string cell) =>
        cell.EndsWith(".0", StringComparison.Ordinal) ? cell[..^2] : cell;

    private bool IsFootnote(TableRow row) => Head.Header.FilledCount > 1 && table.File.IsProse(row);
}
