using System.Buffers;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>What the footer of a Parquet file says about one column of one row group.</summary>
internal sealed class ParquetChunk
{
    public int Rows { get; init; }

    public int Nulls { get; init; }

    /// <summary>The position in the file of the first page, which is the dictionary if there is one.</summary>
    public long Start { get; init; }

    public long DataPageStart { get; set; }

    public long End { get; set; }

    public bool IsCompressed { get; set; }

    public int BytesSavedByCompression { get; set; }

    /// <summary>The least and the greatest value, by which a reader can skip the group. They may be left out.</summary>
    public byte[]? Min { get; set; }

    public byte[]? Max { get; set; }

    public bool HasDictionary => DataPageStart > Start;

    public long UncompressedSize => End - Start + BytesSavedByCompression;
}

/// <summary>
/// Writes the headers of pages and the footer of a file. The numbers of fields and of their values are those of
/// parquet.thrift, in Apache's specification of the format.
/// </summary>
internal static class ParquetMetadata
{
    private const int DataPage = 0;
    private const int DictionaryPage = 2;

    private const int PlainEncoding = 0;
    private const int RunLengthEncoding = 3;
    private const int DictionaryEncoding = 8;

    private const int Uncompressed = 0;
    private const int Snappy = 1;

    private const int Required = 0;
    private const int Optional = 1;

    private const int PhysicalInt32 = 1;
    private const int PhysicalInt64 = 2;
    private const int PhysicalDouble = 5;
    private const int PhysicalByteArray = 6;

    public static bool CanBeNull(ColumnKind kind) => kind is ColumnKind.Number or ColumnKind.Label;

    public static void WriteDictionaryHeader(ArrayBufferWriter<byte> output, int entries, int size)
    {
        var header = BeginPageHeader(output, DictionaryPage, size, storedSize: size);
        header.BeginStruct(7); // dictionary_page_header
        header.WriteInt32(1, entries);
        header.WriteInt32(2, PlainEncoding);
        header.EndStruct();
        header.EndStruct();
    }

    public static void WriteDataHeader(ArrayBufferWriter<byte> output, ParquetChunk chunk, int storedSize)
    {
        var header = BeginPageHeader(output, DataPage, storedSize + chunk.BytesSavedByCompression, storedSize);
        header.BeginStruct(5); // data_page_header
        header.WriteInt32(1, chunk.Rows);
        header.WriteInt32(2, chunk.HasDictionary ? DictionaryEncoding : PlainEncoding);
        header.WriteInt32(3, RunLengthEncoding); // definition_level_encoding
        header.WriteInt32(4, RunLengthEncoding); // repetition_level_encoding
        header.EndStruct();
        header.EndStruct();
    }

    public static void WriteFooter(ArrayBufferWriter<byte> output, Schema schema, List<ParquetChunk[]> rowGroups)
    {
        var footer = new ThriftWriter(output);
        footer.WriteInt32(1, 1); // version
        WriteSchema(footer, schema);
        footer.WriteInt64(3, rowGroups.Sum(chunks => (long)chunks[0].Rows));

        footer.BeginStructList(4, rowGroups.Count);
        foreach (var chunks in rowGroups)
            WriteRowGroup(footer, schema, chunks);

        footer.WriteText(6, "epilang"); // created_by
        WriteColumnOrders(footer, schema.Width);
        footer.EndStruct();
    }

    private static ThriftWriter BeginPageHeader(ArrayBufferWriter<byte> output, int type, int size, int storedSize)
    {
        var header = new ThriftWriter(output);
        header.WriteInt32(1, type);
        header.WriteInt32(2, size);
        header.WriteInt32(3, storedSize);
        return header;
    }

