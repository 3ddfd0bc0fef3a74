using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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

    /// <summary>The characters in a vector of 128 bits, which every processor has.</summary>
    private const int BlockLength = 8;

    private Bounds[] bounds = new Bounds[16];

    public int Count { get; private set; }

    /// <summary>A cell of the text that was last split, with its spaces and quotation marks.</summary>
    public ReadOnlySpan<char> Cell(ReadOnlySpan<char> text, int column) =>
        text[bounds[column].Start..bounds[column].End];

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

    // Optimised at once, since a large file would be half read before the runtime did it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySplitAtSeparators(ReadOnlySpan<char> text, Quoting quoting)
    {
        int start = 0;
        int endOfQuoted = -1;
        for (int block = 0; block < text.Length; block += BlockLength)
        {
            for (uint marks = FindMarks(text, block); marks != 0; marks &= marks - 1)
            {
                int position = block + BitOperations.TrailingZeroCount(marks);
                if (position <= endOfQuoted)
                    continue;

                if (text[position] == separator)
                {
                    Add(start, position);
                    start = position + 1;
                }
                else if (OpensQuote(text[start..position], text[(position + 1)..], quoting))
                {
                    endOfQuoted = FindClosingQuote(text, position);
                    if (endOfQuoted == NotClosed)
                        return false;
                }
            }
        }
        Add(start, text.Length);
        return true;
    }

    /// <summary>
    /// A bit for each separator and quotation mark in a block of the text. This is most of a large file's time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint FindMarks(ReadOnlySpan<char> text, int block)
    {
        if (text.Length < BlockLength)
            return FindMarksOneByOne(text);

        // The last block is moved back to fit, and the bits that it shares with the one before are dropped.
        int from = Math.Min(block, text.Length - BlockLength);
        var characters = Vector128.LoadUnsafe(
            ref Unsafe.As<char, ushort>(ref MemoryMarshal.GetReference(text)),
            (nuint)from
        );
        var isSeparator = Vector128.Equals(characters, Vector128.Create((ushort)separator));
        var isQuote = Vector128.Equals(characters, Vector128.Create((ushort)Quote));
        return (isSeparator | isQuote).ExtractMostSignificantBits() >> (block - from);
    }

    private uint FindMarksOneByOne(ReadOnlySpan<char> text)
    {
        uint marks = 0;
        for (int position = 0; position < text.Length; position++)
        {
            if (text[position] == separator || text[position] == Quote)
                marks |= 1u << position;
        }
        return marks;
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int end)
    {
        if (Count == bounds.Length)
            Array.Resize(ref bounds, 2 * Count);
        bounds[Count++] = new Bounds(start, end);
    }

    private readonly record struct Bounds(int Start, int End);
}
