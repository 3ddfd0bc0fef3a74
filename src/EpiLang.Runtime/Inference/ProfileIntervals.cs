using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Runtime.Inference;

/// <summary>Gives a best fit its 95% profile intervals, with notes on what the data leave open.</summary>
internal sealed class ProfileIntervals
{
    /// <summary>A likelihood that keeps rising after this many restarts is taken to have no maximum.</summary>
    private const int MaxRestarts = 5;

    /// <summary>How far a coordinate is moved towards a bound, to see whether the fit is as good there.</summary>
    private const double ProbeDistance = FreeParameter.CoordinateAtBound / 2;

    /// <summary>A loss of log posterior that is no more than the noise of the solver.</summary>
    private const double NegligibleLoss = 1e-7;

    /// <summary>A prior that is infinite at a bound draws the search beyond this coordinate.</summary>
    private const double RunawayCoordinate = 10 * FreeParameter.CoordinateAtBound;

    private readonly FitProblem problem;
    private readonly Execution execution;

    private ProfileIntervals(FitProblem problem, Execution execution)
    {
        this.problem = problem;
        this.execution = execution;
    }

    /// <summary>A profile may come upon a better fit. All the profiles then start again from that one.</summary>
    public static Estimation Estimate(FitProblem problem, Optimum best, Execution execution)
    {
        var intervals = new ProfileIntervals(problem, execution);
        for (int restarts = 0; ; restarts++)
        {
            var approximation = LaplaceApproximation.At(intervals.NewObjective(), best.Point);
            var ends = intervals.FindEnds(best, approximation);

            var betterFit = ends.Select(end => end.BetterFit).OfType<Optimum>().MaxBy(fit => fit.LogPosterior);
            if (betterFit is null)
                return intervals.Summarise(best, approximation, ends);
            if (restarts == MaxRestarts)
                throw InputErrors.NoFit();
            best = Bfgs.Maximise(intervals.NewObjective(), betterFit.Point);
        }
    }

    /// <summary>The lower end and then the upper end, for each parameter in turn.</summary>
    private ProfileEnd[] FindEnds(Optimum best, LaplaceApproximation approximation)
    {
        var directions = new List<ProfileDirection>();
        for (int k = 0; k < problem.ParameterCount; k++)
        {
            directions.Add(new ProfileDirection(problem.Parameters[k], k, Sign: -1));
            directions.Add(new ProfileDirection(problem.Parameters[k], k, Sign: 1));
        }

        return ParallelJobs.Run(directions, execution.Threads, NewObjective, (objective, direction) =>
            ProfileSearch.FindEnd(objective, direction, best, approximation.Covariance)
        );
    }

    private Estimation Summarise(Optimum best, LaplaceApproximation approximation, ProfileEnd[] ends)
    {
        var notes = new List<string>();
        if (!best.HasConverged)
            notes.Add("The search had not settled when it stopped, so the estimates may not be the best.");

        var estimates = new List<Estimate>();
        for (int k = 0; k < problem.ParameterCount; k++)
            estimates.Add(EstimateOf(best, lower: ends[2 * k], upper: ends[2 * k + 1], notes));

        foreach (var group in approximation.ConfoundedGroups(CoordinatesOffBounds(estimates)))
            notes.Add(ConfoundingNote(group));
        return new Estimation(best, estimates, notes, approximation, Chains: []);
    }

    private Estimate EstimateOf(Optimum best, ProfileEnd lower, ProfileEnd upper, List<string> notes)
    {
        var parameter = lower.Direction.Parameter;
        double value = parameter.ValueAt(best.Point[lower.Direction.Index]);
        bool isAtLower = IsAtBound(best, lower);
        bool isAtUpper = IsAtBound(best, upper);

        if (lower.IsOpen && upper.IsOpen && isAtLower == isAtUpper)
        {
            notes.Add($"The data do not pin {parameter.Name} down: every value that it may take fits about as well.");
        }
        else if (isAtLower || isAtUpper)
        {
            var direction = isAtLower ? lower.Direction : upper.Direction;
            value = direction.Bound;
            notes.Add(OnBoundNote(direction));
        }
        else if (lower.IsOpen || upper.IsOpen)
        {
            notes.Add(NoLimitNote(lower.IsOpen ? lower.Direction : upper.Direction));
        }
        return new Estimate(parameter.Name, value, lower.Value, upper.Value);
    }

    /// <summary>A search never reaches a bound, so this asks whether the bound fits as well as the best.</summary>
    private bool IsAtBound(Optimum best, ProfileEnd end)
    {
        var direction = end.Direction;
        if (!double.IsFinite(direction.Bound))
            return false;
        if (direction.Sign * best.Point[direction.Index] > RunawayCoordinate)
            return true;
        if (!end.IsOpen)
            return false;

        double[] nearBound = Points.Move(best.Point, direction.Index, direction.Sign * ProbeDistance);
        return NewObjective().Evaluate(nearBound) >= best.LogPosterior - NegligibleLoss;
    }

    private List<int> CoordinatesOffBounds(List<Estimate> estimates)
    {
        var coordinates = new List<int>();
        for (int k = 0; k < estimates.Count; k++)
        {
            var parameter = problem.Parameters[k];
            if (estimates[k].Value != parameter.Lower && estimates[k].Value != parameter.Upper)
                coordinates.Add(k);
        }
        return coordinates;
    }

    private static string OnBoundNote(ProfileDirection direction) =>
        $"The estimate of {direction.Parameter.Name} sits on its {direction.SideName} bound, "
        + $"{Wording.Number(direction.Bound)}. Widen the bounds if they are not a fact.";

    private static string NoLimitNote(ProfileDirection direction)
    {
        string consequence = double.IsFinite(direction.Bound) ? ": its interval ends at the bound" : "";
        return $"The data set no {direction.SideName} limit on {direction.Parameter.Name}{consequence}.";
    }

    private string ConfoundingNote(List<int> group)
    {
        string names = Wording.List(group.Select(k => problem.Parameters[k].Name));
        string others = group.Count > 2 ? "others" : "other";
        return $"The data can hardly tell {names} apart: a change in one is made up for by the {others}. "
            + "Fix one, or give it a prior.";
    }

    private Objective NewObjective() => new(problem, execution.Cancellation);
}
