using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Tells the rows of data from the titles, headers and footnotes, in one pass over a file. It refuses a row with a lost
/// or extra separator, whose values would move into the wrong columns.
/// </summary>
/// <param name="file">The table.</param>
/// <param name="headerAsWritten">The header's row.</param>
/// <param name="header">The same, with a heading added if the row names had none.</param>
internal sealed class TableBody(TableFile file, TableRow headerAsWritten, TableRow header)
{
    /// <summary>The first row of another width that is a footnote, provided that no data follow it.</summary>
    private TableRow? footnote;

    public bool Holds(RowCursor row)
    {
        if (row.Line <= header.Line || RepeatsHeader(row))
            return false;

        bool hasUsualWidth = row.CellCount == header.Cells.Length || file.Layout == CellLayout.Sheet;
        return (hasUsualWidth && footnote is null) || HoldsUnusual(row.ToRow());
    }

    /// <summary>Files that were joined end to end repeat their header.</summary>
    private bool RepeatsHeader(RowCursor row)
    {
        string[] headings = headerAsWritten.Cells;
        for (int column = 0; column < headings.Length; column++)
        {
            if (!row[column].SequenceEqual(headings[column]))
                return false;
        }
        return true;
    }

    private bool HoldsUnusual(TableRow row)
    {
        // Empty cells at the end do no harm.
        bool isRagged = row.Cells.Length < header.FilledWidth || row.FilledWidth > header.Cells.Length;
        if (!isRagged && footnote is null)
            return true;
        if (!IsFootnote(row))
            throw Ragged(footnote ?? row);

        footnote ??= row;
        return false;
    }

    /// <summary>Its commas may have cut a footnote into cells, as in "Source: ONS, 2020".</summary>
    private bool IsFootnote(TableRow row) =>
        header.FilledCount > 1 && (file.IsProse(row) || row[0].Contains(": ") || row[0].StartsWith('*'));

    private EpiLangException Ragged(TableRow row) =>
        file.Error(
            row.Line,
            $"this row has {Wording.Count(row.Cells.Length, "cell")}, "
                + $"and the header on line {header.Line} has {header.Cells.Length}",
            "look for a missing cell, or for a separator inside a name or a number; quote such a cell"
        );
}
