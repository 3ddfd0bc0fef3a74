using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// A prior such as gamma(0.5, 1) is infinite at a bound, and so is the posterior unless the data rule that bound out
/// entirely. Such a spike may hold next to no probability, so its height does not make it the best fit.
/// </summary>
internal static class PriorSpikes
{
    /// <summary>Leaves out the optima on a spike, unless their likelihood beats that of every other optimum.</summary>
    public static Optimum[] Exclude(FitProblem problem, Optimum[] optima)
    {
        var ordinary = Array.FindAll(optima, optimum => !IsOnSpike(problem, optimum.Point));
        if (ordinary.Length == 0 || ordinary.Length == optima.Length)
            return optima;

        double bestOrdinary = ordinary.Max(optimum => LogLikelihood(problem, optimum));
        return Array.Exists(optima, optimum => LogLikelihood(problem, optimum) > bestOrdinary) ? optima : ordinary;
    }

    /// <summary>Whether a search has been drawn to a bound of this parameter at which its prior is infinite.</summary>
    public static bool IsOnSpike(FreeParameter parameter, double coordinate)
    {
        if (parameter.Prior is not { } prior || Math.Abs(coordinate) < FreeParameter.CoordinateAtBound)
            return false;

        double bound = coordinate < 0 ? parameter.Lower : parameter.Upper;
        return double.IsFinite(bound) && double.IsPositiveInfinity(prior.LogDensityAt(bound).Value);
    }

    private static bool IsOnSpike(FitProblem problem, double[] point) =>
        problem.Parameters.Where((parameter, k) => IsOnSpike(parameter, point[k])).Any();

    private static double LogLikelihood(FitProblem problem, Optimum optimum)
    {
        if (!double.IsFinite(optimum.LogPosterior))
            return double.NegativeInfinity;

        double total = optimum.LogPosterior;
        for (int k = 0; k < optimum.Point.Length; k++)
            total -= problem.Parameters[k].LogPriorAt(optimum.Point[k]).Value;
        return total;
    }
}
