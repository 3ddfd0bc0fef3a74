using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;

namespace EpiLang.Runtime.Inference.Profiles;

/// <summary>
/// Gives a best fit its 95% profile intervals. Each spans every point that is found to fit nearly as well as the best,
/// whether by its own profile, by that of another parameter, or by the search for the maximum.
/// </summary>
internal sealed class ProfileIntervals
{
    /// <summary>A likelihood that keeps rising after this many restarts is taken to have no maximum.</summary>
    private const int MaxRestarts = 10;

    /// <summary>This bounds how often profiles go on from each other's points.</summary>
    private const int MaxExtensions = 6;

    private readonly FitProblem problem;
    private readonly Optimum best;
    private readonly LaplaceApproximation approximation;
    private readonly Execution execution;

    private ProfileIntervals(FitProblem problem, Optimum best, LaplaceApproximation approximation, Execution execution)
    {
        this.problem = problem;
        this.best = best;
        this.approximation = approximation;
        this.execution = execution;
    }

    /// <summary>A profile may come upon a better fit. All the profiles then start again from that one.</summary>
    public static Estimation Estimate(BestFit fit, Execution execution)
    {
        var objective = new Objective(fit.Problem, execution.Cancellation);
        var best = fit.Optimum;
        var rivals = fit.Rivals.ToList();
        for (int restarts = 0; restarts <= MaxRestarts; restarts++)
        {
            var approximation = LaplaceApproximation.At(objective, best.Point);
            var intervals = new ProfileIntervals(fit.Problem, best, approximation, execution);
            var ends = intervals.FindEnds(intervals.FromBestFit());
            var distantRival = intervals.Extend(ends, rivals);

            if (BetterFitAmong(ends) is not { } betterFit)
                return new ProfileSummary(objective, best, approximation).Summarise(ends, distantRival, fit.Lookalike);
            rivals.Add(best.Point);
            best = new LocalSearch(objective).Maximise(betterFit.Point);
        }
        throw InputErrors.NoFit();
    }

    private static Optimum? BetterFitAmong(ProfileEnd[] ends) =>
        ends.Select(end => end.BetterFit).OfType<Optimum>().MaxBy(fit => fit.LogPosterior);

    /// <summary>The lower end and then the upper end, for each parameter in turn.</summary>
    private List<ProfileStart> FromBestFit()
    {
        var starts = new List<ProfileStart>();
        for (int k = 0; k < problem.ParameterCount; k++)
        {
            starts.Add(new ProfileStart(new ProfileDirection(problem.Parameters[k], k, Sign: -1), best.Point));
            starts.Add(new ProfileStart(new ProfileDirection(problem.Parameters[k], k, Sign: 1), best.Point));
        }
        return starts;
    }

    private ProfileEnd[] FindEnds(List<ProfileStart> starts) =>
        ParallelJobs.Run(starts, execution.Threads, NewObjective, FindEnd);

    private ProfileEnd FindEnd(Objective objective, ProfileStart start)
    {
        // A fall from an infinite height measures nothing.
        var direction = start.Direction;
        if (PriorSpikes.IsOnSpike(direction.Parameter, best.Point[direction.Index]))
            return new ProfileEnd(direction, Coordinate: null, Path: [best.Point]);
        return ProfileSearch.FindEnd(objective, direction, start.Point, best, approximation.Covariance);
    }

    /// <summary>
    /// Moves the ends out past every good point that is known. Returns the best of the rivals that no profile from the
    /// best fit had reached, if there is one.
    /// </summary>
    private Guess? Extend(ProfileEnd[] ends, List<double[]> rivals)
    {
        ExtendPast(ends, otherPoints: []);

        var objective = NewObjective();
        var candidates = rivals.Concat(ends.Select(AtOtherBound).OfType<double[]>());
        var outside = candidates.Where(point => Array.Exists(ends, end => end.Overshoot(point) > 0));
        var distant = outside.Select(point => Guess.At(objective, point)).Where(FitsNearlyAsWell).ToList();

        ExtendPast(ends, distant.ConvertAll(rival => rival.Point));
        return distant.MaxBy(rival => rival.LogPosterior);
    }

    private void ExtendPast(ProfileEnd[] ends, List<double[]> otherPoints)
    {
        for (int extension = 0; extension < MaxExtensions && BetterFitAmong(ends) is null; extension++)
        {
            var known = ends.SelectMany(end => end.Path).Concat(otherPoints).ToList();
            var overtaken = ends.Where(end => known.Exists(point => end.Overshoot(point) > 0)).ToList();
            if (overtaken.Count == 0)
                return;

            var further = FindEnds(
                overtaken.ConvertAll(end => new ProfileStart(end.Direction, known.MaxBy(end.Overshoot)!))
            );
            for (int i = 0; i < further.Length; i++)
                ends[Array.IndexOf(ends, overtaken[i])] = further[i];
        }
    }

    /// <summary>The profile of a phase that reaches one bound goes on from the other.</summary>
    private static double[]? AtOtherBound(ProfileEnd end)
    {
        if (!end.IsOpen || !end.Direction.Parameter.HasFiniteRange)
            return null;

        int k = end.Direction.Index;
        return Points.With(end.Path[^1], k, -end.Direction.Sign * FreeParameter.CoordinateAtBound);
    }

    private bool FitsNearlyAsWell(Guess guess) => best.LogPosterior - guess.LogPosterior < IntervalLevel.FallAtEnd;

    private Objective NewObjective() => new(problem, execution.Cancellation);

    private sealed record ProfileStart(ProfileDirection Direction, double[] Point);
}
