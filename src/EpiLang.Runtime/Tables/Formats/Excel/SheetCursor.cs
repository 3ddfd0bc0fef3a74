using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>Walks a sheet of any workbook. It skips empty rows and comments, and fills in merged labels.</summary>
internal abstract class SheetCursor(string path, IReadOnlyList<MergedRange> merges) : RowCursor
{
    /// <summary>A few bytes can put a cell in column 16,384, so the size of the file is not limit enough.</summary>
    private const long MaxCells = 50_000_000;

    private readonly MergedLabels mergedLabels = new(merges);
    private readonly SheetRow row = new();
    private long cellsRead;

    public override int CellCount => row.Count;

    public override ReadOnlySpan<char> this[int column] => row[column].Text;

    public override bool IsStoredNumber(int column) => row[column].IsNumber;

    public override bool MoveNext()
    {
        while (ReadNextRow())
        {
            bool isComment = row[0].Text.StartsWith("# ", StringComparison.Ordinal);
            if (row.Count == 0 || isComment)
                continue;

            mergedLabels.Fill(Line, row);
            return true;
        }
        return false;
    }

    /// <summary>Puts the next stored row into an empty one. Returns false at the end of the sheet.</summary>
    protected abstract bool ReadRow(SheetRow cells);

    private bool ReadNextRow()
    {
        cellsRead += row.Count;
        if (cellsRead > MaxCells)
            throw WorkbookErrors.TooLarge(path, $"{Wording.Count(MaxCells)} cells in a sheet");

        row.Clear();
        try
        {
            return ReadRow(row);
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            throw WorkbookErrors.Damaged(path);
        }
    }
}
