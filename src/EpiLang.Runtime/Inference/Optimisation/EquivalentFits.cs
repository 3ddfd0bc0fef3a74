using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Separate optima that give the same curve, as a phase does in every period, are one fit. The one nearest the first
/// guess stands for them all.
/// </summary>
internal sealed class EquivalentFits(FitProblem problem, CancellationToken cancellation)
{
    /// <summary>Values that differ by less than this share are the same, as far as a rough search can tell.</summary>
    private const double SameValueShare = 1e-2;

    /// <summary>Curves are the same if the squares of their distances, in standard deviations, sum to less.</summary>
    private const double SameCurveGap = 0.02;

    /// <summary>A dip is looked for at the golden section, which no whole number of periods falls on.</summary>
    private const double ShareOfWayToDip = 0.381966;

    /// <summary>Copies of one optimum, each solved tightly, differ in log posterior by less than this.</summary>
    private const double TieGap = 1e-4;

    private readonly Objective objective = new(problem, cancellation);
    private readonly Dictionary<double[], double[]> residualsByPoint = [];

    /// <summary>Moves a fit to its copy nearest the guess, and leaves out the rivals that are copies.</summary>
    /// <param name="declared">The problem in its declared units.</param>
    /// <param name="fit">The outcome of the search.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static BestFit Merge(FitProblem declared, BestFit fit, CancellationToken cancellation)
    {
        var nearest = MoveTowardsGuess(declared, fit, cancellation);
        return new EquivalentFits(nearest.Problem, cancellation).WithoutCopies(nearest);
    }

    private static BestFit MoveTowardsGuess(FitProblem declared, BestFit fit, CancellationToken cancellation)
    {
        var best = fit.Optimum;
        if (new EquivalentFits(fit.Problem, cancellation).CopyNearerGuess(best.Point, fit.Rivals) is not { } copy)
            return fit;

        var rescaled = CoordinateUnits.Choose(declared, fit.Problem, best with { Point = copy }, cancellation);
        var search = new LocalSearch(new Objective(rescaled, cancellation));
        var moved = search.Maximise(rescaled.PointFrom(fit.Problem, copy));
        if (moved.LogPosterior < best.LogPosterior - best.Margin(TieGap))
            return fit;

        var rivals = fit.Rivals.Append(best.Point).Select(point => rescaled.PointFrom(fit.Problem, point));
        return new BestFit(rescaled, moved, [.. rivals]);
    }

    private double[]? CopyNearerGuess(double[] best, IReadOnlyList<double[]> rivals)
    {
        double[] guess = StartingGuesses.Declared(problem);
        var copies = rivals.Where(rival => AreCopies(best, rival)).Prepend(best).ToList();
        double[] nearest = copies.MinBy(copy => SquaredDistance(copy, guess))!;

        // Two copies show a period, which may lead to a nearer copy than any search has found.
        var repeats = copies.Select(copy => RepeatNearest(guess, nearest, copy)).OfType<double[]>();
        var ranked = repeats.Prepend(nearest).OrderBy(point => SquaredDistance(point, guess));
        double[] chosen = ranked.First(point => point == nearest || AreCopies(nearest, point));
        return chosen == best ? null : chosen;
    }

    /// <summary>Repeats the shift between two copies that differ in one value. It is null for any others.</summary>
    private double[]? RepeatNearest(double[] guess, double[] from, double[] copy)
    {
        if (DifferingValues(from, copy) is not [var k])
            return null;

        var parameter = problem.Parameters[k];
        double value = parameter.ValueAt(from[k]);
        double period = parameter.ValueAt(copy[k]) - value;
        double periods = Math.Round((parameter.ValueAt(guess[k]) - value) / period);
        double coordinate = parameter.CoordinateOf(value + periods * period);
        return periods != 0 && double.IsFinite(coordinate) ? Points.With(from, k, coordinate) : null;
    }

    private BestFit WithoutCopies(BestFit fit)
    {
        double[] best = fit.Optimum.Point;
        var kept = fit.Rivals.Where(rival => DifferingValues(best, rival).Count == 0).ToList();
        var known = new List<double[]> { best };
        var copies = new List<double[]>();
        foreach (double[] rival in fit.Rivals.Except(kept).OrderBy(rival => SquaredDistance(rival, best)).ToList())
        {
            // Each rival is held only to the nearest point with its curve, since level ground can hold a great many.
            double[]? original = known.Find(point => HaveSameCurve(point, rival));
            if (original is null || !AreCopies(original, rival))
                kept.Add(rival);
            else if (original == best)
                copies.Add(rival);
            known.Add(rival);
        }
        return fit with { Rivals = kept, Lookalike = copies.Find(copy => !ArePeriodsApart(best, copy)) };
    }

    /// <summary>Whether two copies differ in one value, and the same shift again gives a third.</summary>
    private bool ArePeriodsApart(double[] best, double[] copy)
    {
        if (DifferingValues(best, copy) is not [var k])
            return false;

        var parameter = problem.Parameters[k];
        double opposite = parameter.CoordinateOf(2 * parameter.ValueAt(best[k]) - parameter.ValueAt(copy[k]));
        return double.IsFinite(opposite) && AreCopies(best, Points.With(best, k, opposite));
    }

    /// <summary>Points on one ridge give the same curve too, but no dip lies between them.</summary>
    private bool AreCopies(double[] first, double[] second)
    {
        if (DifferingValues(first, second).Count == 0 || !HaveSameCurve(first, second))
            return false;

        double[] between = Points.Add(first, ShareOfWayToDip, Points.Subtract(second, first));
        return objective.Evaluate(first) - objective.Evaluate(between) > IntervalLevel.FallAtEnd;
    }

    private bool HaveSameCurve(double[] first, double[] second)
    {
        double[] firstCurve = ResidualsAt(first);
        double[] secondCurve = ResidualsAt(second);
        return firstCurve.Length == secondCurve.Length && SquaredDistance(firstCurve, secondCurve) < SameCurveGap;
    }

    private double[] ResidualsAt(double[] point)
    {
        if (residualsByPoint.TryGetValue(point, out double[]? known))
            return known;

        var residuals = Residuals.At(problem, point).SelectMany(series => series.All);
        double[] standardised = [.. residuals.Select(residual => residual.Standardised)];
        residualsByPoint.Add(point, standardised);
        return standardised;
    }

    private List<int> DifferingValues(double[] first, double[] second)
    {
        return [.. Enumerable.Range(0, first.Length).Where(Differs)];

        bool Differs(int k)
        {
            double one = problem.Parameters[k].ValueAt(first[k]);
            double other = problem.Parameters[k].ValueAt(second[k]);
            return Math.Abs(one - other) > SameValueShare * Math.Abs(one);
        }
    }

    private static double SquaredDistance(double[] first, double[] second) =>
        Points.Subtract(first, second).Sum(difference => difference * difference);
}
