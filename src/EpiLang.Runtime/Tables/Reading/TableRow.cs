using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>A row of a user's table with its line in the file. Cells are trimmed.</summary>
internal sealed record TableRow(int Line, string[] Cells)
{
    private static readonly string[] MissingWords =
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

    public int Filled => Cells.Count(cell => cell.Length > 0);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public static bool IsMissing(string cell) =>
        cell.Length <= 4 && MissingWords.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>What is left of a name when letter case, spacing and the kind of dash are set aside.</summary>
    public static string Key(string name) =>
        string.Join(
            ' ',
            UnicodeText
                .Normalise(name)
                .ToUpperInvariant()
                .Replace('\u2013', '-')
                .Replace('\u2212', '-')
                .Replace('_', ' ')
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );

    public static string Clean(string cell)
    {
        cell = cell.Trim().Trim('\uFEFF', '\u200B', '\u200E', '\u200F');
        if (cell is ['=', '"', .., '"'])
            cell = cell[1..];
        if (cell is ['"', .. var quoted, '"'])
            return quoted.Replace("\"\"", "\"").Trim();
        return cell is ['\'', .. var inner, '\''] ? inner.Trim() : cell;
    }
}
