using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// A table whose columns are found by the names in its header. <see cref="TimeColumns"/> finds and reads its times.
/// </summary>
internal sealed class HeaderedTable
{
    /// <summary>How many names an error lists when a column is not found.</summary>
    private const int MaxColumnsListed = 30;

    private HeaderedTable(TableFile file, TableRow header, List<TableRow> rows)
    {
        File = file;
        Header = header;
        Rows = rows;
    }

    public TableFile File { get; }

    public TableRow Header { get; }

    /// <summary>The rows of data, without titles, repeated headers and footnotes.</summary>
    public List<TableRow> Rows { get; }

    /// <summary>The positions of all the columns.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Cells.Length);

    /// <summary>Takes as the header the first row that holds one of the expected names, whatever is above it.</summary>
    public static HeaderedTable Of(TableFile file, IEnumerable<string> expected)
    {
        int headerIndex = HeaderFinder.FindIndex(file, expected);
        var header = file.Rows[headerIndex];

        var rows = DataRowsBelow(file, headerIndex);
        if (rows.Count == 0)
        {
            throw file.Error(
                header.Line,
                "the table has no rows under its header",
                "check that this is the right file"
            );
        }

        if (HasRowNamesWithoutHeading(file, header, rows))
            header = header with { Cells = ["", .. header.Cells] };

        if (!file.IsSheet)
            CheckRowWidths(file, header, rows);
        return new HeaderedTable(file, header, rows);
    }

    public HeaderedTable WhereRows(Func<TableRow, bool> keep) => new(File, Header, [.. Rows.Where(keep)]);

    /// <summary>
    /// The position of the column with this name, or null if there is none. The exact spelling is preferred to one
    /// that only has the same <see cref="TableRow.ComparisonKey"/>.
    /// </summary>
    public int? FindColumn(string name)
    {
        int[] matches = [.. Columns.Where(column => Header[column] == name)];
        if (matches.Length == 0)
        {
            matches =
            [
                .. Columns.Where(column => TableRow.ComparisonKey(Header[column]) == TableRow.ComparisonKey(name)),
            ];
        }

        if (matches.Length > 1)
        {
            string columnNumbers = Wording.List(matches.Select(column => $"{column + 1}"));
            throw File.Error(
                Header.Line,
                $"columns {columnNumbers} are all named '{name}'",
                "give each column a name of its own"
            );
        }
        return matches.Length == 1 ? matches[0] : null;
    }

    /// <summary>The position of the column with this name, which must exist.</summary>
    public int RequireColumn(string name)
    {
        if (FindColumn(name) is { } column)
            return column;

        string headings = Wording.List(Header.Cells.Where(cell => cell.Length > 0), maxItems: MaxColumnsListed);
        string remedy = Wording.Suggest(name, Header.Cells, $"the columns are {headings}");
        throw File.Error(Header.Line, $"there is no column '{name}'", remedy);
    }

    /// <summary>A column as numbers, with NaN for a missing value.</summary>
    public double[] Numbers(int column) => File.Numbers(Rows, column, $"'{Header[column]}'");

    private static List<TableRow> DataRowsBelow(TableFile file, int headerIndex)
    {
        // Files that were joined end to end repeat their header.
        var header = file.Rows[headerIndex];
        var rows = file.Rows.Skip(headerIndex + 1).Where(row => !row.Cells.SequenceEqual(header.Cells)).ToList();

        // In a table of one column, a footnote cannot be told from a label.
        bool canRecogniseFootnotes = header.FilledCount > 1;
        while (canRecogniseFootnotes && rows.Count > 0 && file.IsProse(rows[^1]))
            rows.RemoveAt(rows.Count - 1);
        return rows;
    }

    /// <summary>R writes row names without a heading for them, as in "size,share" above "child,1000,0.2".</summary>
    private static bool HasRowNamesWithoutHeading(TableFile file, TableRow header, List<TableRow> rows)
    {
        if (!rows.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1))
            return false;

        // In "child,1000," the extra cell comes from a separator at the end of the line.
        if (rows.TrueForAll(row => row.Cells[^1].Length == 0))
            return false;

        if (file.IsSpaceSeparated)
            return true;

        // In "child,1,5" under "age,size" it comes from a decimal comma, and the row should be refused.
        bool mayBeSplitDecimals = rows.TrueForAll(row => row.Cells[^1].All(char.IsAsciiDigit));
        bool rowsStartWithNames = rows.TrueForAll(row => !NumberCells.LooksNumeric(row[0]));
        return rowsStartWithNames && header.Cells.Length > 1 && !mayBeSplitDecimals;
    }

    /// <summary>
    /// A lost or extra separator would move values into the wrong column. Empty end cells do no harm.
    /// </summary>
    private static void CheckRowWidths(TableFile file, TableRow header, List<TableRow> rows)
    {
        int minWidth = header.FilledWidth;
        int maxWidth = header.Cells.Length;
        var ragged = rows.Find(row => row.Cells.Length < minWidth || row.FilledWidth > maxWidth);
        if (ragged is not null)
        {
            throw file.Error(
                ragged.Line,
                $"this row has {Wording.Count(ragged.Cells.Length, "cell")}, "
                    + $"and the header on line {header.Line} has {header.Cells.Length}",
                "look for a missing cell, or for a separator inside a name or a number; quote such a cell"
            );
        }
    }
}
