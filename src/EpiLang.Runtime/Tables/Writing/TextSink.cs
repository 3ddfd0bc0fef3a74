using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes a table as text, in a given <see cref="TextLayout"/>. Turning numbers into text takes longer than solving
/// for them, so each worker encodes its own rows. A library's writer is a single stream, and would leave the other
/// cores idle.
/// </summary>
internal sealed class TextSink : ITableSink
{
    /// <summary>Room for any number or date. The longest double, -1.7976931348623157E+308, takes 24 bytes.</summary>
    private const int MaxCellBytes = 32;

    /// <summary>Whole numbers below this size are written as integers, which is faster than as doubles.</summary>
    private const double MaxWrittenAsInteger = 1e15;

    private readonly Stream stream;
    private readonly Schema schema;
    private readonly TextLayout layout;
    private readonly ColumnKind[] kinds;
    private readonly int maxRowBytes;
    private bool hasWrittenRows;

    public TextSink(Stream stream, Schema schema, TextLayout layout)
    {
        this.stream = stream;
        this.schema = schema;
        this.layout = layout;
        kinds = [.. schema.Columns.Select(column => column.Kind)];
        maxRowBytes = MaxRowBytes(layout);
    }

    public void Encode(RowBlock block)
    {
        block.Bytes.ResetWrittenCount();
        for (int row = 0; row < block.Count; row++)
        {
            int length = PutRow(block[row], block.Bytes.GetSpan(maxRowBytes));
            block.Bytes.Advance(length);
        }
    }

    public void Write(RowBlock block)
    {
        if (block.Count == 0)
            return;

        var rows = block.Bytes.WrittenSpan;
        if (!hasWrittenRows)
        {
            stream.Write(layout.Header);
            rows = rows[layout.RowSeparatorLength..];
        }
        stream.Write(rows);
        hasWrittenRows = true;
    }

    public void Finish()
    {
        if (!hasWrittenRows)
            stream.Write(layout.Header);
        stream.Write(layout.Footer);
        stream.Flush();
    }

    private static int MaxRowBytes(TextLayout layout)
    {
        int cellBytes = layout.CellPrefixes.Sum(prefix => prefix.Length + MaxCellBytes);
        int labelBytes = layout.Labels.Sum(label => label.Length);
        return cellBytes + labelBytes + layout.RowEnd.Length;
    }

    // Each Put method writes at the start of the destination, and returns how many bytes it wrote.

    private int PutRow(ReadOnlySpan<double> row, Span<byte> destination)
    {
        int length = 0;
        for (int column = 0; column < row.Length; column++)
        {
            length += Put(layout.CellPrefixes[column], destination[length..]);

            double cell = row[column];
            var rest = destination[length..];
            length += kinds[column] switch
            {
                _ when !double.IsFinite(cell) && IsWrittenAsEmpty(cell) => Put(layout.EmptyCell, rest),
                ColumnKind.Label => Put(layout.Labels[(int)cell], rest),
                ColumnKind.Date => PutDate(cell, rest),
                _ => PutNumber(cell, rest),
            };
        }
        return length + Put(layout.RowEnd, destination[length..]);
    }

    private bool IsWrittenAsEmpty(double nonFinite) => double.IsNaN(nonFinite) || !layout.HasInfinity;

    private static int Put(ReadOnlySpan<byte> bytes, Span<byte> destination)
    {
        bytes.CopyTo(destination);
        return bytes.Length;
    }

    private int PutDate(double time, Span<byte> destination)
    {
        string date = schema.DateTextAt(time);
        string text = layout.QuotesDates ? $"\"{date}\"" : date;
        return Encoding.UTF8.GetBytes(text, destination);
    }

    /// <summary>Writes the shortest text that reads back as the same double.</summary>
    private static int PutNumber(double value, Span<byte> destination)
    {
        int length;
        if (Math.Abs(value) < MaxWrittenAsInteger && value == (long)value)
            Utf8Formatter.TryFormat((long)value, destination, out length);
        else
            Utf8Formatter.TryFormat(value, destination, out length, default(StandardFormat));
        return length;
    }
}
