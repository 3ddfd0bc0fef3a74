using EpiLang.Runtime.Inference.Problems;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// The BFGS method with a backtracking line search (Nocedal and Wright 2006, section 6.1), turned to maximise.
/// It steps back from impossible points, which are ordinary here: a trial step may make the run fail.
/// </summary>
/// <remarks>
/// MathNet's optimisers do less well. From the same 45 starts in six fits, this reached the maximum 25 times in 2,390
/// evaluations. LimitedMemoryBfgsMinimizer reached it 25 times in 6,114, BfgsMinimizer 22 in 2,987, BfgsBMinimizer 21
/// in 15,053, and NelderMeadSimplex 20 in 15,668. They were given a large finite cost at impossible points.
/// </remarks>
internal static class Bfgs
{
    /// <summary>The gain in log posterior below which a search stops, unless it is told otherwise.</summary>
    public const double TightTolerance = 1e-9;

    /// <summary>A search that is still gaining after this many steps is reported as not converged.</summary>
    private const int MaxIterations = 400;

    // A step moves no coordinate by more than MaxStep. Beyond FarCoordinate that limit grows in proportion, so that an
    // unbounded value can grow by orders of magnitude.
    private const double MaxStep = 2;
    private const double FarCoordinate = 10;

    // Between them, these let a line search shorten its step by about 14 orders of magnitude.
    private const int MaxBacktracks = 30;
    private const double BacktrackDivisor = 3;

    /// <summary>Armijo's condition: a step is accepted if it gains this share of what the slope predicts.</summary>
    private const double SufficientGain = 1e-4;

    /// <summary>A line search gives up when the predicted gain is this many times below the tolerance.</summary>
    private const double NegligibleGainDivisor = 100;

    /// <summary>A coordinate is stationary if its squared slope is below this multiple of the tolerance.</summary>
    private const double StationarySlopeFactor = 1000;

    /// <summary>The most that a coordinate moves in a first step, when nothing is known of the curvature.</summary>
    private const double FirstStep = 0.1;

    /// <summary>A step shows curvature only if its cosine with the fall in the gradient is above this.</summary>
    private const double MinCurvatureCosine = 1e-12;

    /// <summary>Where the objective is not concave, each step may be this many times longer than the last.</summary>
    private const double NonConcaveGrowth = 3;

    /// <param name="objective">What to maximise.</param>
    /// <param name="start">The first point.</param>
    /// <param name="inverseHessian">A first estimate, if there is one. It is not changed.</param>
    /// <param name="held">A coordinate that must stay as it is. A first estimate must be 0 in its row.</param>
    /// <param name="tolerance">The search stops when no more than this is left to gain.</param>
    /// <param name="maxIterations">The search gives up after this many steps.</param>
    public static Optimum Maximise(
        Objective objective,
        double[] start,
        double[][]? inverseHessian = null,
        int? held = null,
        double tolerance = TightTolerance,
        int maxIterations = MaxIterations
    )
    {
        var current = Iterate.At(objective, [.. start]);
        bool isSteepestAscent = inverseHessian is null;
        double[][] h = inverseHessian is null ? SteepestAscentMatrix(current.Gradient, held) : Copy(inverseHessian);

        for (int iteration = 0; iteration < maxIterations && double.IsFinite(current.LogPosterior); iteration++)
        {
            double[] direction = Multiply(h, current.Gradient);
            double predictedGain = Dot(direction, current.Gradient);
            long impossibleBefore = objective.ImpossibleCount;
            var next = SearchLine(objective, current, direction, predictedGain, tolerance);
            if (next is not null)
            {
                UpdateInverseHessian(h, current, next, held);
                current = next;
            }

            bool hasStalled = next is null || !(predictedGain > tolerance);
            if (hasStalled && IsStationary(current.Gradient, held, tolerance))
                return current.ToOptimum(h, hasConverged: true);
            if (hasStalled && isSteepestAscent)
            {
                bool isBlocked = objective.ImpossibleCount > impossibleBefore;
                return current.ToOptimum(h, hasConverged: true) with { IsBlocked = isBlocked };
            }

            // A stall on a slope may only mean that the estimate of the curvature is stale, so it is started afresh.
            isSteepestAscent = hasStalled;
            if (isSteepestAscent)
                h = SteepestAscentMatrix(current.Gradient, held);
        }
        return current.ToOptimum(h, hasConverged: false);
    }

