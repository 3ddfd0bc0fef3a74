using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>The meanings that a quotation mark may have in a row of text.</summary>
internal enum Quoting
{
    /// <summary>
    /// As in RFC 4180, it quotes a cell that starts with it. Any other is a plain character, as in 5".
    /// </summary>
    Standard,

    /// <summary>The same, except that one alone in its cell is a ditto mark.</summary>
    WithDittoMarks,

    /// <summary>Any two keep the text between them together, as in: said "yes, twice".</summary>
    Anywhere,
}

/// <summary>
/// Finds where the cells of a row lie. This is our own because a CSV library fixes one meaning for the quotation mark.
/// Sep takes each to open or close a cell, and so silently joined the rows of a file with ditto marks.
/// </summary>
internal sealed class CellSplitter(char separator)
{
    private const char Quote = '"';
    private const int NotClosed = -1;

    private int[] starts = new int[16];
    private int[] ends = new int[16];

    public int Count { get; private set; }

    /// <summary>A cell of the text that was last split, with its spaces and quotation marks.</summary>
    public ReadOnlySpan<char> Cell(ReadOnlySpan<char> text, int column) => text[starts[column]..ends[column]];

    /// <summary>The cells of the text that was last split, as a row without a line number.</summary>
    public TableRow ToRow(string text)
    {
        var cells = new string[Count];
        for (int column = 0; column < cells.Length; column++)
            cells[column] = TableRow.Clean(Cell(text, column)).ToString();
        return new TableRow(Line: 0, cells);
    }

    /// <summary>Returns false if a quoted cell is still open at the end of the text.</summary>
    public bool TrySplit(ReadOnlySpan<char> text, Quoting quoting)
    {
        Count = 0;
        if (separator == SeparatorDetector.Spaces)
            SplitAtSpaces(text);
        else if (separator == SeparatorDetector.SingleColumn)
            Add(start: 0, text.Length);
        else
            return TrySplitAtSeparators(text, quoting);
        return true;
    }

    private void SplitAtSpaces(ReadOnlySpan<char> text)
    {
        foreach (var word in SeparatorDetector.Word().EnumerateMatches(text))
            Add(word.Index, word.Index + word.Length);
    }

    private bool TrySplitAtSeparators(ReadOnlySpan<char> text, Quoting quoting)
    {
        int start = 0;
        for (int position = 0; position < text.Length; position++)
        {
            if (text[position] == separator)
            {
                Add(start, position);
                start = position + 1;
            }
            else if (text[position] == Quote && OpensQuote(text[start..position], text[(position + 1)..], quoting))
            {
                position = FindClosingQuote(text, position);
                if (position == NotClosed)
                    return false;
            }
        }
        Add(start, text.Length);
        return true;
    }

    private bool OpensQuote(ReadOnlySpan<char> cellBefore, ReadOnlySpan<char> textAfter, Quoting quoting)
    {
        if (quoting == Quoting.Anywhere)
            return true;

        // Some programs write ="007" so that Excel keeps the cell as text.
        bool startsCell = cellBefore.IsEmpty || cellBefore.Trim() is "" or "=" or "\uFEFF";
        if (!startsCell || quoting == Quoting.Standard)
            return startsCell;

        var rest = textAfter.TrimStart(' ');
        return !rest.IsEmpty && rest[0] != separator;
    }

    /// <summary>Within a quoted cell, two marks in a row stand for one.</summary>
    private static int FindClosingQuote(ReadOnlySpan<char> text, int opening)
    {
        for (int position = opening + 1; position < text.Length; position++)
        {
            if (text[position] != Quote)
                continue;
            if (position + 1 == text.Length || text[position + 1] != Quote)
                return position;
            position++;
        }
        return NotClosed;
    }

    private void Add(int start, int end)
    {
        if (Count == starts.Length)
        {
            Array.Resize(ref starts, 2 * Count);
            Array.Resize(ref ends, 2 * Count);
        }
        starts[Count] = start;
        ends[Count] = end;
        Count++;
    }
}
