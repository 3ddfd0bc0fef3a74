using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>What a line that starts with '#' may be.</summary>
internal enum HashLine
{
    Comment,

    /// <summary>Most likely a row that its owner has put out of use. It is skipped, with a warning.</summary>
    CommentedRow,

    /// <summary>A row whose first cell happens to start with '#', as the name of ward #2 does.</summary>
    Row,
}

/// <summary>Judges a line that starts with '#' and has as many cells as the rows of its table.</summary>
/// <param name="otherRows">The first rows of the table that do not start with '#', with the header.</param>
internal sealed class HashLines(List<TableRow> otherRows)
{
    private static readonly string[] SpreadsheetErrors =
    [
        "#N/A",
        "#REF!",
        "#DIV/0!",
        "#VALUE!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
    ];

    public static bool StartsWithHash(ReadOnlySpan<char> line)
    {
        var text = line is [> '#' and <= '~', ..] ? line : line.TrimStart();
        if (text is not ['#', ..])
            return false;

        foreach (string error in SpreadsheetErrors)
        {
            if (text.StartsWith(error, StringComparison.Ordinal))
                return false;
        }
        return true;
    }

    public HashLine Judge(TableRow row)
    {
        string afterHash = row[0][1..];
        string[] otherCells = row.Cells[1..];

        // A column of row numbers is often headed "#".
        bool isHeader = afterHash.Length == 0 && otherCells.Length > 1 && otherCells.All(NumberCells.IsText);
        if (isHeader)
            return HashLine.Row;

        bool hasDate = otherCells.Any(DateCells.IsDate);
        if (!hasDate && !otherCells.Any(NumberCells.LooksNumeric))
            return HashLine.Comment;

        bool looksLikeName = hasDate ? afterHash is not [' ', ..] : afterHash.All(char.IsAsciiDigit);
        bool isNameOfOtherRows = otherRows.Exists(other => other[0] == afterHash);
        return looksLikeName && !isNameOfOtherRows && RowsStartWithNames() ? HashLine.Row : HashLine.CommentedRow;
    }

    private bool RowsStartWithNames() =>
        otherRows.TrueForAll(row => !NumberCells.LooksNumeric(row[0]) && !DateCells.IsDate(row[0]))
        && !otherRows.Exists(row => PeriodCells.Parse(row[0]) is not null);
}