    private static void WriteSchema(ThriftWriter footer, Schema schema)
    {
        footer.BeginStructList(2, 1 + schema.Width);
        footer.BeginItem();
        footer.WriteText(4, "root");
        footer.WriteInt32(5, schema.Width); // num_children
        footer.EndStruct();

        foreach (var column in schema.Columns)
        {
            footer.BeginItem();
            footer.WriteInt32(1, PhysicalType(column.Kind));
            footer.WriteInt32(3, CanBeNull(column.Kind) ? Optional : Required);
            footer.WriteText(4, column.Name);
            if (column.Kind != ColumnKind.Number)
                WriteLogicalType(footer, column.Kind);
            footer.EndStruct();
        }
    }

    private static int PhysicalType(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Label => PhysicalByteArray,
            ColumnKind.Integer => PhysicalInt64,
            ColumnKind.Date => PhysicalInt32,
            _ => PhysicalDouble,
        };

    /// <summary>The type is given twice, since older readers know only the converted type.</summary>
    private static void WriteLogicalType(ThriftWriter footer, ColumnKind kind)
    {
        var (convertedType, logicalType) = kind switch
        {
            ColumnKind.Label => (0, 1), // UTF8, STRING
            ColumnKind.Date => (6, 6), // DATE, DATE
            _ => (18, 10), // INT_64, INTEGER
        };

        footer.WriteInt32(6, convertedType);
        footer.BeginStruct(10); // logicalType
        footer.BeginStruct(logicalType);
        if (kind == ColumnKind.Integer)
        {
            footer.WriteByte(1, 64); // bitWidth
            footer.WriteTrue(2); // isSigned
        }
        footer.EndStruct();
        footer.EndStruct();
    }

    private static void WriteRowGroup(ThriftWriter footer, Schema schema, ParquetChunk[] chunks)
    {
        footer.BeginItem();
        footer.BeginStructList(1, chunks.Length);
        for (int column = 0; column < chunks.Length; column++)
        {
            footer.BeginItem();
            footer.WriteInt64(2, 0); // file_offset, which is required but no longer used
            WriteChunk(footer, schema.Columns[column], chunks[column]);
            footer.EndStruct();
        }
        footer.WriteInt64(2, chunks.Sum(chunk => chunk.UncompressedSize));
        footer.WriteInt64(3, chunks[0].Rows);
        footer.EndStruct();
    }

    private static void WriteChunk(ThriftWriter footer, Column column, ParquetChunk chunk)
    {
        int[] encodings = chunk.HasDictionary
            ? [PlainEncoding, RunLengthEncoding, DictionaryEncoding]
            : [PlainEncoding, RunLengthEncoding];

        footer.BeginStruct(3); // meta_data
        footer.WriteInt32(1, PhysicalType(column.Kind));
        footer.WriteInt32List(2, encodings);
        footer.WriteTextList(3, [column.Name]); // path_in_schema
        footer.WriteInt32(4, chunk.IsCompressed ? Snappy : Uncompressed);
        footer.WriteInt64(5, chunk.Rows);
        footer.WriteInt64(6, chunk.UncompressedSize);
        footer.WriteInt64(7, chunk.End - chunk.Start); // total_compressed_size
        footer.WriteInt64(9, chunk.DataPageStart);
        if (chunk.HasDictionary)
            footer.WriteInt64(11, chunk.Start); // dictionary_page_offset
        WriteStatistics(footer, chunk);
        footer.EndStruct();
    }

    private static void WriteStatistics(ThriftWriter footer, ParquetChunk chunk)
    {
        footer.BeginStruct(12); // statistics
        footer.WriteInt64(3, chunk.Nulls);
        if (chunk.Min is not null)
        {
            footer.WriteBytes(5, chunk.Max);
            footer.WriteBytes(6, chunk.Min);
        }
        footer.EndStruct();
    }

    /// <summary>Says that each column is ordered as its type is. Without this, readers ignore the statistics.</summary>
    private static void WriteColumnOrders(ThriftWriter footer, int columns)
    {
        footer.BeginStructList(7, columns);
        for (int column = 0; column < columns; column++)
        {
            footer.BeginItem();
            footer.WriteEmptyStruct(1); // TYPE_ORDER
            footer.EndStruct();
        }
    }
}
