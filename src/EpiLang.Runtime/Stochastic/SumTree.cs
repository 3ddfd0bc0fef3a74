using System.Numerics;

namespace EpiLang.Runtime.Stochastic;

/// <summary>Weights in a binary tree of sums: a change and a weighted choice each take log n. No error accumulates.</summary>
internal sealed class SumTree(int count)
{
    private readonly double[] sums = new double[2 * BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, 1))];

    /// <summary>NaN if a weight is negative.</summary>
    public double Total => sums[1];

    private int Leaves => sums.Length / 2;

    public double this[int index]
    {
        get => sums[Leaves + index];
        set
        {
            int node = Leaves + index;
            double sum = sums[node] = value >= 0 ? value : double.NaN;
            for (; node > 1; node >>= 1)
                sums[node >> 1] = sum += sums[node ^ 1];
        }
    }

    public void SetAll(ReadOnlySpan<double> weights)
    {
        var leaves = sums.AsSpan(Leaves);
        for (int i = 0; i < weights.Length; i++)
            leaves[i] = weights[i] >= 0 ? weights[i] : double.NaN;
        for (int node = Leaves - 1; node >= 1; node--)
            sums[node] = sums[2 * node] + sums[2 * node + 1];
    }

    /// <summary>The index whose share of the total holds the target. Its weight is never 0, whatever the rounding.</summary>
    public int Find(double target)
    {
        int node = 1;
        while (node < Leaves)
        {
            node *= 2;
            if (target >= sums[node] && sums[node + 1] > 0)
                target -= sums[node++];
        }
        return node - Leaves;
    }
}
