using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using nietras.SeparatedValues;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>
/// The reader of text tables, such as CSV and TSV. It cuts text into cells at whichever separator it uses.
/// </summary>
internal static class DelimitedText
{
    public static RawTable Read(string path, string text)
    {
        if (text.Contains('\0'))
            throw InputErrors.BadTable(new Place(path), "this is not a table of text", "save it as CSV or xlsx");

        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        char? declaredSeparator = DeclaredSeparator(lines[0]);

        // Lines without data are emptied and not removed, so that the others keep their numbers.
        if (declaredSeparator is not null)
            lines[0] = "";
        for (int i = 0; i < lines.Length; i++)
        {
            if (IsComment(lines[i]))
                lines[i] = "";
        }

        char separator = declaredSeparator ?? SeparatorDetector.Detect(lines);
        return Split(path, lines, separator);
    }

    /// <summary>Excel lets a first line such as "sep=;" name the separator.</summary>
    private static char? DeclaredSeparator(string firstLine)
    {
        string text = firstLine.Trim().Trim('"');
        return text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator] ? separator : null;
    }

    /// <summary>A comment starts with '#', but "#N/A" is a spreadsheet's mark for a missing value.</summary>
    private static bool IsComment(string line)
    {
        string text = line.TrimStart();
        return text.StartsWith('#') && !text.StartsWith("#N/A", StringComparison.Ordinal);
    }

    private static RawTable Split(string path, string[] lines, char separator) =>
        separator switch
        {
            SeparatorDetector.Spaces => new(SplitEachLine(lines, Words), CellLayout.SpaceSeparated),
            SeparatorDetector.SingleColumn => new(SplitEachLine(lines, line => [line]), CellLayout.Delimited),
            ';' => new(SplitAsCsv(path, lines, separator), CellLayout.SemicolonSeparated),
            ',' or '\t' or '|' or ':' => new(SplitAsCsv(path, lines, separator), CellLayout.Delimited),
            _ => throw InputErrors.BadTable(
                new Place(path, Line: 1),
                $"'{separator}' cannot separate cells",
                "use commas, semicolons or tabs"
            ),
        };

    private static List<TableRow> SplitEachLine(string[] lines, Func<string, string[]> splitLine)
    {
        var rows = new List<TableRow>(lines.Length);
        for (int i = 0; i < lines.Length; i++)
        {
            string[] cells = Array.ConvertAll(splitLine(lines[i]), TableRow.Clean);
            rows.Add(new TableRow(Line: i + 1, cells));
        }
        return rows;
    }

    private static string[] Words(string line) =>
        [.. SeparatorDetector.Word().Matches(line).Select(word => word.Value)];

    /// <summary>Follows the rules of CSV, under which a quoted cell may hold the separator or a line break.</summary>
    private static List<TableRow> SplitAsCsv(string path, string[] lines, char separator)
    {
        var options = Sep.New(separator).Reader() with { HasHeader = false, DisableColCountCheck = true };
        using var reader = options.FromText(string.Join('\n', lines));
        var rows = new List<TableRow>();
        try
        {
            foreach (var row in reader)
            {
                var cells = new string[row.ColCount];
                for (int column = 0; column < cells.Length; column++)
                    cells[column] = TableRow.Clean(row[column].ToString());

                if (HasStrayQuote(row.Span, cells, separator))
                    throw UnclosedQuote(path, row.LineNumberFrom);
                rows.Add(new TableRow(row.LineNumberFrom, cells));
            }
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            int nextLine = rows.Count == 0 ? 1 : rows[^1].Line + 1;
            throw UnclosedQuote(path, nextLine);
        }
        return rows;
    }

    /// <summary>
    /// A stray quotation mark would silently swallow the rows after it. One such mark makes their number odd, and two
    /// leave a cell that holds whole rows.
    /// </summary>
    private static bool HasStrayQuote(ReadOnlySpan<char> rowText, string[] cells, char separator)
    {
        if (int.IsOddInteger(rowText.Count('"')))
            return true;

        foreach (string cell in cells)
        {
            if (cell.Contains('\n') && cell.Contains('"') && cell.Contains(separator))
                return true;
        }
        return false;
    }

    private static EpiLangException UnclosedQuote(string path, int line) =>
        InputErrors.BadTable(
            new Place(path, line),
            "a quotation mark opens here and does not close",
            "remove it, or close it"
        );
}
