namespace EpiLang.Runtime.Contract;

/// <summary>The times of a run's rows: those that the settings list, or else a grid and then the end.</summary>
internal sealed class RowTimes(RunSettings settings)
{
    /// <summary>A last interval shorter than this fraction of the spacing is rounding, and gets no row.</summary>
    private const double IntervalTolerance = 1e-9;

    private readonly TimeGrid grid = new(settings.From, settings.Every);
    private readonly double[]? listedTimes = settings.Times;
    private readonly double end = settings.To;

    public long Count { get; } = CountRows(settings);

    /// <summary>The time of a row. Past the last row it is infinite, so that no step ever reaches it.</summary>
    public double this[long row]
    {
        get
        {
            if (row >= Count)
                return double.PositiveInfinity;
            if (listedTimes is not null)
                return listedTimes[row];
            return row == Count - 1 ? end : grid[row];
        }
    }

    private static long CountRows(RunSettings settings)
    {
        if (settings.Times is not null)
            return settings.Times.Length;
        if (settings.Table is Table.Final or Table.Peaks || settings.Span == 0)
            return 1;

        long intervals = (long)Math.Ceiling(settings.Span / settings.Every - IntervalTolerance);
        return Math.Max(1, intervals) + 1;
    }
}
