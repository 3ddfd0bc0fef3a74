using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Chooses the units of unbounded coordinates. Searches, profiles and samplers take steps that suit a coordinate of
/// about 1, so the first guess serves as the unit only if it proves to be of the right size.
/// </summary>
internal static class CoordinateUnits
{
    /// <summary>A unit may be wrong by up to this factor.</summary>
    private const double MaxMismatch = 30;

    /// <summary>The fall in log posterior at one standard error from the maximum.</summary>
    private const double FallAtStandardError = 0.5;

    /// <summary>A standard error is looked for up to this many powers of ten above the value.</summary>
    private const int MaxDecades = 30;

    public static bool IsSuitable(FreeParameter parameter, double coordinate) =>
        !parameter.IsUnbounded || Math.Abs(coordinate) is > 1 / MaxMismatch and < MaxMismatch;

    /// <summary>The problem in units that suit this optimum. It is the same object if its own units do.</summary>
    /// <param name="problem">The problem in its declared units.</param>
    /// <param name="searched">The problem in the coordinates of the optimum.</param>
    /// <param name="optimum">The best fit.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static FitProblem Choose(
        FitProblem problem,
        FitProblem searched,
        Optimum optimum,
        CancellationToken cancellation
    )
    {
        var objective = new Objective(problem, cancellation);
        double[] point = problem.PointFrom(searched, optimum.Point);
        var parameters = problem.Parameters.ToArray();
        for (int k = 0; k < point.Length; k++)
        {
            if (!parameters[k].IsUnbounded)
                continue;

            double size = SizeOf(objective, point, k);
            if (!IsSuitable(parameters[k], size))
                parameters[k] = parameters[k] with { Unit = size * parameters[k].Unit };
        }
        return parameters.SequenceEqual(problem.Parameters) ? problem : problem with { Parameters = parameters };
    }

    /// <summary>The greater of a coordinate's size and its standard error. It is 1 if it has no effect.</summary>
    private static double SizeOf(Objective objective, double[] point, int k)
    {
        double peak = objective.Evaluate(point);
        double size = point[k] == 0 ? Math.Pow(10, -MaxDecades / 2.0) : Math.Abs(point[k]);
        for (int decade = 0; decade < MaxDecades; decade++)
        {
            double below = objective.Evaluate(Points.Move(point, k, -size));
            double above = objective.Evaluate(Points.Move(point, k, size));
            bool isHemmedIn = !double.IsFinite(below) && !double.IsFinite(above);
            if (HasFallen(below) || HasFallen(above) || isHemmedIn)
                return size;
            size *= 10;
        }
        return 1;

        // One impossible side says nothing of the size, since the value may simply have to keep its sign.
        bool HasFallen(double logPosterior) =>
            double.IsFinite(logPosterior) && peak - logPosterior > FallAtStandardError;
    }
}
