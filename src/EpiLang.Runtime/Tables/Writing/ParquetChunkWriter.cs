using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using EpiLang.Runtime.Contract;
using Snappier;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes one column of a row group after another. Few distinct values, such as keys, times and small counts, go in a
/// dictionary. Other whole numbers are compressed. Fractions are written as they are, since they do not compress.
/// </summary>
internal sealed class ParquetChunkWriter(Stream stream, Schema schema, long firstPosition)
{
    private static readonly int UnixEpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private readonly ValueDictionary dictionary = new();
    private readonly ArrayBufferWriter<byte> header = new();
    private readonly ArrayBufferWriter<byte> levels = new();
    private readonly ArrayBufferWriter<byte> page = new();
    private readonly ArrayBufferWriter<byte> converted = new();
    private readonly ArrayBufferWriter<byte> compressed = new();

    /// <summary>For each cell, first whether it has a value, and later its position in the dictionary.</summary>
    private ushort[] codes = [];

    /// <summary>A pipe cannot tell its position, so the bytes are counted.</summary>
    private long position = firstPosition;

    /// <summary>Writes the cells, and leaves them changed.</summary>
    public ParquetChunk Write(ColumnKind kind, Span<double> cells)
    {
        if (codes.Length < cells.Length)
            codes = new ushort[cells.Length];
        if (kind == ColumnKind.Date)
            ConvertToUnixDays(cells);

        var summary = ValueSummary.Of(cells);
        var values = cells;
        levels.ResetWrittenCount();
        if (ParquetMetadata.CanBeNull(kind) && double.IsNaN(summary.Sum))
        {
            values = MoveNullsToLevels(cells);
            summary = ValueSummary.Of(values);
        }
        else if (ParquetMetadata.CanBeNull(kind))
        {
            HybridEncoding.WriteRepeats(levels, value: 1, cells.Length, bitWidth: 1);
        }

        var chunk = new ParquetChunk
        {
            Rows = cells.Length,
            Nulls = cells.Length - values.Length,
            Start = position,
        };
        WritePages(chunk, kind, values, summary.AreAllWhole);
        chunk.End = position;
        if (kind != ColumnKind.Label && !values.IsEmpty)
            SetLimits(chunk, kind, summary);
        return chunk;
    }

    private void ConvertToUnixDays(Span<double> times)
    {
        var origin = schema.Origin.GetValueOrDefault();
        foreach (ref double time in times)
            time = RunSettings.DateAt(origin, time).DayNumber - UnixEpochDay;
    }

    /// <summary>Parquet has no place for an empty cell among the values. Its "definition level" is 0 instead.</summary>
    private Span<double> MoveNullsToLevels(Span<double> cells)
    {
        int kept = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            ushort level = double.IsNaN(cells[row]) ? (ushort)0 : (ushort)1;
            codes[row] = level;
            cells[kept] = cells[row];
            kept += level;
        }
        HybridEncoding.Write(levels, codes.AsSpan(0, cells.Length), bitWidth: 1);
        return cells[..kept];
    }

    private void WritePages(ParquetChunk chunk, ColumnKind kind, ReadOnlySpan<double> values, bool areAllWhole)
    {
        BeginDataPage();
        if (dictionary.TryEncode(values, codes))
        {
            WriteDictionaryPage(kind);
            int bitWidth = BitOperations.Log2((uint)dictionary.Entries.Length - 1) + 1;
            page.Write([(byte)bitWidth]);
            HybridEncoding.Write(page, codes.AsSpan(0, values.Length), bitWidth);
            WriteDataPage(chunk, page.WrittenSpan, rest: []);
        }
        else if (areAllWhole)
        {
            page.Write(ToPlainBytes(kind, values));
            WriteCompressedDataPage(chunk);
        }
        else
        {
            WriteDataPage(chunk, page.WrittenSpan, ToPlainBytes(kind, values));
        }
    }

    private void BeginDataPage()
    {
        page.ResetWrittenCount();
        if (levels.WrittenCount > 0)
            PutWithLength(page, levels.WrittenSpan);
    }

    private void WriteDictionaryPage(ColumnKind kind)
    {
        var entries = ToPlainBytes(kind, dictionary.Entries);
        header.ResetWrittenCount();
        ParquetMetadata.WriteDictionaryHeader(header, dictionary.Entries.Length, entries.Length);
        WriteToFile(header.WrittenSpan);
        WriteToFile(entries);
    }

    private void WriteCompressedDataPage(ParquetChunk chunk)
    {
        var room = compressed.GetSpan(Snappy.GetMaxCompressedLength(page.WrittenCount));
        int size = Snappy.Compress(page.WrittenSpan, room);
        chunk.IsCompressed = true;
        chunk.BytesSavedByCompression = page.WrittenCount - size;
        WriteDataPage(chunk, room[..size], rest: []);
    }

    /// <summary>The page comes in two parts, so that a column of doubles need not be copied.</summary>
    private void WriteDataPage(ParquetChunk chunk, ReadOnlySpan<byte> start, ReadOnlySpan<byte> rest)
    {
        chunk.DataPageStart = position;
        header.ResetWrittenCount();
        ParquetMetadata.WriteDataHeader(header, chunk, start.Length + rest.Length);
        WriteToFile(header.WrittenSpan);
        WriteToFile(start);
        WriteToFile(rest);
    }

    private void WriteToFile(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        position += bytes.Length;
    }

    private void SetLimits(ParquetChunk chunk, ColumnKind kind, ValueSummary summary)
    {
        // The specification asks for a least value of zero to be written as -0.
        chunk.Min = ToPlainBytes(kind, [summary.Min == 0 ? double.NegativeZero : summary.Min]).ToArray();
        chunk.Max = ToPlainBytes(kind, [summary.Max]).ToArray();
    }

    /// <summary>The values as the column's type stores them. The result is valid until the next call.</summary>
    private ReadOnlySpan<byte> ToPlainBytes(ColumnKind kind, ReadOnlySpan<double> values)
    {
        if (kind == ColumnKind.Number)
            return MemoryMarshal.AsBytes(values);

        converted.ResetWrittenCount();
        foreach (double value in values)
        {
            if (kind == ColumnKind.Label)
            {
                PutWithLength(converted, Encoding.UTF8.GetBytes(schema.LabelAt(value)));
                continue;
            }

            // A date is a 32-bit integer, which is the first half of the same 64-bit one.
            BinaryPrimitives.WriteInt64LittleEndian(converted.GetSpan(sizeof(long)), (long)value);
            converted.Advance(kind == ColumnKind.Date ? sizeof(int) : sizeof(long));
        }
        return converted.WrittenSpan;
    }

    private static void PutWithLength(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        BinaryPrimitives.WriteInt32LittleEndian(output.GetSpan(sizeof(int)), bytes.Length);
        output.Advance(sizeof(int));
        output.Write(bytes);
    }
}
