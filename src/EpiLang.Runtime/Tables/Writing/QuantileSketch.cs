namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Mean, deviation and quantiles of a stream, in memory that grows with its logarithm (Munro and Paterson 1980).
/// Quantiles are exact up to <see cref="Capacity"/> values; past that, each full level passes every other value up to
/// the next, and a rank is out by at most (number of levels) / Capacity of the count.
/// </summary>
internal sealed class QuantileSketch
{
    public const int Capacity = 2048;

    private readonly List<List<double>> levels =
    [
        [],
    ];
    private long count,
        halvings;
    private double mean,
        squares;

    public double Mean => count == 0 ? double.NaN : mean;

    public double Deviation => count < 2 ? double.NaN : Math.Sqrt(squares / (count - 1));

    public void Add(double value)
    {
        // Welford's update.
        double step = value - mean;
        mean += step / ++count;
        squares += step * (value - mean);
        Add(0, value);
    }

    /// <summary>Interpolated between order statistics, as in R and NumPy by default.</summary>
    public double[] Quantiles(IEnumerable<double> probabilities)
    {
        double[] values = [.. levels.SelectMany(level => level)];
        long[] weights = [.. levels.SelectMany((level, height) => Enumerable.Repeat(1L << height, level.Count))];
        Array.Sort(values, weights);
        for (int i = 1; i < weights.Length; i++)
            weights[i] += weights[i - 1];
        double AtRank(long rank) =>
            values[Array.BinarySearch(weights, Math.Min(rank + 1, count)) is var found && found < 0 ? ~found : found];
        double Between(double rank) => AtRank((long)rank) + rank % 1 * (AtRank((long)rank + 1) - AtRank((long)rank));
        return [.. probabilities.Select(p => count == 0 ? double.NaN : Between(p * (count - 1)))];
    }

    private void Add(int height, double value)
    {
        if (height == levels.Count)
            levels.Add([]);
        var level = levels[height];
        if (level.Count == Capacity)
        {
            level.Sort();
            halvings ^= 1L << height;
            for (int i = (int)(halvings >> height & 1); i < Capacity; i += 2)
                Add(height + 1, level[i]);
            level.Clear();
        }
        level.Add(value);
    }
}
