using System.Numerics;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Weights in a binary tree of sums, so that changing one and making a weighted choice each take log n steps. A sum
/// is always recomputed from its two children, so no rounding error accumulates.
/// </summary>
internal sealed class SumTree(int count)
{
    private const int Root = 1;

    /// <summary>The children of node k are 2k and 2k + 1. The second half of the array holds the weights.</summary>
    private readonly double[] sums = new double[2 * BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, 1))];

    /// <summary>The sum of the weights. It is NaN if one of them is negative or NaN.</summary>
    public double Total => sums[Root];

    private int FirstLeaf => sums.Length / 2;

    public double this[int index]
    {
        get => sums[FirstLeaf + index];
        set
        {
            int node = FirstLeaf + index;
            double sum = NaNIfNegative(value);
            sums[node] = sum;
            while (node > Root)
            {
                int sibling = node ^ 1;
                int parent = node >> 1;
                sum += sums[sibling];
                sums[parent] = sum;
                node = parent;
            }
        }
    }

    public void SetAll(ReadOnlySpan<double> weights)
    {
        var leaves = sums.AsSpan(FirstLeaf);
        for (int i = 0; i < weights.Length; i++)
            leaves[i] = NaNIfNegative(weights[i]);

        for (int node = FirstLeaf - 1; node >= Root; node--)
            sums[node] = sums[2 * node] + sums[2 * node + 1];
    }

    /// <summary>
    /// The first index at which the running total of the weights exceeds the target. Its weight is never 0, whatever
    /// the rounding.
    /// </summary>
    public int Find(double target)
    {
        int node = Root;
        while (node < FirstLeaf)
        {
            int left = 2 * node;
            int right = left + 1;
            node = left;
            if (target >= sums[left] && sums[right] > 0)
            {
                target -= sums[left];
                node = right;
            }
        }
        return node - FirstLeaf;
    }

    private static double NaNIfNegative(double weight) => weight >= 0 ? weight : double.NaN;
}
