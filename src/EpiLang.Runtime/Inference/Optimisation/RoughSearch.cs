using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Ranks guesses and climbs from them, in parallel. Most guesses are far off, and some make the model stiff, so the
/// tolerances are loose and the solver's steps are limited.
/// </summary>
/// <param name="problem">What to fit.</param>
/// <param name="execution">The threads to use.</param>
/// <param name="usualSteps">The solver's steps in an ordinary run.</param>
internal sealed class RoughSearch(FitProblem problem, Execution execution, double usualSteps)
{
    /// <summary>The solver's tolerance for ranking guesses, whose fits mostly differ by far more.</summary>
    private const double RankingRtol = 1e-3;

    /// <summary>The solver's tolerance for a thorough climb by finite differences, which magnify its error.</summary>
    private const double DifferencesRtol = 1e-8;

    /// <summary>The gain in log posterior below which a rough search stops.</summary>
    private const double LooseTolerance = 1e-3;

    // A rough run may take this many steps, and this multiple of the usual steps, before it fails.
    private const double BaseStepBudget = 1000;
    private const double StepBudgetFactor = 5;

    // A climb among stiff runs can creep on for thousands of them, and seldom leads anywhere. Its runs of more than
    // this multiple of the usual steps may cost, between them, as much as so many of the longest.
    private const double OrdinaryStepFactor = 2;
    private const double LongRunsPerClimb = 10;

    public double MaxSteps => BaseStepBudget + StepBudgetFactor * usualSteps;

    public Guess[] Evaluate(List<double[]> points) =>
        ParallelJobs.Run(
            points,
            execution.Threads,
            () => NewObjective(problem.WithRtol(RankingRtol).WithUncheckedSensitivities()),
            Guess.At
        );

    /// <summary>Climbs by BFGS alone, which is enough from a good guess.</summary>
    public Optimum[] Climb(List<double[]> starts) =>
        ParallelJobs.Run(
            starts,
            execution.Threads,
            () => NewObjective(problem.WithRelaxedRtol().WithUncheckedSensitivities()),
            (objective, start) => Bfgs.Maximise(objective, start, tolerance: LooseTolerance)
        );

    /// <summary>Climbs on across level ground and away from bounds.</summary>
    public Optimum[] ClimbThoroughly(List<double[]> starts) =>
        ParallelJobs.Run(
            starts,
            execution.Threads,
            () =>
                NewObjective(problem.HasSensitivities ? problem.WithRelaxedRtol() : problem.WithRtol(DifferencesRtol)),
            ClimbWithinAllowance
        );

    private Optimum ClimbWithinAllowance(Objective objective, double[] start)
    {
        int runsPerPoint = problem.HasSensitivities ? 1 : 1 + 2 * problem.ParameterCount;
        double total = LongRunsPerClimb * runsPerPoint * MaxSteps;
        objective.Allowance = new StepAllowance(OrdinaryStepFactor * usualSteps, total);
        return new LocalSearch(objective, LooseTolerance).Maximise(start);
    }

    private Objective NewObjective(FitProblem loosened) => new(loosened, execution.Cancellation, MaxSteps);
}
