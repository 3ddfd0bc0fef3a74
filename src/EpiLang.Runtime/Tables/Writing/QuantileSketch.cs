using System.Numerics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// The mean, standard deviation and quantiles of a stream of values, in memory that grows with the logarithm of their
/// number (Munro and Paterson 1980).
/// </summary>
/// <remarks>
/// Values gather in a batch. A full batch of small counts is tallied, which is quick and loses nothing. Any other is
/// sorted, and passes every other value to level 1. A value at level k stands for 2^k of the stream, and a level that
/// fills passes every other value up in its turn. So quantiles are exact up to <see cref="Capacity"/> values. Past
/// that, a rank is out by at most (number of levels) / Capacity of the count.
/// </remarks>
internal sealed class QuantileSketch
{
    /// <summary>The number of values that fill a batch or a level.</summary>
    public const int Capacity = 2048;

    private const int HalfCapacity = Capacity / 2;
    private const int FirstBatchLength = 4;

    /// <summary>A longer tally would take more memory than the levels that it saves.</summary>
    private const int MaxTallyLength = 4 * Capacity;

    /// <summary>Level k is at position k - 1. It is empty, or holds half its capacity in order.</summary>
    private readonly List<double[]> levels = [];

    /// <summary>
    /// The number of batches that were sorted. The levels fill and empty as the bits of this number do, so bit k - 1
    /// says whether level k holds values.
    /// </summary>
    private long sortedBatches;

    private double[] batch = [];
    private int batchCount;

    /// <summary>How often each of 0, 1, 2 and so on came in the batches that were tallied.</summary>
    private long[] tally = [];

    private Moments momentsBeforeBatch = new();

    public void Add(double value)
    {
        if (batchCount == batch.Length)
            MakeRoom();
        batch[batchCount] = value;
        batchCount++;
    }

    /// <summary>Adds the first cell and those at every stride from it, except the empty ones.</summary>
    public void AddStrided(ReadOnlySpan<double> cells, int stride)
    {
        int position = 0;
        while (position < cells.Length)
        {
            var values = batch;
            int count = batchCount;
            for (; position < cells.Length; position += stride)
            {
                double value = cells[position];
                if (double.IsNaN(value))
                    continue;
                if (count == values.Length)
                    break;

                values[count] = value;
                count++;
            }

            batchCount = count;
            if (position < cells.Length)
                MakeRoom();
        }
    }

    public Moments ComputeMoments()
    {
        var moments = momentsBeforeBatch;
        moments.AddEach(batch.AsSpan(0, batchCount));
        return moments;
    }

    /// <summary>Interpolates between order statistics, as R and NumPy do by default. No values give NaN.</summary>
    public double[] Quantiles(ReadOnlySpan<double> probabilities)
    {
        long count = momentsBeforeBatch.Count + batchCount;
        var sample = SortKeptValues();
        var quantiles = new double[probabilities.Length];
        for (int i = 0; i < quantiles.Length; i++)
            quantiles[i] = count == 0 ? double.NaN : sample.Interpolate(probabilities[i] * (count - 1));
        return quantiles;
    }

    private void MakeRoom()
    {
        if (batch.Length < Capacity)
        {
            Array.Resize(ref batch, Math.Max(2 * batch.Length, FirstBatchLength));
            return;
        }

        var summary = ValueSummary.Of(batch);
        momentsBeforeBatch.AddBatch(batch, summary);

        // The tally may grow only as the stream does, so that a short stream takes little memory.
        long tallyLimit = Math.Min(momentsBeforeBatch.Count / 2, MaxTallyLength);
        if (summary.AreAllWhole && summary.Min >= 0 && summary.Max < tallyLimit)
            TallyBatch((int)summary.Max);
        else
            PassBatchToLevels();
        batchCount = 0;
    }

    private void TallyBatch(int greatest)
    {
        if (tally.Length <= greatest)
            Array.Resize(ref tally, (int)BitOperations.RoundUpToPowerOf2((uint)greatest + 1));

        var counts = tally;
        foreach (double value in batch)
            counts[double.ConvertToIntegerNative<int>(value)]++;
    }

    private void PassBatchToLevels()
    {
        RadixSort.Sort(batch);

        Span<double> passed = stackalloc double[HalfCapacity];
        int level = 0;
        KeepEveryOther(batch, passed, level);
        while (HoldsValues(level + 1))
        {
            level++;
            Merge(levels[level - 1], passed, batch);
            KeepEveryOther(batch, passed, level);
        }

        if (level == levels.Count)
            levels.Add(new double[HalfCapacity]);
        passed.CopyTo(levels[level]);
        sortedBatches++;
    }

    private bool HoldsValues(int level) => long.IsOddInteger(sortedBatches >> (level - 1));

    /// <summary>A level keeps the odd and the even positions in turn, so as not to drift high or low.</summary>
    private void KeepEveryOther(ReadOnlySpan<double> sorted, Span<double> kept, int level)
    {
        long timesFilledBefore = sortedBatches >> level;
        int offset = long.IsEvenInteger(timesFilledBefore) ? 1 : 0;
        for (int i = 0; i < kept.Length; i++)
            kept[i] = sorted[2 * i + offset];
    }

    /// <summary>
    /// Merges two sorted lists of one length. Working from both ends at once, neither list runs out too soon, and the
    /// processor has two chains of comparisons to overlap. No branch depends on the values.
    /// </summary>
    private static void Merge(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> merged)
    {
        int last = left.Length - 1;
        int leftFromStart = 0;
        int leftFromEnd = 0;
        for (int i = 0; i <= last; i++)
        {
            double lowLeft = left[leftFromStart];
            double lowRight = right[i - leftFromStart];
            merged[i] = double.MinNative(lowLeft, lowRight);
            leftFromStart += lowLeft <= lowRight ? 1 : 0;

            double highLeft = left[last - leftFromEnd];
            double highRight = right[last - (i - leftFromEnd)];
            merged[^(i + 1)] = double.MaxNative(highLeft, highRight);
            leftFromEnd += highLeft > highRight ? 1 : 0;
        }
    }

    private WeightedSample SortKeptValues()
    {
        double[] newest = batch[..batchCount];
        RadixSort.Sort(newest);
        var sample = WeightedSample.Of(newest, weight: 1);

        for (int level = 1; level <= levels.Count; level++)
        {
            if (HoldsValues(level))
                sample = sample.Merge(WeightedSample.Of(levels[level - 1], weight: 1L << level));
        }
        return tally.Length == 0 ? sample : sample.Merge(WeightedSample.OfTally(tally));
    }
}
