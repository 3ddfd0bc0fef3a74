using System.Text;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>A table of text, such as CSV or TSV. Its first lines show how it is written.</summary>
internal sealed class TextSource(InputFile file, Encoding encoding, TextDialect dialect) : TableSource
{
    public override CellLayout Layout =>
        dialect.Separator switch
        {
            SeparatorDetector.Spaces => CellLayout.SpaceSeparated,
            ';' => CellLayout.SemicolonSeparated,
            _ => CellLayout.Delimited,
        };

    public static TextSource Open(InputFile file)
    {
        var encoding = TextEncoding.Detect(file);
        using var lines = new LineReader(file, encoding);
        var firstLines = new List<string>();
        char? declaredSeparator = null;
        while (firstLines.Count < SeparatorDetector.MaxLinesSampled && lines.MoveNext())
        {
            if (lines.Number == 1 && DeclaredSeparator(lines.Text, file.Path) is { } declared)
                declaredSeparator = declared;
            else if (!lines.Text.IsWhiteSpace() && !HashLines.StartsWithHash(lines.Text))
                firstLines.Add(lines.Text.ToString());
        }

        char separator = declaredSeparator ?? SeparatorDetector.Detect(firstLines);
        var rows = SplitEach(firstLines, separator);
        int width = TableRow.CommonestWidth(rows);
        var fullRows = rows.FindAll(row => row.Cells.Length == width);

        var dialect = new TextDialect(separator, declaredSeparator is not null, width, new HashLines(fullRows));
        return new TextSource(file, encoding, dialect);
    }

    public override RowCursor OpenRows() => new TextCursor(file.Path, new LineReader(file, encoding), dialect);

    /// <summary>Excel lets a first line such as "sep=;" name the separator.</summary>
    private static char? DeclaredSeparator(ReadOnlySpan<char> firstLine, string path)
    {
        var text = firstLine.Trim().Trim('"');
        if (text is not ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator])
            return null;
        if (separator is ',' or ';' or '\t' or '|' or ':' or SeparatorDetector.Spaces)
            return separator;

        string problem = $"'{separator}' cannot separate cells";
        throw InputErrors.BadTable(new Place(path, Line: 1), problem, "use commas, semicolons or tabs");
    }

    /// <summary>The lines that are whole rows by themselves, as rows without line numbers.</summary>
    private static List<TableRow> SplitEach(List<string> lines, char separator)
    {
        var splitter = new CellSplitter(separator);
        var rows = new List<TableRow>();
        foreach (string line in lines)
        {
            if (splitter.TrySplit(line, Quoting.Standard))
                rows.Add(splitter.ToRow(line));
        }
        return rows;
    }
}

/// <summary>How a table of text is written.</summary>
/// <param name="Separator">What stands between its cells.</param>
/// <param name="IsSeparatorDeclared">Whether the first line only names the separator.</param>
/// <param name="Width">The number of cells in most rows. It settles what a doubtful line means.</param>
/// <param name="HashLines">Tells comments from rows.</param>
internal sealed record TextDialect(char Separator, bool IsSeparatorDeclared, int Width, HashLines HashLines);
