using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Finds the best fit by BFGS from many starts around the declared values. Only the best few are solved tightly.
/// If the result leaves any doubt, a <see cref="WideSearch"/> follows.
/// </summary>
internal static class MultiStartSearch
{
    /// <summary>With n free parameters, the search starts from this many points and n more.</summary>
    private const int BaseStartCount = 8;

    /// <summary>Rough optima whose log posteriors are closer than this are taken to be the same one.</summary>
    private const double DuplicateGap = 0.01;

    /// <summary>A rough optimum further than this below the best is not worth refining.</summary>
    private const double ContenderGap = 1;

    /// <summary>Refined optima whose log posteriors are closer than this are equally good.</summary>
    private const double TieGap = 1e-6;

    /// <summary>A rough search that ends this near the best fit confirms it.</summary>
    private const double AgreementGap = 0.1;

    /// <summary>A peak that fewer of the searches reach than this is hard to find, as a higher may be.</summary>
    private const double MinAgreeingShare = 0.25;

    /// <summary>A longer trial run may be due to a wild guess, so only the wide search goes to such lengths.</summary>
    private const double MaxUsualSteps = 2000;

    /// <summary>A tight run may take this many times the steps that a rough one may.</summary>
    private const double TightStepFactor = 10;

    public static BestFit Maximise(FitProblem problem, Execution execution) =>
        EquivalentFits.Merge(problem, Search(problem, execution), execution.Cancellation);

    private static BestFit Search(FitProblem problem, Execution execution)
    {
        // A trial at the declared values shows what a run should cost, and gives the error to report if nothing fits.
        double[] declared = StartingGuesses.Declared(problem);
        var trial = new Objective(problem, execution.Cancellation);
        trial.Evaluate(declared);

        var search = new RoughSearch(problem, execution, Math.Min(trial.StepsTaken, MaxUsualSteps));
        var rough = SearchAround(declared, problem, search);
        double tightSteps = TightStepFactor * search.MaxSteps;

        // A poor fit may be stiff and slow to refine, so that waits until the wide search has failed to beat it.
        var roughBest = BestOf(rough);
        bool isPromising = roughBest is not null && Residuals.AreAllWellExplained(problem, roughBest.Point);
        var best = isPromising ? Refine(problem, rough, execution, tightSteps) : null;
        if (best is not null && IsConvincing(problem, best, rough, execution))
            return new BestFit(problem, best, RivalsOf(best, rough));

        var found = WideSearch.Run(problem, best is null ? rough : [best, .. rough], trial.StepsTaken, execution);
        if (!isPromising && found.Best?.LogPosterior - roughBest?.LogPosterior < ContenderGap)
            best = Refine(problem, rough, execution, tightSteps);
        return Conclude(problem, best, found, execution) ?? throw trial.Failure ?? InputErrors.NoFit();
    }

    /// <summary>Climbs from the declared point, and from the random guesses that fit best.</summary>
    private static Optimum[] SearchAround(double[] declared, FitProblem problem, RoughSearch search)
    {
        var ranked = Guess.Rank(search.Evaluate(StartingGuesses.Around(problem, declared)));
        return search.Climb([.. ranked.Prepend(declared).Take(BaseStartCount + problem.ParameterCount)]);
    }

    /// <summary>The best of the rough optima, solved tightly. It is null if none is possible.</summary>
    private static Optimum? Refine(FitProblem problem, Optimum[] rough, Execution execution, double maxSteps)
    {
        var refined = ParallelJobs.Run(
            Contenders(PriorSpikes.Exclude(problem, rough)),
            execution.Threads,
            () => new Objective(problem, execution.Cancellation, maxSteps),
            (objective, start) => new LocalSearch(objective).Maximise(start.Point, start.InverseHessian)
        );
        return BestOf(refined);
    }

