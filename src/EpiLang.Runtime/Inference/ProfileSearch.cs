namespace EpiLang.Runtime.Inference;

/// <summary>
/// Finds one end of a 95% profile interval. One coordinate is moved away from the best fit, and the others are
/// optimised again, until the log posterior has fallen by half of the 95% point of chi-squared.
/// </summary>
/// <remarks>
/// The search is on the root deviance, the square root of twice the fall, which is nearly linear in the distance moved.
/// It is Newton's method, kept within a bracket that runs from a distance inside the interval to one outside it.
/// </remarks>
internal sealed class ProfileSearch
{
    /// <summary>The 97.5% point of the standard normal, which is the root deviance at the end.</summary>
    private const double Z = 1.959963984540054;

    /// <summary>How near Z the root deviance must come. It trades digits of the end against more searches.</summary>
    private const double RootDevianceTolerance = 1e-5;

    /// <summary>A search that has not ended by then leaves the interval open.</summary>
    private const int MaxIterations = 200;

    /// <summary>A bracket this narrow holds a jump in the profile, and the interval ends there.</summary>
    private const double MinBracketWidth = 1e-9;

    /// <summary>A gain over the best fit that is more than the noise of the searches.</summary>
    private const double MinImprovement = 1e-3;

    /// <summary>The longest advance near the best fit. Further out it is half the distance already covered.</summary>
    private const double MaxAdvance = 1;

    /// <summary>An unbounded coordinate has no limit if the interval reaches this multiple of its size.</summary>
    private const double UnboundedReach = 1e6;

    private readonly Objective objective;
    private readonly Optimum best;
    private readonly ProfileDirection direction;

    /// <summary>The furthest point of the profile that is known to lie inside the interval.</summary>
    private Optimum inside;
    private double insideDistance;
    private double outsideDistance = double.PositiveInfinity;

    /// <summary>How fast each coordinate's optimum moves with the profiled coordinate.</summary>
    private double[] pathSlope;

    private ProfileSearch(Objective objective, Optimum best, ProfileDirection direction, double[] pathSlope)
    {
        this.objective = objective;
        this.best = best;
        this.direction = direction;
        this.pathSlope = pathSlope;
        inside = best;
    }

    public static ProfileEnd FindEnd(
        Objective objective,
        ProfileDirection direction,
        Optimum best,
        double[][] covariance
    )
    {
        // The Laplace approximation predicts the path of the other coordinates, their spread, and the end itself.
        int k = direction.Index;
        double[] pathSlope = Points.Divide(covariance[k], covariance[k][k]);
        double[][] inverseHessian = ConditionalCovariance(covariance, k);
        double firstDistance = Math.Min(Z * Math.Sqrt(covariance[k][k]), MaxAdvance);

        var search = new ProfileSearch(objective, best, direction, pathSlope);
        return search.Run(firstDistance, inverseHessian);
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

    private ProfileEnd Run(double distance, double[][] inverseHessian)
    {
        for (int iteration = 0; iteration < MaxIterations && !HasReachedBound(); iteration++)
        {
            var found = Bfgs.Maximise(objective, ChooseStart(distance), inverseHessian, held: direction.Index);
            if (found.LogPosterior > best.LogPosterior + MinImprovement)
                return new ProfileEnd(direction, Coordinate: null, BetterFit: found);

            double rootDeviance = Math.Sqrt(2 * Math.Max(best.LogPosterior - found.LogPosterior, 0));
            bool isAtEnd = Math.Abs(rootDeviance - Z) < RootDevianceTolerance;
            if (isAtEnd || outsideDistance - insideDistance < MinBracketWidth)
                return new ProfileEnd(direction, CoordinateAt(distance), BetterFit: null);

            if (rootDeviance < Z)
                ExtendInside(found, distance);
            else
                outsideDistance = distance;
            distance = KeepInBracket(NewtonDistance(found, distance, rootDeviance));
        }
        return new ProfileEnd(direction, Coordinate: null, BetterFit: null);
    }

    private bool HasReachedBound()
    {
        double bestCoordinate = best.Point[direction.Index];
        if (direction.Parameter.IsUnbounded)
            return insideDistance >= UnboundedReach * Math.Max(1, Math.Abs(bestCoordinate));

        double distanceToZero = Math.Max(0, -direction.Sign * bestCoordinate);
        return insideDistance >= FreeParameter.CoordinateAtBound + distanceToZero;
    }

    /// <summary>The other coordinates follow their path or stay where they were, whichever fits better.</summary>
    private double[] ChooseStart(double distance)
    {
        double[] following = Extrapolate(distance, pathSlope);
        double[] staying = Extrapolate(distance, slope: new double[pathSlope.Length]);
        return objective.Evaluate(following) >= objective.Evaluate(staying) ? following : staying;
    }

    private double[] Extrapolate(double distance, double[] slope)
    {
        double[] point = Points.Add(inside.Point, MoveFromInside(distance), slope);
        point[direction.Index] = CoordinateAt(distance);
        return point;
    }

    private void ExtendInside(Optimum found, double distance)
    {
        pathSlope = Points.Divide(Points.Subtract(found.Point, inside.Point), MoveFromInside(distance));
        inside = found;
        insideDistance = distance;
    }

    private double NewtonDistance(Optimum found, double distance, double rootDeviance)
    {
        // The other coordinates are at their best, so the slope of the profile is the partial derivative.
        double rateOfFall = -direction.Sign * found.Gradient[direction.Index];
        return distance + (Z - rootDeviance) * rootDeviance / rateOfFall;
    }

    /// <summary>Where Newton's step is not safe, this bisects the bracket or makes the longest advance.</summary>
    private double KeepInBracket(double proposed)
    {
        double furthest = Math.Min(outsideDistance, insideDistance + Math.Max(MaxAdvance, insideDistance / 2));
        if (proposed > insideDistance && proposed < furthest)
            return proposed;
        return outsideDistance <= furthest ? (insideDistance + outsideDistance) / 2 : furthest;
    }

    private double CoordinateAt(double distance) => best.Point[direction.Index] + direction.Sign * distance;

    private double MoveFromInside(double distance) => direction.Sign * (distance - insideDistance);
}
