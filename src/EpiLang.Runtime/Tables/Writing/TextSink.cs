using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes a table as text, in a given <see cref="TextLayout"/>. Turning numbers into text takes longer than solving
/// for them, so each worker encodes its own rows. A library's writer is a single stream, and would leave the other
/// cores idle.
/// </summary>
internal sealed class TextSink : ITableSink
{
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
        var cellsAbove = new WrittenCell[kinds.Length];
        for (int row = 0; row < block.Count; row++)
            AppendRow(block[row], cellsAbove, block.Bytes);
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
        int cellBytes = layout.CellPrefixes.Sum(prefix => prefix.Length + NumberText.MaxBytes);
        int labelBytes = layout.Labels.Sum(label => label.Length);
        return cellBytes + labelBytes + layout.RowEnd.Length;
    }

    /// <summary>A cell that repeats the one above it, as the keys of a run do, copies that one's text.</summary>
    private void AppendRow(ReadOnlySpan<double> row, Span<WrittenCell> cellsAbove, ArrayBufferWriter<byte> output)
    {
        var destination = output.GetSpan(maxRowBytes);
        var earlierText = output.WrittenSpan;
        var prefixes = layout.CellPrefixes;
        int length = 0;
        for (int column = 0; column < row.Length; column++)
        {
            length += Put(prefixes[column], destination[length..]);

            double cell = row[column];
            ref var above = ref cellsAbove[column];
            var rest = destination[length..];
            if (cell == above.Value && above.Length > 0)
                Put(earlierText.Slice(above.Start, above.Length), rest);
            else
                above = new WrittenCell(cell, Start: earlierText.Length + length, Length: PutCell(column, cell, rest));
            length += above.Length;
        }
        output.Advance(length + Put(layout.RowEnd, destination[length..]));
    }

    // Each Put method writes at the start of the destination, and returns how many bytes it wrote.

    private int PutCell(int column, double cell, Span<byte> destination) =>
        kinds[column] switch
        {
            _ when !double.IsFinite(cell) && IsWrittenAsEmpty(cell) => Put(layout.EmptyCell, destination),
            ColumnKind.Label => Put(layout.Labels[(int)cell], destination),
            ColumnKind.Date => PutDate(cell, destination),
            _ => NumberText.Put(cell, destination),
        };

    private bool IsWrittenAsEmpty(double nonFinite) => double.IsNaN(nonFinite) || !layout.HasInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Put(ReadOnlySpan<byte> bytes, Span<byte> destination)
    {
        // Most pieces are one separator, for which a call to copy would cost more than the copying.
        if (bytes.Length == 1)
            destination[0] = bytes[0];
        else
            bytes.CopyTo(destination);
        return bytes.Length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int PutDate(double time, Span<byte> destination)
    {
        // The format "O" is yyyy-MM-dd.
        ReadOnlySpan<byte> quote = layout.QuotesDates ? "\""u8 : [];
        var date = RunSettings.DateAt(schema.Origin.GetValueOrDefault(), time);
        int length = Put(quote, destination);
        date.TryFormat(destination[length..], out int dateLength, "O", CultureInfo.InvariantCulture);
        length += dateLength;
        return length + Put(quote, destination[length..]);
    }

    /// <summary>A cell, and where its text is in the block's bytes.</summary>
    private readonly record struct WrittenCell(double Value, int Start, int Length);
}