    /// <summary>The optima that are near the best, without duplicates.</summary>
    private static List<Optimum> Contenders(Optimum[] optima)
    {
        double best = optima.Max(optimum => optimum.LogPosterior);
        var contenders = new List<Optimum>();
        for (int k = 0; k < optima.Length; k++)
        {
            double logPosterior = optima[k].LogPosterior;
            bool isNearBest = logPosterior >= best - ContenderGap;
            bool isDuplicate = optima[..k].Any(earlier => Math.Abs(earlier.LogPosterior - logPosterior) < DuplicateGap);
            if (isNearBest && !isDuplicate)
                contenders.Add(optima[k]);
        }
        return contenders;
    }

    /// <summary>Among equals this is the first, which favours the search from the declared values.</summary>
    private static Optimum? BestOf(Optimum[] optima)
    {
        var possible = Array.FindAll(optima, optimum => double.IsFinite(optimum.LogPosterior));
        if (possible.Length == 0)
            return null;

        double best = possible.Max(optimum => optimum.LogPosterior);
        return possible.First(optimum => best - optimum.LogPosterior < TieGap);
    }

    /// <summary>Whether several searches agree on a clear peak.</summary>
    private static bool IsConvincing(FitProblem problem, Optimum best, Optimum[] rough, Execution execution)
    {
        int agreeing = rough.Count(optimum => best.LogPosterior - optimum.LogPosterior < AgreementGap);
        var objective = new Objective(problem, execution.Cancellation);
        return agreeing >= MinAgreeingShare * rough.Length && best.HasConverged && IsClearPeak(objective, best);
    }

    /// <summary>Whether every coordinate is of a size that suits the search, and is limited on both sides.</summary>
    private static bool IsClearPeak(Objective objective, Optimum best)
    {
        for (int k = 0; k < best.Point.Length; k++)
        {
            if (!CoordinateUnits.IsSuitable(objective.Problem.Parameters[k], best.Point[k]))
                return false;

            double below = objective.Evaluate(Points.Move(best.Point, k, -FreeParameter.Decade));
            double above = objective.Evaluate(Points.Move(best.Point, k, FreeParameter.Decade));
            if (best.LogPosterior - Math.Max(below, above) < IntervalLevel.FallAtEnd)
                return false;
        }
        return true;
    }

    /// <summary>Solves the wide search's best point tightly. The first fit stands unless that is better.</summary>
    private static BestFit? Conclude(FitProblem problem, Optimum? first, WideSearch found, Execution execution)
    {
        if (found.Best is not { } rough)
            return null;

        var rescaled = CoordinateUnits.Choose(problem, found.Problem, rough, execution.Cancellation);
        var search = new LocalSearch(new Objective(rescaled, execution.Cancellation));
        var best = search.Maximise(rescaled.PointFrom(found.Problem, rough.Point));
        if (first is not null)
        {
            var earlier = ReferenceEquals(rescaled, problem)
                ? first
                : search.Maximise(rescaled.PointFrom(problem, first.Point));
            best = BestOf(PriorSpikes.Exclude(rescaled, [earlier, best])) ?? best;
        }

        var rivals = RivalsOf(best, found.Optima).ConvertAll(point => rescaled.PointFrom(found.Problem, point));
        return double.IsFinite(best.LogPosterior) ? new BestFit(rescaled, best, rivals) : null;
    }

    private static List<double[]> RivalsOf(Optimum best, Optimum[] optima)
    {
        var rivals = optima.Where(optimum => best.LogPosterior - optimum.LogPosterior < IntervalLevel.FallAtEnd);
        return [.. rivals.Select(rival => rival.Point)];
    }
}

/// <summary>The outcome of the search for the maximum.</summary>
/// <param name="Problem">The problem, in the coordinates that the points are in.</param>
/// <param name="Optimum">The maximum.</param>
/// <param name="Rivals">Where other searches ended that fit nearly as well.</param>
internal sealed record BestFit(FitProblem Problem, Optimum Optimum, IReadOnlyList<double[]> Rivals)
{
    /// <summary>A separate point with the same curve that is no mere shift of a period, if one was found.</summary>
    public double[]? Lookalike { get; init; }
}
