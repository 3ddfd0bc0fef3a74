using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Turns the series of consecutive runs into statistics for each time. A failed run's empty cells are left out.</summary>
internal sealed class StatsSink : ITableSink
{
    private const double MostBytes = 4e9;

    private static readonly string[] Statistics = ["mean", "sd", "q05", "median", "q95"];
    private static readonly double[] Probabilities = [0.05, 0.5, 0.95];

    private readonly Schema series;
    private readonly ITableSink target;
    private readonly int[] keyColumns;
    private readonly long rowsPerGroup;
    private readonly double[][] keys;
    private readonly QuantileSketch?[] cells;
    private readonly int quantities;
    private long seen;

    public StatsSink(Schema series, long rowsPerRun, long runsPerGroup, ITableSink target)
    {
        (this.series, this.target, rowsPerGroup) = (series, target, rowsPerRun * runsPerGroup);
        quantities = series.Width - series.FirstQuantity;
        double valuesKept = Math.Min(
            runsPerGroup,
            QuantileSketch.Capacity * (2 + Math.Log2(1 + runsPerGroup / QuantileSketch.Capacity))
        );
        if ((double)rowsPerRun * quantities * (200 + 8 * valuesKept) > MostBytes)
            throw InputErrors.BadOption(
                $"statistics of {Wording.Count(quantities, "column")} at {Wording.Count(rowsPerRun, "time")} would need more than {MostBytes / 1e9} GB",
                "choose fewer --columns, or a larger --every"
            );
        keyColumns = KeyColumns(series);
        keys = [.. Enumerable.Range(0, (int)rowsPerRun).Select(_ => new double[keyColumns.Length])];
        cells = new QuantileSketch?[rowsPerRun * quantities];
    }

    public static Schema SchemaOf(Schema series)
    {
        Column[] keys = [.. KeyColumns(series).Select(c => series.Columns[c])];
        var statistics = series
            .Columns.Skip(series.FirstQuantity)
            .SelectMany(column => Statistics.Select(name => new Column($"{name}({column.Name})")));
        return (series with { Columns = [.. keys, .. statistics], FirstQuantity = keys.Length }).Checked();
    }

    public void Write(RowBlock block)
    {
        for (int r = 0; r < block.Count; r++)
        {
            var row = block[r];
            int time = (int)(seen % keys.Length);
            for (int k = 0; k < keyColumns.Length; k++)
                keys[time][k] = row[keyColumns[k]];
            for (int q = 0; q < quantities; q++)
            {
                if (!double.IsNaN(row[series.FirstQuantity + q]))
                    (cells[time * quantities + q] ??= new()).Add(row[series.FirstQuantity + q]);
            }
            if (++seen % rowsPerGroup == 0)
                WriteGroup();
        }
    }

    public void Finish() => target.Finish();

    private static int[] KeyColumns(Schema series) =>
        [.. Enumerable.Range(0, series.FirstQuantity).Where(c => series.Columns[c].Kind != ColumnKind.Integer)];

    private void WriteGroup()
    {
        var block = new RowBlock(keyColumns.Length + Statistics.Length * quantities);
        for (int time = 0; time < keys.Length; time++)
        {
            var statistics = cells
                .Skip(time * quantities)
                .Take(quantities)
                .Select(cell => cell ?? new())
                .SelectMany(cell => (double[])[cell.Mean, cell.Deviation, .. cell.Quantiles(Probabilities)]);
            ((double[])[.. keys[time], .. statistics]).CopyTo(block.Append());
        }
        Array.Clear(cells);
        target.Encode(block);
        target.Write(block);
    }
}
