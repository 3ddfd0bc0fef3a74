namespace EpiLang.Runtime.Sliding;

/// <summary>Counts how often each combination of sides occurs in a sample.</summary>
internal static class CornerShares
{
    /// <summary>The share of each corner, less the share that it would have if the surfaces were independent.</summary>
    /// <param name="sides">For each surface, which draws are on its other side. Surface k is a corner's bit k.</param>
    public static double[] Excess(bool[][] sides)
    {
        int drawCount = sides[0].Length;
        double[] shares = new double[1 << sides.Length];
        for (int draw = 0; draw < drawCount; draw++)
        {
            int corner = 0;
            for (int k = 0; k < sides.Length; k++)
                corner |= sides[k][draw] ? 1 << k : 0;
            shares[corner]++;
        }

        double[] weights = Array.ConvertAll(sides, draws => (double)draws.AsSpan().Count(true) / drawCount);
        for (int corner = 0; corner < shares.Length; corner++)
        {
            double independent = 1;
            for (int k = 0; k < sides.Length; k++)
                independent *= (corner & (1 << k)) != 0 ? weights[k] : 1 - weights[k];
            shares[corner] = shares[corner] / drawCount - independent;
        }
        return shares;
    }
}
