namespace EpiLang.Runtime.Contract;

/// <summary>The times first + k * step as a person would write them: 0.3, not 0.30000000000000004.</summary>
internal readonly struct TimeGrid
{
    private readonly double first,
        step,
        scale = 1;

    public TimeGrid(double first, double step)
    {
        (this.first, this.step) = (first, step);
        for (double power = 1; power <= 1e12; power *= 10)
        {
            if (Math.Round(first * power) / power != first || Math.Round(step * power) / power != step)
                continue;
            (this.first, this.step, scale) = (Math.Round(first * power), Math.Round(step * power), power);
            break;
        }
    }

    public double this[double index] => (first + index * step) / scale;

    /// <summary>The index of the first time after t, which is never negative.</summary>
    public double IndexAfter(double t)
    {
        double index = Math.Max(0, Math.Floor((t * scale - first) / step));
        return this[index] > t ? index
            : this[index + 1] > t ? index + 1
            : index + 2;
    }
}

/// <summary>The times of a run's rows. The end is always one of them.</summary>
internal sealed class RowTimes
{
    private readonly TimeGrid grid;
    private readonly double[]? listed;
    private readonly double end;

    public RowTimes(RunSettings settings)
    {
        (grid, listed, end) = (new TimeGrid(settings.From, settings.Every), settings.Times, settings.To);
        Count = listed?.Length
            ?? (
                settings.Table is Table.Final or Table.Peaks || settings.Span == 0
                    ? 1
                    : Math.Max(1, (long)Math.Ceiling(settings.Span / settings.Every - 1e-9)) + 1
            );
    }

    public long Count { get; }

    public double this[long row] =>
        row >= Count ? double.PositiveInfinity
        : listed is not null ? listed[row]
        : row == Count - 1 ? end
        : grid[row];
}