    /// <summary>A diagonal stand-in for the inverse Hessian, which gives a short step uphill.</summary>
    private static double[][] SteepestAscentMatrix(double[] gradient, int? held)
    {
        var matrix = new double[gradient.Length][];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k] = new double[gradient.Length];
            if (k != held)
                matrix[k][k] = FirstStep / Math.Max(1, Math.Abs(gradient[k]));
        }
        return matrix;
    }

    private static double[][] Copy(double[][] matrix) => Array.ConvertAll(matrix, row => (double[])row.Clone());

    /// <summary>Shortens the step until it gains enough. Returns null if the last step tried gains nothing.</summary>
    private static Iterate? SearchLine(
        Objective objective,
        Iterate from,
        double[] direction,
        double predictedGain,
        double tolerance
    )
    {
        double negligibleGain = tolerance / NegligibleGainDivisor;
        double length = Math.Min(1, MaxStep / LargestMove(direction, from.Point));
        Iterate? trial = null;
        for (int backtrack = 0; backtrack < MaxBacktracks && predictedGain * length > negligibleGain; backtrack++)
        {
            trial = Iterate.At(objective, Points.Add(from.Point, length, direction));
            if (trial.LogPosterior >= from.LogPosterior + SufficientGain * length * predictedGain)
                break;
            length /= BacktrackDivisor;
        }
        return trial is not null && trial.LogPosterior > from.LogPosterior ? trial : null;
    }

    private static double LargestMove(double[] direction, double[] point)
    {
        double largest = 0;
        for (int k = 0; k < direction.Length; k++)
        {
            double unit = Math.Max(1, Math.Abs(point[k]) / FarCoordinate);
            largest = double.MaxNumber(largest, Math.Abs(direction[k]) / unit);
        }
        return largest;
    }

    /// <summary>The BFGS update, in which s is the step and y is the fall in the gradient.</summary>
    private static void UpdateInverseHessian(double[][] h, Iterate before, Iterate after, int? held)
    {
        double[] s = Points.Subtract(after.Point, before.Point);
        double[] y = Points.Subtract(before.Gradient, after.Gradient);
        if (held is { } heldCoordinate)
            y[heldCoordinate] = 0;

        double curvature = Dot(s, y);
        bool isConcave = curvature > MinCurvatureCosine * Math.Sqrt(Dot(s, s) * Dot(y, y));
        if (!isConcave)
        {
            Scale(h, NonConcaveGrowth);
            return;
        }

        double[] hy = Multiply(h, y);
        double weight = (curvature + Dot(y, hy)) / (curvature * curvature);
        for (int i = 0; i < s.Length; i++)
        {
            for (int j = 0; j < s.Length; j++)
                h[i][j] += weight * s[i] * s[j] - (hy[i] * s[j] + s[i] * hy[j]) / curvature;
        }
    }

    private static void Scale(double[][] matrix, double factor)
    {
        foreach (double[] row in matrix)
        {
            for (int j = 0; j < row.Length; j++)
                row[j] *= factor;
        }
    }

    private static bool IsStationary(double[] gradient, int? held, double tolerance)
    {
        for (int k = 0; k < gradient.Length; k++)
        {
            if (k != held && gradient[k] * gradient[k] >= StationarySlopeFactor * tolerance)
                return false;
        }
        return true;
    }

    /// <summary>A point that the search has evaluated.</summary>
    private sealed record Iterate(double[] Point, double LogPosterior, double[] Gradient)
    {
        public static Iterate At(Objective objective, double[] point)
        {
            var gradient = new double[point.Length];
            double logPosterior = objective.Evaluate(point, gradient);
            return new Iterate(point, logPosterior, gradient);
        }

        public Optimum ToOptimum(double[][] inverseHessian, bool hasConverged) =>
            new(Point, LogPosterior, Gradient, inverseHessian, hasConverged);
    }
}
