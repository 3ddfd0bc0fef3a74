using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>Chooses points that stand for the uncertainty of a fit.</summary>
internal static class PlausiblePoints
{
    /// <summary>Each point costs a run, and more of them give steadier quantiles.</summary>
    private const int Count = 500;

    /// <summary>This bounds the work where most draws from the approximation are dropped.</summary>
    private const int MaxAttempts = 10 * Count;

    /// <summary>Evenly spaced draws from all the chains.</summary>
    public static List<double[]> FromChains(IReadOnlyList<Chain> chains)
    {
        var draws = chains.SelectMany(chain => chain.Draws).ToList();
        var points = new List<double[]>();
        for (long k = 0; k < Count; k++)
            points.Add(draws[(int)(k * draws.Count / Count)].Point);
        return points;
    }

    /// <summary>
    /// Draws from the Laplace approximation, and then the best fit itself. The approximation strays where the
    /// likelihood bends, so draws that fit far worse than chance allows are dropped.
    /// </summary>
    public static List<double[]> FromApproximation(
        Objective objective,
        Optimum best,
        LaplaceApproximation approximation
    )
    {
        var random = Xoshiro.Seeded(seed: 0, run: 1);
        double minLogPosterior = MinLogPosterior(best);

        var points = new List<double[]>();
        for (int attempt = 0; attempt < MaxAttempts && points.Count < Count; attempt++)
        {
            double[] point = approximation.Draw(random, best.Point);
            if (objective.Evaluate(point) > minLogPosterior)
                points.Add(point);
        }
        points.Add(best.Point);
        return points;
    }

    /// <summary>
    /// Under a normal posterior in n dimensions, the fall from the mode has the mean n / 2 and the standard deviation
    /// sqrt(n / 2). This allows about four standard deviations, and 2 more for the long tail when n is small.
    /// </summary>
    private static double MinLogPosterior(Optimum best)
    {
        int n = best.Point.Length;
        return best.LogPosterior - n / 2.0 - 3 * Math.Sqrt(n) - 2;
    }
}
