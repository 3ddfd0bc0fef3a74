using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;

namespace EpiLang.Runtime.Inference.Profiles;

/// <summary>Turns the ends of the profiles into estimates, with notes on what the data leave open.</summary>
internal sealed class ProfileSummary(Objective objective, Optimum best, LaplaceApproximation approximation)
{
    /// <summary>How far a coordinate is moved towards a bound, to see whether the fit is as good there.</summary>
    private const double ProbeDistance = FreeParameter.CoordinateAtBound / 2;

    /// <summary>A loss of log posterior that is no more than the noise of the solver.</summary>
    private const double NegligibleLoss = 1e-7;

    private const int RivalDigits = 4;

    private readonly FitProblem problem = objective.Problem;
    private readonly List<string> notes = [];

    /// <param name="ends">The lower end and then the upper end, for each parameter in turn.</param>
    /// <param name="distantRival">A good fit that lies apart from the best, if there is one.</param>
    /// <param name="lookalike">A separate point that gives the same curve as the best, if there is one.</param>
    public Estimation Summarise(ProfileEnd[] ends, Guess? distantRival, double[]? lookalike)
    {
        if (!best.HasConverged)
            notes.Add("The search had not settled when it stopped, so the estimates may not be the best.");
        if (distantRival is not null)
            notes.Add(RivalNote(distantRival));
        if (lookalike is not null && Array.Exists(ends, end => end.Overshoot(lookalike) > 0))
            notes.Add(LookalikeNote(lookalike));

        var estimates = new List<Estimate>();
        for (int k = 0; k < problem.ParameterCount; k++)
            estimates.Add(EstimateOf(lower: ends[2 * k], upper: ends[2 * k + 1]));

        foreach (var group in approximation.ConfoundedGroups(CoordinatesOffBounds(estimates)))
            notes.Add(ConfoundingNote(group));
        return new Estimation(best, estimates, notes, approximation, Chains: []);
    }

    private Estimate EstimateOf(ProfileEnd lower, ProfileEnd upper)
    {
        var parameter = lower.Direction.Parameter;
        double coordinate = best.Point[lower.Direction.Index];
        if (PriorSpikes.IsOnSpike(parameter, coordinate))
        {
            var direction = coordinate < 0 ? lower.Direction : upper.Direction;
            notes.Add(SpikeNote(direction));
            return new Estimate(parameter.Name, direction.Bound, lower.Value, upper.Value);
        }

        double? bound = NoteOpenEnds(lower, upper);
        ProfileEnd[] ends = [lower, upper];
        notes.AddRange(ends.Where(end => end.Obstacle is not null).Select(UnknownEndNote));
        return new Estimate(parameter.Name, bound ?? parameter.ValueAt(coordinate), lower.Value, upper.Value);
    }

    /// <summary>Returns the bound that the estimate sits on, if there is one.</summary>
    private double? NoteOpenEnds(ProfileEnd lower, ProfileEnd upper)
    {
        bool isAtLower = IsAtBound(lower);
        bool isAtUpper = IsAtBound(upper);
        if (isAtLower != isAtUpper)
        {
            var direction = isAtLower ? lower.Direction : upper.Direction;
            notes.Add(OnBoundNote(direction));
            return direction.Bound;
        }

        if (HasNoLimit(lower) && HasNoLimit(upper))
            notes.Add(NoLimitsNote(lower, upper));
        else if (HasNoLimit(lower) || HasNoLimit(upper))
            notes.Add(NoLimitNote(HasNoLimit(lower) ? lower.Direction : upper.Direction));
        return null;
    }

    private static bool HasNoLimit(ProfileEnd end) => end.IsOpen && end.Obstacle is null;

    /// <summary>A search never reaches a bound, so this asks whether the bound fits as well as the best.</summary>
    private bool IsAtBound(ProfileEnd end)
    {
        var direction = end.Direction;
        if (!double.IsFinite(direction.Bound) || !end.IsOpen)
            return false;

        double[] nearBound = Points.Move(best.Point, direction.Index, direction.Sign * ProbeDistance);
        return objective.Evaluate(nearBound) >= best.LogPosterior - best.Margin(NegligibleLoss);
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

    private string RivalNote(Guess rival) =>
        $"A separate fit is nearly as good, with {DescribeValues(rival.Point)}. The intervals span both fits, "
        + "so some values within them fit poorly. Bounds or priors can rule one out.";

    private string LookalikeNote(double[] point) =>
        $"Other values give the same curve: {DescribeValues(point)}. The estimates and intervals are for the fit "
        + "nearer the first guess. Bounds or priors can rule one out.";

    private string DescribeValues(double[] point)
    {
        return Wording.List(problem.Parameters.Select(Describe));

        string Describe(FreeParameter parameter, int k) =>
            $"{parameter.Name} = {EstimateText.Of(parameter.ValueAt(point[k]), parameter.Origin, RivalDigits)}";
    }

    private static string SpikeNote(ProfileDirection direction) =>
        $"The prior of {direction.Parameter.Name} is infinite at its {direction.SideName} bound, "
        + $"{DescribeBound(direction)}, so the mode sits there and has no profile interval. "
        + "Use --sample, or a prior that is finite there.";

    private static string UnknownEndNote(ProfileEnd end)
    {
        var (parameter, index, _) = end.Direction;
        string lastValue = EstimateText.Of(parameter.ValueAt(end.Path[^1][index]), parameter.Origin);
        return $"The {end.Direction.SideName} end of the interval of {parameter.Name} is not known, and is left open. "
            + $"{lastValue} still fits, but the profile could not be followed beyond it, because {end.Obstacle}. "
            + "If no value beyond it makes sense, make it a bound.";
    }

    /// <summary>Both profiles run to their bounds. If one had to start again elsewhere, there is a gap.</summary>
    private string NoLimitsNote(ProfileEnd lower, ProfileEnd upper)
    {
        var parameter = lower.Direction.Parameter;
        bool isUnbroken = lower.Path[0] == best.Point && upper.Path[0] == best.Point;
        return isUnbroken
            ? $"The data do not pin {parameter.Name} down: every value that it may take fits about as well."
            : $"Values of {parameter.Name} at both ends of its range fit. "
                + "If it is periodic, move its bounds so that the estimate lies midway between them.";
    }

    private static string OnBoundNote(ProfileDirection direction) =>
        $"The estimate of {direction.Parameter.Name} sits on its {direction.SideName} bound, "
        + $"{DescribeBound(direction)}. Widen the bounds if they are not a fact.";

    private static string DescribeBound(ProfileDirection direction) =>
        EstimateText.Of(direction.Bound, direction.Parameter.Origin);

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
}
