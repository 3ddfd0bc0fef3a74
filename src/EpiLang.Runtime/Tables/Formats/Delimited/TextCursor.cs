using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>Walks the rows of a table of text. A quoted cell may hold separators and line breaks.</summary>
internal sealed class TextCursor(string path, LineReader lines, TextDialect dialect) : RowCursor
{
    /// <summary>A cell that runs over more lines than this has lost its closing quotation mark.</summary>
    private const int MaxLinesInRow = 1000;

    private readonly CellSplitter cells = new(dialect.Separator);
    private int line;
    private int commentedRowCount;
    private int firstCommentedRow;

    public override int Line => line;

    public override int CellCount => cells.Count;

    public override Diagnostic? Warning =>
        commentedRowCount == 0
            ? null
            : InputErrors.TableWarning(
                new Place(path, firstCommentedRow),
                $"skipped {Wording.Count(commentedRowCount, "row")} with '#' at the start; this is the first",
                "if such a row is data, put its first cell in quotation marks; if not, delete it"
            );

    public override ReadOnlySpan<char> this[int column] =>
        column < cells.Count ? TableRow.Clean(cells.Cell(lines.Text, column)) : [];

    public override bool MoveNext()
    {
        while (lines.MoveNext())
        {
            line = lines.Number;
            bool namesSeparator = line == 1 && dialect.IsSeparatorDeclared;
            if (namesSeparator || IsComment())
                continue;

            if (!TrySplitToWidth(Quoting.Standard))
                SplitUnusualRow();
            if (HoldsAnything())
                return true;
        }
        return false;
    }

    public override void Dispose() => lines.Dispose();

    private bool IsComment()
    {
        if (!HashLines.StartsWithHash(lines.Text))
            return false;
        if (dialect.Separator == SeparatorDetector.Spaces || dialect.Width == 1 || !TrySplitToWidth(Quoting.Standard))
            return true;

        var meaning = dialect.HashLines.Judge(ToRow());
        if (meaning == HashLine.CommentedRow)
        {
            firstCommentedRow = commentedRowCount == 0 ? line : firstCommentedRow;
            commentedRowCount++;
        }
        return meaning != HashLine.Row;
    }

    /// <summary>A line is a row by itself if some meaning of its quotation marks gives it the table's width.</summary>
    private void SplitUnusualRow()
    {
        if (TrySplitToWidth(Quoting.WithDittoMarks) || TrySplitToWidth(Quoting.Anywhere))
            return;

        while (!cells.TrySplit(lines.Text, Quoting.Standard))
        {
            if (lines.Number - line >= MaxLinesInRow || !lines.JoinNextLine())
                throw UnclosedQuote();
        }

        if (lines.Number > line && HasSwallowedRows())
            throw UnclosedQuote();
    }

    private bool TrySplitToWidth(Quoting quoting) =>
        cells.TrySplit(lines.Text, quoting) && cells.Count == dialect.Width;

    /// <summary>
    /// Two stray quotation marks would silently make one cell of the rows between them. Those rows then show, each with
    /// the table's width and with numbers where the first has them.
    /// </summary>
    private bool HasSwallowedRows()
    {
        string[] joinedLines = lines.Text.ToString().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        var rows = Array.ConvertAll(joinedLines, text => text.Split(dialect.Separator));
        if (!Array.TrueForAll(rows, row => row.Length == dialect.Width))
            return false;

        return Enumerable
            .Range(0, dialect.Width)
            .Any(column => rows.All(row => TableRow.IsNumberOrTime(row[column].Trim())));
    }

    private bool HoldsAnything()
    {
        for (int column = 0; column < cells.Count; column++)
        {
            if (!this[column].IsEmpty)
                return true;
        }
        return false;
    }

    private EpiLangException UnclosedQuote() =>
        InputErrors.BadTable(
            new Place(path, line),
            "a quotation mark opens here and does not close",
            "remove it, or close it"
        );
}
