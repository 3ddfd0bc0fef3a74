using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Runtime.Inference;

/// <summary>
/// Finds the best fit by BFGS from many starts. Most guesses are far off, and some make the model stiff, so loose
/// tolerances rank them and approach the optima; only the best few are solved tightly.
/// </summary>
internal sealed class MultiStartSearch
{
    /// <summary>With n free parameters, the search starts from this many points and n more.</summary>
    private const int BaseStartCount = 8;

    /// <summary>The solver's tolerance for ranking guesses, whose fits mostly differ by far more.</summary>
    private const double RankingRtol = 1e-3;

    /// <summary>The gain in log posterior below which a rough search stops.</summary>
    private const double LooseTolerance = 1e-3;

    // A rough run may take this many steps, and this multiple of the steps at the declared values, before it fails.
    private const double BaseStepBudget = 1000;
    private const double StepBudgetFactor = 5;

    /// <summary>Rough optima whose log posteriors are closer than this are taken to be the same one.</summary>
    private const double DuplicateGap = 0.01;

    /// <summary>A rough optimum further than this below the best is not worth refining.</summary>
    private const double ContenderGap = 1;

    /// <summary>Refined optima whose log posteriors are closer than this are equally good.</summary>
    private const double TieGap = 1e-6;

    private readonly FitProblem problem;
    private readonly Execution execution;
    private readonly double maxRoughSteps;

    private MultiStartSearch(FitProblem problem, Execution execution, double maxRoughSteps)
    {
        this.problem = problem;
        this.execution = execution;
        this.maxRoughSteps = maxRoughSteps;
    }

    public static Optimum Maximise(FitProblem problem, Execution execution)
    {
        // A trial at the declared values shows what a run should cost, and gives the error to report if nothing fits.
        double[] declared = StartingGuesses.Declared(problem);
        var trial = new Objective(problem, execution.Cancellation);
        trial.Evaluate(declared);
        var search = new MultiStartSearch(problem, execution, BaseStepBudget + StepBudgetFactor * trial.StepsTaken);

        var starts = search.ChooseStarts(declared);
        var rough = search.OptimiseRoughly(starts);
        var refined = search.Refine(Contenders(rough));
        return BestOf(refined) ?? throw trial.Failure ?? InputErrors.NoFit();
    }

    /// <summary>The declared point, and then the random guesses that fit best.</summary>
    private List<double[]> ChooseStarts(double[] declared)
    {
        var guesses = ParallelJobs.Run(
            StartingGuesses.Around(problem, declared),
            execution.Threads,
            () => new Objective(problem.WithRtol(RankingRtol), execution.Cancellation, maxRoughSteps),
            (objective, point) => new Guess(point, objective.Evaluate(point))
        );

        var possible = guesses.Where(guess => double.IsFinite(guess.LogPosterior));
        var ranked = possible.OrderByDescending(guess => guess.LogPosterior).Select(guess => guess.Point);
        return [.. ranked.Prepend(declared).Take(BaseStartCount + problem.ParameterCount)];
    }

    private Optimum[] OptimiseRoughly(List<double[]> starts) =>
        ParallelJobs.Run(
            starts,
            execution.Threads,
            () => new Objective(problem.WithRelaxedRtol(), execution.Cancellation, maxRoughSteps),
            (objective, start) => Bfgs.Maximise(objective, start, tolerance: LooseTolerance)
        );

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

    private Optimum[] Refine(List<Optimum> contenders) =>
        ParallelJobs.Run(
            contenders,
            execution.Threads,
            () => new Objective(problem, execution.Cancellation),
            (objective, rough) => Bfgs.Maximise(objective, rough.Point, rough.InverseHessian)
        );

    /// <summary>
    /// Among equals this is the first, which favours the search from the declared values. It is null if no search
    /// found a possible point.
    /// </summary>
    private static Optimum? BestOf(Optimum[] optima)
    {
        var possible = Array.FindAll(optima, optimum => double.IsFinite(optimum.LogPosterior));
        if (possible.Length == 0)
            return null;

        double best = possible.Max(optimum => optimum.LogPosterior);
        return possible.First(optimum => optimum.LogPosterior > best - TieGap);
    }

    private sealed record Guess(double[] Point, double LogPosterior);
}
