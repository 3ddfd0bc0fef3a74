using System.Buffers;
using System.Buffers.Binary;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Writes Parquet. Row groups have a fixed size, so the bytes do not depend on how the rows arrive.</summary>
/// <remarks>
/// Parquet.Net reads these files, but does not write them. It takes about 10 ns a cell even with nothing to convert,
/// compress or store, which is more than a sweep takes to compute the cell.
/// </remarks>
internal sealed class ParquetSink : ITableSink
{
    // A row group is held in memory until it is full. Larger groups take more memory, and smaller ones more metadata.
    private const int CellsPerGroup = 1 << 20;
    private const int MinRowsPerGroup = 64;

    /// <summary>So few rows stay in the processor's cache while each of their columns is copied in turn.</summary>
    private const int MaxRowsCopiedAtOnce = 256;

    private readonly Stream stream;
    private readonly Schema schema;
    private readonly ParquetChunkWriter chunkWriter;
    private readonly List<ParquetChunk[]> writtenGroups = [];
    private readonly int rowsPerGroup;

    /// <summary>The row group that is being filled, one column after another.</summary>
    private readonly double[] pendingCells;
    private int pendingRows;

    private ParquetSink(Stream stream, Schema schema)
    {
        this.stream = stream;
        this.schema = schema;
        chunkWriter = new ParquetChunkWriter(stream, schema, firstPosition: Signature.Length);
        rowsPerGroup = Math.Max(CellsPerGroup / schema.Width, MinRowsPerGroup);
        pendingCells = GC.AllocateUninitializedArray<double>(rowsPerGroup * schema.Width);
    }

    /// <summary>A file starts and ends with this.</summary>
    private static ReadOnlySpan<byte> Signature => "PAR1"u8;

    public static ITableSink Open(Stream stream, Schema schema)
    {
        stream.Write(Signature);
        return new ParquetSink(stream, schema);
    }

    public void Write(RowBlock block)
    {
        int row = 0;
        while (row < block.Count)
        {
            int count = Math.Min(Math.Min(block.Count - row, rowsPerGroup - pendingRows), MaxRowsCopiedAtOnce);
            AppendRows(block.CellsFrom(row), count);
            row += count;
            if (pendingRows == rowsPerGroup)
                WriteRowGroup();
        }
    }

    public void Finish()
    {
        if (pendingRows > 0)
            WriteRowGroup();

        var footer = new ArrayBufferWriter<byte>();
        ParquetMetadata.WriteFooter(footer, schema, writtenGroups);
        BinaryPrimitives.WriteInt32LittleEndian(footer.GetSpan(sizeof(int)), footer.WrittenCount);
        footer.Advance(sizeof(int));
        footer.Write(Signature);
        stream.Write(footer.WrittenSpan);
        stream.Flush();
    }

    private void AppendRows(ReadOnlySpan<double> cells, int count)
    {
        int width = schema.Width;
        for (int column = 0; column < width; column++)
        {
            // Adding 0 turns -0 into 0.
            var destination = pendingCells.AsSpan(column * rowsPerGroup + pendingRows, count);
            for (int row = 0; row < destination.Length; row++)
                destination[row] = cells[row * width + column] + 0.0;
        }
        pendingRows += count;
    }

    private void WriteRowGroup()
    {
        var chunks = new ParquetChunk[schema.Width];
        for (int column = 0; column < chunks.Length; column++)
        {
            var cells = pendingCells.AsSpan(column * rowsPerGroup, pendingRows);
            chunks[column] = chunkWriter.Write(schema.Columns[column].Kind, cells);
        }
        writtenGroups.Add(chunks);
        pendingRows = 0;
    }
}
