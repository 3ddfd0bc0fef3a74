using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// A table with a header, whose rows are still in the file. Steps such as filters are put in front of the rows, and
/// only what passes them all is loaded.
/// </summary>
/// <param name="Head">The header, and the first rows as they were before any filter.</param>
/// <param name="OpenRows">Starts a pass over the rows of data.</param>
internal sealed record TableStream(HeaderedTable Head, Func<RowCursor> OpenRows)
{
    public TableFile File => Head.File;

    /// <summary>Finds rows that a step has kept, and that later rows have made needless.</summary>
    public Predicate<TableRow>? IsOutdated { get; init; }

    /// <summary>The table whose header is this one of the file's first rows.</summary>
    public static TableStream Below(TableFile file, int headerIndex)
    {
        var headerAsWritten = file.FirstRows[headerIndex];
        var firstRows = file.FirstRows[(headerIndex + 1)..];
        firstRows.RemoveAll(row => row.Cells.SequenceEqual(headerAsWritten.Cells));
        RemoveFootnotes(file, headerAsWritten, firstRows, minRows: 0);
        if (firstRows.Count == 0)
        {
            const string problem = "the table has no rows under its header";
            throw file.Error(headerAsWritten.Line, problem, "check that this is the right file");
        }

        var header = HasRowNamesWithoutHeading(file, headerAsWritten, firstRows)
            ? headerAsWritten with
            {
                Cells = ["", .. headerAsWritten.Cells],
            }
            : headerAsWritten;
        return new TableStream(new HeaderedTable(file, header, firstRows), () =>
            new FilteredCursor(file.OpenRows(), new TableBody(file, headerAsWritten, header).Holds)
        );
    }

    public TableStream Where(Func<RowCursor, bool> keep) =>
        this with
        {
            OpenRows = () => new FilteredCursor(OpenRows(), keep),
        };

    public HeaderedTable Load()
    {
        using var cursor = OpenRows();
        var rows = File.Load(cursor, IsOutdated);

        // In a line list, a row with just one cell may be a case without its date, which must be reported.
        if (File.Query.CountName is null)
            RemoveFootnotes(File, Head.Header, rows, minRows: 1);
        return Head with { Rows = rows };
    }

    private static void RemoveFootnotes(TableFile file, TableRow header, List<TableRow> rows, int minRows)
    {
        // In a table of one column, a footnote cannot be told from a label.
        bool canRecogniseFootnotes = header.FilledCount > 1;
        while (canRecogniseFootnotes && rows.Count > minRows && file.IsProse(rows[^1]))
            rows.RemoveAt(rows.Count - 1);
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
}
