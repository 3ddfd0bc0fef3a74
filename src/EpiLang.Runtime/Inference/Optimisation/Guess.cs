using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>A point with its log posterior, which is minus infinity if the point is impossible.</summary>
internal sealed record Guess(double[] Point, double LogPosterior)
{
    public bool IsPossible => double.IsFinite(LogPosterior);

    public static Guess At(Objective objective, double[] point) => new(point, objective.Evaluate(point));

    /// <summary>Of two equals, this is the first.</summary>
    public static Guess Better(Guess first, Guess second) => second.LogPosterior > first.LogPosterior ? second : first;

    /// <summary>The points of the possible guesses, with the best first.</summary>
    public static List<double[]> Rank(IEnumerable<Guess> guesses)
    {
        var possible = guesses.Where(guess => guess.IsPossible);
        return [.. possible.OrderByDescending(guess => guess.LogPosterior).Select(guess => guess.Point)];
    }
}
