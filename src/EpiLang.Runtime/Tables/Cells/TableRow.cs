using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Cells;

/// <summary>
/// A row of a user's table, with its line in the file. The cells have been through <see cref="Clean"/>.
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

    /// <summary>The number of cells that are not empty.</summary>
    public int FilledCount => Cells.Count(cell => cell.Length > 0);

    /// <summary>The position of the first cell that is not empty, or -1 in an empty row.</summary>
    public int FirstFilledColumn => Array.FindIndex(Cells, cell => cell.Length > 0);

    /// <summary>The number of cells up to and including the last that is not empty.</summary>
    public int FilledWidth => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>A cell. Those past the end of the row are empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public static bool IsMissing(string cell) =>
        cell.Length <= MaxMissingValueLength && MissingValueMarks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The form in which names and labels are compared. It ignores letter case, spacing and the kind of dash, so
    /// "New_cases" and "new  cases" both give "NEW CASES". It also ignores a <see cref="FormulaEscape"/>.
    /// </summary>
    public static string ComparisonKey(string name)
    {
        string upperCase = UnicodeText.Normalise(FormulaEscape.Remove(name)).ToUpperInvariant();
        string plain = upperCase.Replace(EnDash, '-').Replace(MinusSign, '-').Replace('_', ' ');

        // Without a separator, Split cuts at every kind of white space.
        string[] words = plain.Split(separator: (char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    /// <summary>Removes the white space, invisible characters and quotation marks around a cell's text.</summary>
    public static string Clean(string cell)
    {
        cell = cell.Trim().Trim(InvisibleCharacters);

        // Some programs write ="007" so that Excel keeps the cell as text.
        if (cell is ['=', '"', .., '"'])
            cell = cell[1..];

        return cell switch
        {
            ['"', .. var quoted, '"'] => quoted.Replace("\"\"", "\"").Trim(),
            ['\'', .. var quoted, '\''] => quoted.Trim(),
            _ => cell,
        };
    }
}
