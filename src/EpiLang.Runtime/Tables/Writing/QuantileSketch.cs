namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// The mean, standard deviation and quantiles of a stream of values, in memory that grows with the logarithm of their
/// number (Munro and Paterson 1980).
/// </summary>
/// <remarks>
/// Values are kept in levels, and a value at level k stands for 2^k of the stream. A full level is sorted and passes
/// every other value up to the next. So quantiles are exact up to <see cref="Capacity"/> values. Past that, a rank is
/// out by at most (number of levels) / Capacity of the count.
/// </remarks>
internal sealed class QuantileSketch
{
    /// <summary>The number of values that one level holds.</summary>
    public const int Capacity = 2048;

    /// <summary>That of the largest power of two that a double holds.</summary>
    private const int MaxScaleExponent = 1023;

    private readonly List<List<double>> levels = [];

    /// <summary>
    /// Bit k is the position, 0 or 1, of the first value that level k passed up when it was last full.
    /// </summary>
    private long compactionOffsets;

    private long count;
    private double mean;

    /// <summary>Each deviation is multiplied by <see cref="scale"/> before it is squared.</summary>
    private double sumOfSquaredDeviations;

    /// <summary>
    /// Brings the largest deviation near 1, so that the squares of very large or very small values stay in range.
    /// It is a power of two, and so changes no digit.
    /// </summary>
    private double scale = Math.ScaleB(1, MaxScaleExponent);

    public double Mean => count == 0 ? double.NaN : mean;

    /// <summary>The sample standard deviation.</summary>
    public double StandardDeviation => count < 2 ? double.NaN : Math.Sqrt(sumOfSquaredDeviations / (count - 1)) / scale;

    public void Add(double value)
    {
        // This is Welford's update of the mean and the variance.
        count++;
        double deviationFromOldMean = value - mean;
        mean += deviationFromOldMean / count;
        if (Math.Abs(deviationFromOldMean) * scale > 2)
            ScaleDownFor(deviationFromOldMean);
        sumOfSquaredDeviations += deviationFromOldMean * scale * ((value - mean) * scale);

        AddToLevel(0, value);
    }

    /// <summary>Interpolates between order statistics, as R and NumPy do by default. No values give NaN.</summary>
    public double[] Quantiles(IEnumerable<double> probabilities)
    {
        if (count == 0)
            return [.. probabilities.Select(_ => double.NaN)];

        var sample = SortKeptValues();
        return [.. probabilities.Select(probability => sample.Interpolate(probability * (count - 1)))];
    }

    private void ScaleDownFor(double deviation)
    {
        double newScale = Math.ScaleB(1, -Math.ILogB(deviation));
        double ratio = newScale / scale;
        sumOfSquaredDeviations *= ratio * ratio;
        scale = newScale;
    }

    private void AddToLevel(int level, double value)
    {
        if (level == levels.Count)
            levels.Add([]);

        var values = levels[level];
        if (values.Count == Capacity)
            Compact(level);
        values.Add(value);
    }

    /// <summary>Empties a full level, and passes every other one of its sorted values up to the next level.</summary>
    private void Compact(int level)
    {
        var values = levels[level];
        values.Sort();

        // Keeping the odd and the even positions in turn avoids a drift towards high or low values.
        compactionOffsets ^= 1L << level;
        int offset = (int)((compactionOffsets >> level) & 1);

        for (int i = offset; i < Capacity; i += 2)
            AddToLevel(level + 1, values[i]);
        values.Clear();
    }

    private WeightedSample SortKeptValues()
    {
        double[] values = [.. levels.SelectMany(kept => kept)];
        long[] weights = [.. levels.SelectMany((kept, level) => Enumerable.Repeat(1L << level, kept.Count))];
        Array.Sort(values, weights);

        for (int i = 1; i < weights.Length; i++)
            weights[i] += weights[i - 1];
        return new WeightedSample(values, cumulativeWeights: weights, totalWeight: count);
    }

    /// <summary>Sorted values, each of which takes up as many ranks as its weight. Ranks count from 0.</summary>
    private sealed class WeightedSample(double[] values, long[] cumulativeWeights, long totalWeight)
    {
        public double Interpolate(double rank)
        {
            double below = ValueAt((long)rank);
            double above = ValueAt((long)rank + 1);
            double fraction = rank % 1;
            return below + fraction * (above - below);
        }

        private double ValueAt(long rank)
        {
            long weightNeeded = Math.Min(rank + 1, totalWeight);
            int found = Array.BinarySearch(cumulativeWeights, weightNeeded);
            int firstWithEnoughWeight = found < 0 ? ~found : found;
            return values[firstWithEnoughWeight];
        }
    }
}
