using EpiLang.Runtime.Tables.Writing;
using Parquet;
using Parquet.Schema;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>Reads back the rows of a part that <see cref="ParquetSink"/> wrote, a row group at a time.</summary>
internal static class ParquetPartReader
{
    public static async Task ReadAsync(Stream part, Schema schema, Action<RowBlock> writeBlock)
    {
        await using var reader = await ParquetReader.CreateAsync(part).ConfigureAwait(false);
        var block = new RowBlock(schema.Width);
        for (int groupIndex = 0; groupIndex < reader.RowGroupCount; groupIndex++)
        {
            using var group = reader.OpenRowGroupReader(groupIndex);
            block.Resize((int)group.RowCount);
            for (int column = 0; column < schema.Width; column++)
            {
                var field = reader.Schema.DataFields[column];
                await ReadColumnAsync(group, field, schema, block, column).ConfigureAwait(false);
            }
            writeBlock(block);
        }
    }

    private static async Task ReadColumnAsync(
        ParquetRowGroupReader group,
        DataField field,
        Schema schema,
        RowBlock block,
        int column
    )
    {
        switch (schema.Columns[column].Kind)
        {
            case ColumnKind.Number:
                var numbers = new double?[block.Count];
                await group.ReadAsync<double>(field, numbers.AsMemory()).ConfigureAwait(false);
                for (int row = 0; row < block.Count; row++)
                    block[row][column] = numbers[row] ?? double.NaN;
                break;

            case ColumnKind.Integer:
                var integers = new long[block.Count];
                await group.ReadAsync<long>(field, integers.AsMemory()).ConfigureAwait(false);
                for (int row = 0; row < block.Count; row++)
                    block[row][column] = integers[row];
                break;

            case ColumnKind.Label:
                var texts = new string[block.Count];
                await group.ReadAsync(field, texts.AsMemory()!).ConfigureAwait(false);
                var labels = schema.Labels.ToList();
                for (int row = 0; row < block.Count; row++)
                    block[row][column] = labels.IndexOf(texts[row]);
                break;

            case ColumnKind.Date:
                // A date only repeats the time before it, so it is not read.
                for (int row = 0; row < block.Count; row++)
                    block[row][column] = block[row][column - 1];
                break;
        }
    }
}
