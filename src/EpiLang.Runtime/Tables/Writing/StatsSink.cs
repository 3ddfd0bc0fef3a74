using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Turns the series of runs into statistics for each time, and passes these on to another sink. A group is the
/// consecutive runs at one point of a sweep. The empty cells of a failed run are left out.
/// </summary>
internal sealed class StatsSink : ITableSink
{
    private const double BytesPerGigabyte = 1e9;
    private const double MaxGigabytes = 4;

    /// <summary>Roughly the size of a sketch that holds no values.</summary>
    private const int BytesPerEmptySketch = 200;

    private static readonly string[] StatisticNames = ["mean", "sd", "q05", "median", "q95"];
    private static readonly double[] QuantileProbabilities = [0.05, 0.5, 0.95];

    private readonly ITableSink target;
    private readonly int firstQuantity;
    private readonly int quantityCount;
    private readonly long rowsPerGroup;
    private readonly int[] keyColumns;

    /// <summary>For each time, the cells that begin its row of statistics.</summary>
    private readonly double[][] keysByTime;

    /// <summary>One for each time and quantity, with the quantity running fastest. Each is made on first use.</summary>
    private readonly QuantileSketch?[] sketches;

    private long rowsSeen;

    public StatsSink(Schema series, long rowsPerRun, long runsPerGroup, ITableSink target)
    {
        this.target = target;
        firstQuantity = series.FirstQuantity;
        quantityCount = series.Width - series.FirstQuantity;
        rowsPerGroup = rowsPerRun * runsPerGroup;
        keyColumns = KeyColumns(series);

        CheckMemoryNeeded(rowsPerRun, quantityCount, runsPerGroup);
        keysByTime = [.. Enumerable.Range(0, (int)rowsPerRun).Select(_ => new double[keyColumns.Length])];
        sketches = new QuantileSketch?[rowsPerRun * quantityCount];
    }

    /// <summary>The columns of the statistics that are made from series with these columns.</summary>
    public static Schema SchemaOf(Schema series)
    {
        Column[] keys = [.. KeyColumns(series).Select(column => series.Columns[column])];
        var quantities = series.Columns.Skip(series.FirstQuantity);
        var statistics = quantities.SelectMany(quantity =>
            StatisticNames.Select(statistic => new Column($"{statistic}({quantity.Name})"))
        );

        var schema = series with { Columns = [.. keys, .. statistics], FirstQuantity = keys.Length };
        return schema.RequireUniqueNames();
    }

    public void Write(RowBlock block)
    {
        int row = 0;
        while (row < block.Count)
        {
            int count = (int)Math.Min(block.Count - row, rowsPerGroup - rowsSeen % rowsPerGroup);
            Accumulate(block.CellsFrom(row), count);

            row += count;
            rowsSeen += count;
            if (rowsSeen % rowsPerGroup == 0)
                WriteGroup();
        }
    }

    public void Finish() => target.Finish();

    /// <summary>The columns before the quantities, except the run's number, over which statistics are taken.</summary>
    private static int[] KeyColumns(Schema series)
    {
        var leadingColumns = Enumerable.Range(0, series.FirstQuantity);
        return [.. leadingColumns.Where(column => series.Columns[column].Kind != ColumnKind.Integer)];
    }

    private static void CheckMemoryNeeded(long timeCount, int quantityCount, long runsPerGroup)
    {
        double maxLevels = 2 + Math.Log2(1 + runsPerGroup / QuantileSketch.Capacity);
        double valuesPerSketch = Math.Min(runsPerGroup, QuantileSketch.Capacity * maxLevels);
        double bytesPerSketch = BytesPerEmptySketch + sizeof(double) * valuesPerSketch;
        double bytesNeeded = (double)timeCount * quantityCount * bytesPerSketch;
        if (bytesNeeded > MaxGigabytes * BytesPerGigabyte)
        {
            throw InputErrors.BadOption(
                $"statistics of {Wording.Count(quantityCount, "column")} at {Wording.Count(timeCount, "time")} "
                    + $"would need more than {MaxGigabytes} GB",
                "choose fewer --columns, or a larger --every"
            );
        }
    }

    /// <summary>Takes rows of one group. Each sketch gets all its values at once, while it is in the cache.</summary>
    private void Accumulate(ReadOnlySpan<double> cells, int rowCount)
    {
        int width = firstQuantity + quantityCount;
        int timeCount = keysByTime.Length;
        int timeIndex = (int)(rowsSeen % timeCount);
        for (int row = 0; row < Math.Min(rowCount, timeCount); row++)
        {
            var fromRow = cells[(row * width)..(rowCount * width)];
            for (int key = 0; key < keyColumns.Length; key++)
                keysByTime[timeIndex][key] = fromRow[keyColumns[key]];

            for (int quantity = 0; quantity < quantityCount; quantity++)
                SketchFor(timeIndex, quantity).AddStrided(fromRow[(firstQuantity + quantity)..], timeCount * width);
            timeIndex = (timeIndex + 1) % timeCount;
        }
    }

    private QuantileSketch SketchFor(int timeIndex, int quantity) =>
        sketches[timeIndex * quantityCount + quantity] ??= new QuantileSketch();

    private void WriteGroup()
    {
        var block = new RowBlock(keyColumns.Length + StatisticNames.Length * quantityCount);
        for (int timeIndex = 0; timeIndex < keysByTime.Length; timeIndex++)
            FillRow(block.Append(), timeIndex);
        Array.Clear(sketches);

        target.Encode(block);
        target.Write(block);
    }

    private void FillRow(Span<double> row, int timeIndex)
    {
        keysByTime[timeIndex].CopyTo(row);
        for (int quantity = 0; quantity < quantityCount; quantity++)
        {
            var sketch = SketchFor(timeIndex, quantity);
            var moments = sketch.ComputeMoments();
            double[] statistics = [moments.Mean, moments.StandardDeviation, .. sketch.Quantiles(QuantileProbabilities)];
            int firstColumn = keyColumns.Length + quantity * StatisticNames.Length;
            statistics.CopyTo(row[firstColumn..]);
        }
    }
}
