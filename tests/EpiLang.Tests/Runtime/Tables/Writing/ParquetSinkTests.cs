using EpiLang.Runtime.Tables.Shards;
using EpiLang.Runtime.Tables.Writing;
using Parquet;

namespace EpiLang.Tests.Runtime.Tables.Writing;

/// <summary>The files are read back by Parquet.Net, which shares no code with the sink.</summary>
public class ParquetSinkTests
{
    private static readonly Schema Columns = new(
        [
            new("scenario", ColumnKind.Label),
            new("run", ColumnKind.Integer),
            new("t"),
            new("date", ColumnKind.Date),
            new("fraction"),
            new("small count"),
            new("large count"),
            new("sometimes empty"),
            new("empty"),
            .. Enumerable.Range(1, 13).Select(bits => new Column($"{bits} bits")),
        ],
        FirstQuantity: 4,
        ["base", "école fermée"],
        new DateOnly(1969, 12, 1)
    );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(50_001)]
    public async Task Every_cell_is_read_back(int rowCount)
    {
        double[][] rows = InventRows(rowCount);
        var cellsRead = new List<double>();

        using var file = new MemoryStream(Write(rows, rowsPerBlock: 1000));
        await ParquetPartReader.ReadAsync(file, Columns, block => cellsRead.AddRange(block.CellsFrom(0)));

        Assert.True(rows.SelectMany(row => row).SequenceEqual(cellsRead));
    }

    [Fact]
    public void The_bytes_do_not_depend_on_how_the_rows_arrive()
    {
        double[][] rows = InventRows(50_001);

        Assert.True(Write(rows, rowsPerBlock: 7).AsSpan().SequenceEqual(Write(rows, rowsPerBlock: rows.Length)));
    }

    [Fact]
    public async Task A_row_group_states_the_limits_and_the_nulls_of_a_column()
    {
        const int sometimesEmpty = 7;
        double[][] rows = InventRows(999);
        double[] values = [.. rows.Select(row => row[sometimesEmpty]).Where(cell => !double.IsNaN(cell))];

        using var file = new MemoryStream(Write(rows, rowsPerBlock: 100));
        await using var reader = await ParquetReader.CreateAsync(file);
        var statistics = reader.Metadata!.RowGroups[0].Columns[sometimesEmpty].MetaData!.Statistics!;

        Assert.Equal(rows.Length - values.Length, statistics.NullCount);
        Assert.Equal(values.Min(), BitConverter.ToDouble(statistics.MinValue));
        Assert.Equal(values.Max(), BitConverter.ToDouble(statistics.MaxValue));
    }

    private static double[][] InventRows(int count)
    {
        const int days = 161;
        var random = new Random(1);
        double[] InventRow(int row) =>
            [
                row / 5000 % 2,
                1 + row / days,
                row % days,
                row % days,
                random.NextDouble(),
                row % days > 100 ? 0 : random.Next(500),
                random.Next(1_000_000),
                row % days > 140 || random.Next(20) == 0 ? double.NaN : random.NextDouble() - 0.5,
                double.NaN,
                .. Enumerable.Range(1, 13).Select(bits => (double)random.Next(1 << bits)),
            ];
        return [.. Enumerable.Range(0, count).Select(InventRow)];
    }

    private static byte[] Write(double[][] rows, int rowsPerBlock)
    {
        using var file = new MemoryStream();
        var sink = ParquetSink.Open(file, Columns);
        foreach (var blockRows in rows.Chunk(rowsPerBlock))
        {
            var block = new RowBlock(Columns.Width);
            foreach (var row in blockRows)
                row.CopyTo(block.Append());
            sink.Write(block);
        }
        sink.Finish();
        return file.ToArray();
    }
}
