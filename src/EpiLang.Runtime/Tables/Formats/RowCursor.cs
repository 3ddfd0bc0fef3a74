using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>
/// Walks the rows of a table in any format, titles included. A filter looks at a row's cells where they lie, so only
/// the rows that are kept become strings. A fault in the file is an <see cref="EpiLangException"/>.
/// </summary>
internal abstract class RowCursor : IDisposable
{
    /// <summary>The line of the file, or the row of the sheet, at which the current row starts, from 1.</summary>
    public abstract int Line { get; }

    public abstract int CellCount { get; }

    /// <summary>A warning of the rows so far that the format left out, although they may have been data.</summary>
    public virtual Diagnostic? Warning => null;

    /// <summary>
    /// A cell as <see cref="TableRow.Clean(string)"/> leaves it, valid until the cursor is next used. Those past the
    /// end of the row are empty.
    /// </summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Copies of the rows of a new cursor, made one by one as they are asked for.</summary>
    public static IEnumerable<TableRow> Rows(Func<RowCursor> open)
    {
        using var cursor = open();
        while (cursor.MoveNext())
            yield return cursor.ToRow();
    }

    /// <summary>Goes to the next row that holds anything. Returns false at the end of the table.</summary>
    public abstract bool MoveNext();

    /// <summary>Whether the file stores the cell as a number, which is then spelled with a decimal point.</summary>
    public virtual bool IsStoredNumber(int column) => false;

    /// <summary>A copy of the current row. With a cache, cells that have the same text share one string.</summary>
    public TableRow ToRow(CellCache<string>? strings = null)
    {
        var cells = new string[CellCount];
        bool[]? storedNumbers = null;
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = strings is null ? this[column].ToString() : strings.Get(this[column]);
            if (IsStoredNumber(column))
            {
                storedNumbers ??= new bool[cells.Length];
                storedNumbers[column] = true;
            }
        }
        return new TableRow(Line, cells) { StoredNumbers = storedNumbers };
    }

    public abstract void Dispose();
}
