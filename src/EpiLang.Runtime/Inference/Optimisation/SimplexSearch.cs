using EpiLang.Runtime.Inference.Problems;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// MathNet's Nelder-Mead method. It needs no slope, so it can slide along the edge of the possible points, as where two
/// estimated shares may not add up to more than 1.
/// </summary>
internal static class SimplexSearch
{
    /// <summary>The length of the first simplex along each coordinate.</summary>
    private const double FirstStep = 0.1;

    /// <summary>This bounds the work. The best point so far is of use even if the simplex has not shrunk.</summary>
    private const int EvaluationsPerCoordinate = 150;

    /// <summary>The cost of an impossible point. MathNet's test of convergence needs a finite one.</summary>
    private const double ImpossibleCost = 1e100;

    public static Guess Maximise(Objective objective, Optimum from, int? held, double tolerance)
    {
        var best = new Guess(from.Point, from.LogPosterior);
        int size = from.Point.Length;
        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Cost),
                Vector<double>.Build.Dense(size),
                Vector<double>.Build.Dense(size, FirstStep),
                tolerance,
                maximumIterations: EvaluationsPerCoordinate * size
            );
        }
        catch (MaximumIterationsException)
        {
            // The best point so far stands.
        }
        return best;

        double Cost(Vector<double> offsets)
        {
            double[] point = Points.Add(from.Point, offsets.ToArray());
            if (held is { } k)
                point[k] = from.Point[k];

            var guess = Guess.At(objective, point);
            best = Guess.Better(best, guess);
            return guess.IsPossible ? from.LogPosterior - guess.LogPosterior : ImpossibleCost;
        }
    }
}
