using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// All that a text format writes around its numbers, encoded once as UTF-8. <see cref="TextSink"/> writes the header,
/// then for each row the cells with their prefixes and the end of the row, and then the footer.
/// </summary>
internal sealed class TextLayout
{
    public required byte[] Header { get; init; }

    /// <summary>For each column, what comes before its cell.</summary>
    public required byte[][] CellPrefixes { get; init; }

    /// <summary>The labels of the schema, quoted as the format needs.</summary>
    public required byte[][] Labels { get; init; }

    public required byte[] RowEnd { get; init; }

    public byte[] EmptyCell { get; init; } = [];

    public byte[] Footer { get; init; } = [];

    public bool QuotesDates { get; init; }

    /// <summary>If not, an infinite number is written as an empty cell.</summary>
    public bool HasInfinity { get; init; }

    /// <summary>
    /// How many bytes at the start of a row separate it from the row before. Rows are encoded without knowing which
    /// comes first, so every row has these bytes and the sink leaves them out once.
    /// </summary>
    public int RowSeparatorLength { get; init; }

    /// <summary>CSV or TSV: a line of column names, and then a line for each row.</summary>
    public static TextLayout Delimited(Schema schema, char separator)
    {
        var headings = schema.Columns.Select(column => DelimitedCell(column.Name, separator));
        byte[] separatorBytes = [(byte)separator];
        return new TextLayout
        {
            Header = Utf8(string.Join(separator.ToString(), headings) + "\n"),
            CellPrefixes = [.. schema.Columns.Select((_, position) => position == 0 ? [] : separatorBytes)],
            Labels = [.. schema.Labels.Select(label => Utf8(DelimitedCell(label, separator)))],
            RowEnd = Utf8("\n"),
            HasInfinity = true,
        };
    }

    /// <summary>A JSON array that has an object for each row, each on a line of its own.</summary>
    public static TextLayout Json(Schema schema)
    {
        const string rowSeparator = ",";
        static byte[] PrefixFor(Column column, int position)
        {
            string punctuation = position == 0 ? rowSeparator + "\n{" : ",";
            return Utf8($"{punctuation}{JsonString(column.Name)}:");
        }

        return new TextLayout
        {
            Header = Utf8("["),
            CellPrefixes = [.. schema.Columns.Select(PrefixFor)],
            Labels = [.. schema.Labels.Select(label => Utf8(JsonString(label)))],
            RowEnd = Utf8("}"),
            EmptyCell = Utf8("null"),
            Footer = Utf8("\n]\n"),
            QuotesDates = true,
            RowSeparatorLength = rowSeparator.Length,
        };
    }

    /// <summary>Text as a cell of CSV or TSV, in a form that a spreadsheet will not run as a formula.</summary>
    public static string DelimitedCell(string text, char separator)
    {
        text = FormulaEscape.Add(text);

        // Our own reader would take these for a comment, and for text in single quotes.
        bool wouldBeMisread = text is ['#', ..] or ['\'', .., '\''];
        bool needsQuotes = wouldBeMisread || text.AsSpan().ContainsAny([separator, '"', '\n', '\r']);
        if (!needsQuotes)
            return text;

        string escaped = text.Replace("\"", "\"\"");
        return $"\"{escaped}\"";
    }

    private static string JsonString(string text)
    {
        var escaped = JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
        return $"\"{escaped}\"";
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);
}
