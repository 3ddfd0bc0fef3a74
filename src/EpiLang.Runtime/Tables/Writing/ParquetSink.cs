using EpiLang.Runtime.Contract;
using Parquet;
using Parquet.Schema;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Writes Parquet. Row groups have a fixed size, so the bytes do not depend on how the rows arrive.</summary>
internal sealed class ParquetSink : ITableSink
{
    // A row group is held in memory until it is full. Larger groups take more memory, and smaller ones more metadata.
    private const int CellsPerGroup = 1 << 20;
    private const int MinRowsPerGroup = 64;

    private readonly Schema schema;
    private readonly DataField[] fields;
    private readonly ParquetWriter writer;
    private readonly int rowsPerGroup;
    private readonly RowBlock pendingRows;

    private ParquetSink(Schema schema, DataField[] fields, ParquetWriter writer)
    {
        this.schema = schema;
        this.fields = fields;
        this.writer = writer;
        rowsPerGroup = Math.Max(CellsPerGroup / schema.Width, MinRowsPerGroup);
        pendingRows = new RowBlock(schema.Width);
    }

    /// <summary>Returns the interface, so that a caller that writes another format does not load Parquet.Net.</summary>
    public static ITableSink Open(Stream stream, Schema schema)
    {
        DataField[] fields = [.. schema.Columns.Select(FieldFor)];
        var writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).GetAwaiter().GetResult();
        return new ParquetSink(schema, fields, writer);
    }

    public void Write(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            block[row].CopyTo(pendingRows.Append());
            if (pendingRows.Count >= rowsPerGroup)
                WriteRowGroup();
        }
    }

    public void Finish()
    {
        if (pendingRows.Count > 0)
            WriteRowGroup();

        // Disposing the writer writes the file's footer.
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static DataField FieldFor(Column column) =>
        column.Kind switch
        {
            ColumnKind.Label => new DataField<string>(column.Name),
            ColumnKind.Integer => new DataField<long>(column.Name),
            ColumnKind.Date => new DataField<DateOnly>(column.Name),
            _ => new DataField<double?>(column.Name),
        };

    private void WriteRowGroup()
    {
        using var group = writer.CreateRowGroup();
        for (int column = 0; column < schema.Width; column++)
            WriteColumnAsync(group, column).GetAwaiter().GetResult();
        pendingRows.Resize(0);
    }

    private Task WriteColumnAsync(ParquetRowGroupWriter group, int column)
    {
        var field = fields[column];
        return schema.Columns[column].Kind switch
        {
            ColumnKind.Label => group.WriteAsync(field, ConvertColumn(column, schema.LabelAt)),
            ColumnKind.Integer => group.WriteAsync<long>(field, ConvertColumn(column, cell => (long)cell).AsMemory()),
            ColumnKind.Date => group.WriteAsync<DateOnly>(field, ConvertColumn(column, ToDate).AsMemory()),
            _ => group.WriteAsync<double>(field, ConvertColumn(column, ToNullableNumber).AsMemory()),
        };
    }

    private T[] ConvertColumn<T>(int column, Func<double, T> convert)
    {
        var values = new T[pendingRows.Count];
        for (int row = 0; row < values.Length; row++)
            values[row] = convert(pendingRows[row][column]);
        return values;
    }

    private DateOnly ToDate(double time) => RunSettings.DateAt(schema.Origin.GetValueOrDefault(), time);

    /// <summary>An empty cell becomes null, and adding 0 turns -0 into 0.</summary>
    private static double? ToNullableNumber(double cell) => double.IsNaN(cell) ? null : cell + 0.0;
}
