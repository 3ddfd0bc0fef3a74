using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Profiles;

/// <summary>
/// Finds one end of a 95% profile interval. One coordinate is moved away from the best fit, and the others are
/// optimised again, until the log posterior has fallen by half of the 95% point of chi-squared.
/// </summary>
/// <remarks>
/// The search is on the root deviance, the square root of twice the fall, which is nearly linear in the distance moved.
/// It is Newton's method, kept within a bracket that runs from a distance inside the interval to one outside it.
/// A good fit proves that a distance is inside. A poor one may only mean that the inner search lost the ridge, so the
/// outer end of the bracket is searched again whenever the profile, seen from nearer by, heads past it.
/// </remarks>
internal sealed class ProfileSearch
{
    /// <summary>The root deviance at the end.</summary>
    private const double Z = IntervalLevel.Z;

    /// <summary>How near Z the root deviance must come. It trades digits of the end against more searches.</summary>
    private const double RootDevianceTolerance = 1e-5;

    /// <summary>A search that has not ended by then leaves the end unknown.</summary>
    private const int MaxIterations = 300;

    /// <summary>A bracket this narrow, beside the distance covered, holds a jump in the profile.</summary>
    private const double MinRelativeWidth = 1e-9;

    /// <summary>A bracket this narrow is at the limit of rounding.</summary>
    private const double MinWidth = 1e-14;

    /// <summary>A gain over the best fit that is more than the noise of the searches.</summary>
    private const double MinImprovement = 1e-3;

    /// <summary>An inner search that gains more than this did not start on the ridge, and may have missed it.</summary>
    private const double MaxCorrection = 1;

    /// <summary>The longest advance near the best fit. Further out it is half the distance already covered.</summary>
    private const double MaxAdvance = 1;

    /// <summary>An unbounded coordinate has no limit if the interval reaches this multiple of its size.</summary>
    private const double UnboundedReach = 1e6;

    private readonly Objective objective;
    private readonly Optimum best;
    private readonly ProfileDirection direction;
    private readonly ProfilePath path;
    private readonly LocalSearch innerSearch;
    private readonly double[][] inverseHessian;

    private double outsideDistance = double.PositiveInfinity;

    private ProfileSearch(Objective objective, Optimum best, ProfilePath path, double[][] inverseHessian)
    {
        this.objective = objective;
        this.best = best;
        this.path = path;
        this.inverseHessian = inverseHessian;
        direction = path.Direction;
        innerSearch = new LocalSearch(objective, held: direction.Index);
    }

    /// <param name="objective">The log posterior.</param>
    /// <param name="direction">The end to find.</param>
    /// <param name="start">A point inside the interval, from which to move outwards.</param>
    /// <param name="best">The best fit.</param>
    /// <param name="covariance">The covariance of the Laplace approximation at the best fit.</param>
    public static ProfileEnd FindEnd(
        Objective objective,
        ProfileDirection direction,
        double[] start,
        Optimum best,
        double[][] covariance
    )
    {
        // The Laplace approximation predicts the path of the other coordinates, their spread, and the end itself.
        int k = direction.Index;
        var path = new ProfilePath(direction, start, slope: Points.Divide(covariance[k], covariance[k][k]));
        double firstDistance = Math.Min(Z * Math.Sqrt(covariance[k][k]), MaxAdvance);
        return new ProfileSearch(objective, best, path, ConditionalCovariance(covariance, k)).Run(firstDistance);
    }

    /// <summary>The covariance of the other coordinates, when coordinate k is held.</summary>
    private static double[][] ConditionalCovariance(double[][] covariance, int k)
    {
        var conditional = new double[covariance.Length][];
        for (int i = 0; i < covariance.Length; i++)
        {
            conditional[i] = new double[covariance.Length];
            for (int j = 0; j < covariance.Length; j++)
            {
                if (i != k && j != k)
                    conditional[i][j] = covariance[i][j] - covariance[i][k] * covariance[k][j] / covariance[k][k];
            }
        }
        return conditional;
    }

