using System.Runtime.CompilerServices;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Cells;

/// <summary>
/// A row of a user's table, with its line in the file. The cells have been through <see cref="Clean(string)"/>.
/// </summary>
internal sealed record TableRow(int Line, string[] Cells)
{
    // Word processors and web pages put these where a hyphen or a minus was typed.
    public const char EnDash = '\u2013';
    public const char MinusSign = '\u2212';

    /// <summary>The length of the longest of <see cref="MissingValueMarks"/>. Longer cells need no comparing.</summary>
    private const int MaxMissingValueLength = 4;

    private static readonly string[] MissingValueMarks =
    [
        "",
        "NA",
        "N/A",
        "NAN",
        "NULL",
        "NONE",
        "#N/A",
        "-",
        "--",
        "\u2013",
        "\u2014",
        ".",
        "..",
        "?",
        "N.A.",
    ];

    /// <summary>The byte-order mark, the zero-width space, and the two marks of writing direction.</summary>
    private static readonly char[] InvisibleCharacters = ['\uFEFF', '\u200B', '\u200E', '\u200F'];

    /// <summary>
    /// For each cell, whether the file stores it as a number and not as text. Null means that none is.
    /// </summary>
    public bool[]? StoredNumbers { get; init; }

    /// <summary>The number of cells that are not empty.</summary>
    public int FilledCount => Cells.Count(cell => cell.Length > 0);

    /// <summary>The position of the first cell that is not empty, or -1 in an empty row.</summary>
    public int FirstFilledColumn => Array.FindIndex(Cells, cell => cell.Length > 0);

    /// <summary>The number of cells up to and including the last that is not empty.</summary>
    public int FilledWidth => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>A cell. Those past the end of the row are empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsStoredNumber(int column) => column < StoredNumbers?.Length && StoredNumbers[column];

    /// <summary>The row with only these of its columns.</summary>
    public TableRow Only(IReadOnlyList<int> columns) =>
        new(Line, [.. columns.Select(column => this[column])])
        {
            StoredNumbers = StoredNumbers is null ? null : [.. columns.Select(IsStoredNumber)],
        };

    /// <summary>The number of cells that most rows have. Of two that are equally common, the larger wins.</summary>
    public static int CommonestWidth(IEnumerable<TableRow> rows)
    {
        var rowCountByWidth = new Dictionary<int, int>();
        int commonest = 0;
        int mostRows = 0;
        foreach (var row in rows)
        {
            int width = row.Cells.Length;
            rowCountByWidth.TryGetValue(width, out int earlierRows);
            rowCountByWidth[width] = earlierRows + 1;
            if (earlierRows + 1 > mostRows || (earlierRows + 1 == mostRows && width > commonest))
            {
                commonest = width;
                mostRows = earlierRows + 1;
            }
        }
        return commonest;
    }

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (cell.Length > MaxMissingValueLength || cell is [>= '0' and <= '9', ..])
            return false;

        foreach (string mark in MissingValueMarks)
        {
            if (cell.Equals(mark, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    public static bool IsNumberOrTime(string cell) =>
        NumberCells.LooksNumeric(cell) || DateCells.IsDate(cell) || PeriodCells.Parse(cell) is not null;

    /// <summary>
    /// The form in which names and labels are compared. It ignores letter case, spacing and the kind of dash, so
    /// "New_cases" and "new  cases" both give "NEW CASES". It also ignores a <see cref="FormulaEscape"/>.
    /// </summary>
    public static string ComparisonKey(string name)
    {
        if (IsPlainWord(name))
            return name.ToUpperInvariant();

        string upperCase = UnicodeText.Normalise(FormulaEscape.Remove(name)).ToUpperInvariant();
        string plain = upperCase.Replace(EnDash, '-').Replace(MinusSign, '-').Replace('_', ' ');

        // Without a separator, Split cuts at every kind of white space.
        string[] words = plain.Split(separator: (char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    /// <summary>
    /// Whether a cell differs from its <see cref="ComparisonKey"/> only in the case of ASCII letters. Most do, and a
    /// filter may compare millions of them.
    /// </summary>
    public static bool IsPlainWord(ReadOnlySpan<char> cell) =>
        !cell.ContainsAnyExceptInRange('(', '~') && !cell.Contains('_');

    /// <summary>Removes the white space, invisible characters and quotation marks around a cell's text.</summary>
    public static string Clean(string cell) => Clean(cell.AsSpan()).ToString();

    /// <inheritdoc cref="Clean(string)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        bool isPlain = cell.IsEmpty || (IsPlain(cell[0]) && IsPlain(cell[^1]));
        return isPlain ? cell : Unwrap(cell);
    }

    /// <summary>True of letters, digits and most punctuation, and of nothing that may wrap a cell.</summary>
    private static bool IsPlain(char character) => char.IsBetween(character, '(', '~');

    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim().Trim(InvisibleCharacters);

        // Some programs write ="007" so that Excel keeps the cell as text.
        if (cell is ['=', '"', .., '"'])
            cell = cell[1..];

        return cell switch
        {
            ['"', .. var quoted, '"'] when quoted.Contains('"') => quoted.ToString().Replace("\"\"", "\"").Trim(),
            ['"', .. var quoted, '"'] => quoted.Trim(),
            ['\'', .. var quoted, '\''] => quoted.Trim(),
            _ => cell,
        };
    }
}
