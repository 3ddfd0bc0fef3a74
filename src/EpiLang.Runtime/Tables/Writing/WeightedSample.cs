namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Sorted values, each of which takes up as many ranks as its weight. Ranks count from 0.</summary>
internal sealed class WeightedSample(double[] values, long[] weights)
{
    private readonly double[] values = values;
    private readonly long[] weights = weights;

    public static WeightedSample Of(double[] sorted, long weight)
    {
        var weights = new long[sorted.Length];
        Array.Fill(weights, weight);
        return new WeightedSample(sorted, weights);
    }

    /// <summary>The values 0, 1, 2 and so on, each as often as the tally says.</summary>
    public static WeightedSample OfTally(long[] tally)
    {
        var values = new double[tally.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = i;
        return new WeightedSample(values, tally);
    }

    public WeightedSample Merge(WeightedSample other)
    {
        var mergedValues = new double[values.Length + other.values.Length];
        var mergedWeights = new long[mergedValues.Length];
        int ownTaken = 0;
        for (int i = 0; i < mergedValues.Length; i++)
        {
            int othersTaken = i - ownTaken;
            bool takesOwn =
                othersTaken == other.values.Length
                || (ownTaken < values.Length && values[ownTaken] <= other.values[othersTaken]);
            mergedValues[i] = takesOwn ? values[ownTaken] : other.values[othersTaken];
            mergedWeights[i] = takesOwn ? weights[ownTaken] : other.weights[othersTaken];
            ownTaken += takesOwn ? 1 : 0;
        }
        return new WeightedSample(mergedValues, mergedWeights);
    }

    public double Interpolate(double rank)
    {
        double below = ValueAt((long)rank);
        double above = ValueAt((long)rank + 1);
        double fraction = rank % 1;
        return below + fraction * (above - below);
    }

    /// <summary>A rank past the end has the greatest value.</summary>
    private double ValueAt(long rank)
    {
        for (int i = 0; i < values.Length; i++)
        {
            rank -= weights[i];
            if (rank < 0)
                return values[i];
        }
        return values[weights.AsSpan().LastIndexOfAnyExcept(0)];
    }
}
