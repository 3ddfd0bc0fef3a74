using System.Buffers;
using System.Buffers.Text;
using System.Text;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes CSV, TSV, or JSON with an object a row. Turning numbers into text takes longer than solving for them,
/// so each worker encodes its own rows; a library's writer is a single stream, and would leave the other cores idle.
/// </summary>
internal sealed class TextSink : ITableSink
{
    private const int LongestNumber = 32;

    private readonly Stream stream;
    private readonly Schema schema;
    private readonly ColumnKind[] kinds;
    private readonly byte[][] leads,
        labels;
    private readonly byte[] header,
        rowEnd;
    private readonly bool json;
    private readonly int longestRow;
    private bool started;

    public TextSink(Stream stream, Schema schema, TableFormat format)
    {
        (this.stream, this.schema, json) = (stream, schema, format == TableFormat.Json);
        string separator = format == TableFormat.Tsv ? "\t" : ",";
        string Quote(string text) => json ? JsonString(text) : Cell(text, separator[0]);
        kinds = [.. schema.Columns.Select(column => column.Kind)];
        leads =
        [
            .. schema.Columns.Select(
                (column, c) =>
                    Encoding.UTF8.GetBytes(
                        json ? $"{(c == 0 ? ",\n{" : ",")}{Quote(column.Name)}:"
                        : c == 0 ? ""
                        : separator
                    )
            ),
        ];
        labels = [.. schema.Labels.Select(label => Encoding.UTF8.GetBytes(Quote(label)))];
        header = Encoding.UTF8.GetBytes(
            json ? "[" : string.Join(separator, schema.Columns.Select(column => Quote(column.Name))) + "\n"
        );
        rowEnd = [json ? (byte)'}' : (byte)'\n'];
        longestRow = leads.Sum(lead => lead.Length + LongestNumber) + labels.Sum(label => label.Length) + 1;
    }

    /// <summary>Text as a cell that a spreadsheet will not run as a formula.</summary>
    public static string Cell(string text, char separator)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny([separator, '"', '\n', '\r']) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    public void Encode(RowBlock block)
    {
        block.Bytes.ResetWrittenCount();
        for (int r = 0; r < block.Count; r++)
        {
            Span<double> row = block[r];
            Span<byte> text = block.Bytes.GetSpan(longestRow);
            int length = 0;
            for (int c = 0; c < row.Length; c++)
            {
                length += Put(leads[c], text[length..]);
                length += double.IsNaN(row[c])
                    ? Put(json ? "null"u8 : [], text[length..])
                    : kinds[c] switch
                    {
                        ColumnKind.Label => Put(labels[(int)row[c]], text[length..]),
                        ColumnKind.Date => PutDate(row[c], text[length..]),
                        _ => PutNumber(row[c], text[length..]),
                    };
            }
            block.Bytes.Advance(length + Put(rowEnd, text[length..]));
        }
    }

    public void Write(RowBlock block)
    {
        if (block.Count == 0)
            return;
        if (!started)
            stream.Write(header);
        stream.Write(block.Bytes.WrittenSpan[(json && !started ? 1 : 0)..]);
        started = true;
    }

    public void Finish()
    {
        if (!started)
            stream.Write(header);
        if (json)
            stream.Write("\n]\n"u8);
        stream.Flush();
    }

    private static string JsonString(string text) =>
        $"\"{System.Text.Json.JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static int Put(ReadOnlySpan<byte> bytes, Span<byte> text)
    {
        bytes.CopyTo(text);
        return bytes.Length;
    }

    private static int PutNumber(double value, Span<byte> text)
    {
        int length;
        if (Math.Abs(value) < 1e15 && value == (long)value)
            Utf8Formatter.TryFormat((long)value, text, out length);
        else
            Utf8Formatter.TryFormat(value, text, out length, default(StandardFormat));
        return length;
    }

    private int PutDate(double t, Span<byte> text)
    {
        string date = RunSettings.DateText(schema.Origin.GetValueOrDefault(), t);
        return Encoding.UTF8.GetBytes(json ? $"\"{date}\"" : date, text);
    }
}
