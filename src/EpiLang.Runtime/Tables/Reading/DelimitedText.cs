using System.Text.RegularExpressions;
using EpiLang.Runtime.Diagnostics;
using nietras.SeparatedValues;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Cuts text into rows and cells, at whichever separator it uses.</summary>
internal static partial class DelimitedText
{
    private const int LinesSampled = 200;

    public static (List<TableRow> Rows, char Separator) Read(string path, string text)
    {
        if (text.Contains('\0'))
            throw InputErrors.BadTable(new Place(path), "this is not a table of text", "save it as CSV or xlsx");
        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        char? declared = lines[0].Trim().Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named]
            ? named
            : null;
        for (int i = 0; i < lines.Length; i++)
        {
            if (
                (i == 0 && declared is not null)
                || (lines[i].TrimStart() is ['#', ..] comment && !comment.StartsWith("#N/A", StringComparison.Ordinal))
            )
                lines[i] = "";
        }
        char separator = declared
            ?? Detect([.. lines.Where(line => !string.IsNullOrWhiteSpace(line)).Take(LinesSampled)]);
        var rows = separator switch
        {
            ' ' =>
            [
                .. lines.Select(
                    (line, i) =>
                        new TableRow(i + 1, [.. Word().Matches(line).Select(word => TableRow.Clean(word.Value))])
                ),
            ],
            '\n' => [.. lines.Select((line, i) => new TableRow(i + 1, [TableRow.Clean(line)]))],
            _ => Split(path, lines, separator),
        };
        return (rows, separator);
    }

    private static List<TableRow> Split(string path, string[] lines, char separator)
    {
        if (separator is not (',' or ';' or '\t' or '|' or ':'))
            throw InputErrors.BadTable(
                new Place(path, 1),
                $"'{separator}' cannot separate cells",
                "use commas, semicolons or tabs"
            );
        var rows = new List<TableRow>();
        using var reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
            .FromText(string.Join('\n', lines));
        try
        {
            foreach (var row in reader)
            {
                var cells = new string[row.ColCount];
                for (int c = 0; c < cells.Length; c++)
                    cells[c] = TableRow.Clean(row[c].ToString());
                // A stray quote would swallow the rows after it without a word.
                if (
                    row.Span.Count('"') % 2 != 0
                    || Array.Exists(cells, cell =>
                        cell.Contains('\n') && cell.Contains('"') && cell.Contains(separator)
                    )
                )
                    throw Unclosed(row.LineNumberFrom);
                rows.Add(new TableRow(row.LineNumberFrom, cells));
            }
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw Unclosed(rows.Count == 0 ? 1 : rows[^1].Line + 1);
        }
        return rows;

        EpiLangException Unclosed(int line) =>
            InputErrors.BadTable(
                new Place(path, line),
                "a quotation mark opens here and does not close",
                "remove it, or close it"
            );
    }

    /// <summary>The separator, with ' ' for runs of spaces and '\n' for a single column.</summary>
    private static char Detect(string[] sample)
    {
        string[] lines = [.. sample.Select(line => Quoted().Replace(line, "q"))];
        int Agreeing(Func<string, int> count) =>
            lines.Select(count).Where(n => n > 0).CountBy(n => n).Select(group => group.Value).DefaultIfEmpty().Max();
        int Holding(char c) => lines.Count(line => line.Contains(c));

        int commas = Agreeing(line => line.Count(','));
        foreach (char strong in "\t;|")
        {
            if (Holding(strong) > 0 && (2 * Holding(strong) > lines.Length || Holding(strong) >= Math.Max(2, commas)))
                return strong;
        }
        int spaces = Agreeing(line => Word().Count(line) - 1);
        bool spacedNumbers = 2 * lines.Count(line => SpacedDecimalComma().IsMatch(line)) > lines.Length;
        bool oneColumn =
            lines.Length > 1 && !lines[0].Contains(',') && lines.Skip(1).All(line => LoneNumber().IsMatch(line));
        if (oneColumn)
            return '\n';
        if (commas > 0 && !spacedNumbers && (2 * Holding(',') >= lines.Length || commas >= spaces))
            return ',';
        return 2 * spaces > lines.Length ? ' ' : '\n';
    }

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^\s*[^\s,]*(\d,\d+)?(\s+-?\d+(,\d+)?)+\s*$")]
    private static partial Regex SpacedDecimalComma();

    [GeneratedRegex(@"^\s*-?\d+(,\d+)?\s*$")]
    private static partial Regex LoneNumber();
}
