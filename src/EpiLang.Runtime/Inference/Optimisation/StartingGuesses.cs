using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>The points that a search may start from. They are the same in every fit of the same problem.</summary>
internal static class StartingGuesses
{
    /// <summary>With n free parameters there are this many times n + 1 random guesses.</summary>
    private const int GuessesPerParameter = 30;

    /// <summary>A first guess on or beyond a bound gets this coordinate, which is 2% inside two bounds.</summary>
    private const double CoordinateNearBound = 4;

    // The standard deviations of a coordinate. On a logarithmic scale they are factors of 2 and of 12.
    private const double NearSpread = 0.7;
    private const double FarSpread = 2.5;

    /// <summary>The powers of ten, below the width of the bounds, that a log-uniform guess covers.</summary>
    private const double LogUniformDecades = 5;

    /// <summary>The guesses take these kinds in turn. Without two bounds, the last two act as Far.</summary>
    private static readonly Kind[] KindsInTurn = [Kind.Near, Kind.Far, Kind.Uniform, Kind.LogUniform];

    private enum Kind
    {
        /// <summary>Near the declared values.</summary>
        Near,

        /// <summary>Far from the declared values.</summary>
        Far,

        /// <summary>Anywhere between the bounds.</summary>
        Uniform,

        /// <summary>Between the bounds, and mostly near the lower, for a rate whose order of size is unknown.</summary>
        LogUniform,
    }

    /// <summary>The point of the values that the model and the options give.</summary>
    public static double[] Declared(FitProblem problem)
    {
        var point = new double[problem.ParameterCount];
        for (int k = 0; k < point.Length; k++)
            point[k] = DeclaredCoordinate(problem.Parameters[k]);
        return point;
    }

    /// <summary>Random points near the declared one, far from it, and anywhere between the bounds.</summary>
    public static List<double[]> Around(FitProblem problem, double[] declared)
    {
        var random = Xoshiro.Seeded(seed: 0, run: 0);
        int count = GuessesPerParameter * (problem.ParameterCount + 1);
        var guesses = new List<double[]>();
        for (int number = 1; number <= count; number++)
        {
            var kind = KindsInTurn[number % KindsInTurn.Length];
            var point = new double[declared.Length];
            for (int k = 0; k < point.Length; k++)
                point[k] = RandomCoordinate(random, kind, problem.Parameters[k], declared[k]);
            guesses.Add(point);
        }
        return guesses;
    }

    private static double DeclaredCoordinate(FreeParameter parameter)
    {
        double coordinate = parameter.CoordinateOf(parameter.Guess);
        if (double.IsFinite(coordinate))
            return coordinate;
        return parameter.Guess <= parameter.Lower ? -CoordinateNearBound : CoordinateNearBound;
    }

    private static double RandomCoordinate(Xoshiro random, Kind kind, FreeParameter parameter, double declared)
    {
        // Both are always drawn, so the guesses for one parameter do not depend on the bounds of another.
        double offset = random.Normal() * (kind == Kind.Near ? NearSpread : FarSpread);
        double uniform = random.Uniform();

        if (kind is Kind.Uniform or Kind.LogUniform && parameter.HasFiniteRange)
        {
            double shareOfRange = kind == Kind.Uniform ? uniform : Math.Pow(10, -LogUniformDecades * uniform);
            return Math.Log(shareOfRange / (1 - shareOfRange));
        }

        // An unbounded coordinate is not a logarithm, so it is multiplied to reach other orders of size.
        if (parameter.IsUnbounded && declared != 0)
            return declared * Math.Exp(offset);
        return declared + offset;
    }
}
