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

    private readonly Lazy<bool> rowsStartWithNames = new(() =>
        !otherRows.Exists(row => TableRow.IsNumberOrTime(row[0]))
    );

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

        if (!otherCells.Any(TableRow.IsNumberOrTime))
            return HashLine.Comment;

        // People put a row out of use with '#' far more often than they start a name with it, unless a number follows.
        bool looksLikeName = afterHash.Length > 0 && afterHash.All(char.IsAsciiDigit);
        bool isOnlyKindOfRow =
            otherRows.Count == 1 && afterHash is not [' ', ..] && !TableRow.IsNumberOrTime(afterHash);
        return (looksLikeName && rowsStartWithNames.Value) || isOnlyKindOfRow ? HashLine.Row : HashLine.CommentedRow;
    }
}