    private ProfileEnd Run(double distance)
    {
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            if (HasReachedBound())
                return OpenEnd();

            var start = path.Predict(objective, distance);
            var found = Correct(start, distance);
            if (found.LogPosterior > best.LogPosterior + best.Margin(MinImprovement))
                return OpenEnd() with { BetterFit = found };

            bool hasKeptToRidge = found.HasConverged && found.LogPosterior - start.LogPosterior < MaxCorrection;
            if (IsAtEnd(found) && hasKeptToRidge)
                return EndAt(distance);

            if (RootDeviance(found) < Z - RootDevianceTolerance)
                distance = AdvanceFrom(found, distance);
            else if (IsNextToPath(distance))
                return EndAtJump(found, distance);
            else
                distance = RetreatFrom(found, distance);
        }
        return OpenEnd() with { Obstacle = "the search did not settle" };
    }

    private bool HasReachedBound()
    {
        double startCoordinate = path.CoordinateAt(distance: 0);
        if (direction.Parameter.IsUnbounded)
            return path.Length >= UnboundedReach * Math.Max(1, Math.Abs(startCoordinate));

        double distanceToZero = Math.Max(0, -direction.Sign * startCoordinate);
        return path.Length >= FreeParameter.CoordinateAtBound + distanceToZero;
    }

    /// <summary>Optimises the other coordinates. A result that could end the interval gets a thorough search.</summary>
    private Optimum Correct(Guess start, double distance)
    {
        var found = innerSearch.Climb(start.Point, inverseHessian);
        bool couldEndInterval = IsAtEnd(found) || (RootDeviance(found) > Z && IsNextToPath(distance));
        return couldEndInterval ? innerSearch.Improve(found) : found;
    }

    private double AdvanceFrom(Optimum inside, double distance)
    {
        path.Extend(inside.Point, distance);
        if (distance >= outsideDistance)
            outsideDistance = double.PositiveInfinity;

        double furthest = Math.Min(outsideDistance, distance + Math.Max(MaxAdvance, distance / 2));
        double proposed = NewtonDistance(inside, distance);
        return proposed > distance && proposed < furthest ? proposed : furthest;
    }

    /// <summary>Where Newton's step is not safe, or leads back to the same doubtful end, this bisects.</summary>
    private double RetreatFrom(Optimum outside, double distance)
    {
        outsideDistance = distance;
        double proposed = NewtonDistance(outside, distance);
        bool isSafe = proposed > path.Length && proposed < distance && outside.HasConverged && !IsAtEnd(outside);
        return isSafe ? proposed : (path.Length + distance) / 2;
    }

    private double NewtonDistance(Optimum found, double distance)
    {
        // The other coordinates are at their best, so the slope of the profile is the partial derivative.
        double rateOfFall = -direction.Sign * found.Gradient[direction.Index];
        double rootDeviance = RootDeviance(found);
        return distance + (Z - rootDeviance) * rootDeviance / rateOfFall;
    }

    /// <summary>
    /// The interval does end where the likelihood jumps, or where the model or the data rule the values out. Where the
    /// solver or the inner search fails, nothing is known.
    /// </summary>
    private ProfileEnd EndAtJump(Optimum outside, double distance)
    {
        if (outside.HasConverged)
            return EndAt(distance);

        objective.Evaluate(outside.Point);
        return objective.Failure switch
        {
            null => OpenEnd() with { Obstacle = "the search for the other values failed there" },
            { Kind: FailureKind.Numerics } failure => OpenEnd() with
            {
                Obstacle = $"the run fails there ({failure.Diagnostics[0].Message})",
            },
            _ => EndAt(distance),
        };
    }

    private double RootDeviance(Optimum found) => Math.Sqrt(2 * Math.Max(best.LogPosterior - found.LogPosterior, 0));

    private bool IsAtEnd(Optimum found) => Math.Abs(RootDeviance(found) - Z) < RootDevianceTolerance;

    private bool IsNextToPath(double distance) =>
        distance - path.Length < Math.Max(MinRelativeWidth * distance, MinWidth);

    private ProfileEnd EndAt(double distance) => new(direction, path.CoordinateAt(distance), path.Visited);

    private ProfileEnd OpenEnd() => new(direction, Coordinate: null, path.Visited);
}
