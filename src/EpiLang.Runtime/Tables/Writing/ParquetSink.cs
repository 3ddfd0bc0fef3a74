using EpiLang.Runtime.Contract;
using Parquet;
using Parquet.Schema;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Writes Parquet. Row groups have a fixed size, so the bytes do not depend on how the rows arrive.</summary>
internal sealed class ParquetSink : ITableSink
{
    private const int CellsPerGroup = 1 << 20;

    private readonly Schema schema;
    private readonly DataField[] fields;
    private readonly ParquetWriter writer;
    private readonly RowBlock group;

    private ParquetSink(Stream stream, Schema schema)
    {
        (this.schema, group) = (schema, new RowBlock(schema.Width));
        fields =
        [
            .. schema.Columns.Select(
                DataField (column) =>
                    column.Kind switch
                    {
                        ColumnKind.Label => new DataField<string>(column.Name),
                        ColumnKind.Integer => new DataField<long>(column.Name),
                        ColumnKind.Date => new DataField<DateOnly>(column.Name),
                        _ => new DataField<double?>(column.Name),
                    }
            ),
        ];
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).GetAwaiter().GetResult();
    }

    /// <summary>Returns the interface, so that a caller which never gets here does not load the Parquet library.</summary>
    public static ITableSink Open(Stream stream, Schema schema) => new ParquetSink(stream, schema);

    /// <summary>Reads back the columns that carry information; a date only repeats the time before it.</summary>
    public static async Task ReadAsync(Stream stream, Schema schema, Action<RowBlock> take)
    {
        await using var reader = await ParquetReader.CreateAsync(stream).ConfigureAwait(false);
        var (block, known) = (new RowBlock(schema.Width), schema.Labels.ToList());
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using var rows = reader.OpenRowGroupReader(index);
            block.Resize((int)rows.RowCount);
            var (numbers, integers, labels) = (
                new double?[block.Count],
                new long[block.Count],
                new string[block.Count]
            );
            for (int c = 0; c < schema.Width; c++)
            {
                var (field, kind) = (reader.Schema.DataFields[c], schema.Columns[c].Kind);
                if (kind == ColumnKind.Number)
                    await rows.ReadAsync<double>(field, numbers.AsMemory()).ConfigureAwait(false);
                if (kind == ColumnKind.Integer)
                    await rows.ReadAsync<long>(field, integers.AsMemory()).ConfigureAwait(false);
                if (kind == ColumnKind.Label)
                    await rows.ReadAsync(field, labels.AsMemory()!).ConfigureAwait(false);
                for (int r = 0; r < block.Count; r++)
                {
                    block[r][c] = kind switch
                    {
                        ColumnKind.Label => known.IndexOf(labels[r]),
                        ColumnKind.Integer => integers[r],
                        ColumnKind.Date => block[r][c - 1],
                        _ => numbers[r] ?? double.NaN,
                    };
                }
            }
            take(block);
        }
    }

    public void Write(RowBlock block)
    {
        for (int r = 0; r < block.Count; r++)
        {
            block[r].CopyTo(group.Append());
            if (group.Count >= Math.Max(CellsPerGroup / schema.Width, 64))
                Flush();
        }
    }

    public void Finish()
    {
        if (group.Count > 0)
            Flush();
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void Flush()
    {
        using var rows = writer.CreateRowGroup();
        for (int c = 0; c < schema.Width; c++)
        {
            T[] Cells<T>(Func<double, T> convert) =>
                [.. Enumerable.Range(0, group.Count).Select(r => convert(group[r][c]))];
            (
                schema.Columns[c].Kind switch
                {
                    ColumnKind.Label => rows.WriteAsync(fields[c], Cells(cell => schema.Labels[(int)cell])),
                    ColumnKind.Integer => rows.WriteAsync<long>(fields[c], Cells(cell => (long)cell).AsMemory()),
                    ColumnKind.Date => rows.WriteAsync<DateOnly>(
                        fields[c],
                        Cells(cell => RunSettings.DateAt(schema.Origin.GetValueOrDefault(), cell)).AsMemory()
                    ),
                    _ => rows.WriteAsync<double>(
                        fields[c],
                        Cells(cell => double.IsNaN(cell) ? null : (double?)(cell + 0.0)).AsMemory()
                    ),
                }
            )
                .GetAwaiter()
                .GetResult();
        }
        group.Resize(0);
    }
}
