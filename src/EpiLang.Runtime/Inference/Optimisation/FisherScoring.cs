using EpiLang.Runtime.Inference.Problems;
using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Newton's method with the expected information in place of the Hessian, damped as Levenberg and Marquardt do. The
/// sensitivities give that matrix afresh at each point, so it follows a curved ridge in far fewer steps than BFGS,
/// which must learn each bend.
/// </summary>
internal static class FisherScoring
{
    private const int MaxIterations = 100;

    // The damping adds its multiple of each slope to the diagonal, so that a coordinate of which the data say little
    // moves by about its reciprocal. It grows after a step that fails, and shrinks after one that gains.
    private const double MinDamping = 0.5;
    private const double MaxDamping = 1e6;
    private const double DampingGrowth = 5;
    private const double DampingShrinkage = 3;

    /// <summary>Adding this to the unit diagonal keeps the matrix regular if estimates are confounded.</summary>
    private const double Ridge = 1e-10;

    /// <summary>No coordinate moves by more than this in one step.</summary>
    private const double MaxStep = 4;

    /// <summary>Scores from the start, and lets BFGS finish. The problem must have sensitivities.</summary>
    public static Optimum Maximise(Objective objective, double[] start, int? held, double tolerance)
    {
        if (Iterate.At(objective, start) is not { } current)
            return Bfgs.Maximise(objective, start, inverseHessian: null, held, tolerance);

        double damping = MinDamping;
        for (int iteration = 0; iteration < MaxIterations && damping < MaxDamping; iteration++)
        {
            double[] step = Multiply(DampedInverse(current, damping, held), current.Gradient);
            if (!(Dot(step, current.Gradient) > tolerance))
                break;

            double length = Math.Min(1, MaxStep / step.Max(Math.Abs));
            var next = Iterate.At(objective, Points.Add(current.Point, length, step));
            if (next?.LogPosterior > current.LogPosterior)
            {
                current = next;
                damping = Math.Max(MinDamping, damping / DampingShrinkage);
            }
            else
            {
                damping *= DampingGrowth;
            }
        }

        // BFGS cannot even start if the objective's allowance is spent.
        double[][] inverseHessian = DampedInverse(current, MinDamping, held);
        var finished = Bfgs.Maximise(objective, current.Point, inverseHessian, held, tolerance);
        return double.IsFinite(finished.LogPosterior)
            ? finished
            : new Optimum(current.Point, current.LogPosterior, current.Gradient, inverseHessian, HasConverged: false);
    }

    /// <summary>It is 0 in the rows of the held coordinate, and of any that has no effect.</summary>
    private static double[][] DampedInverse(Iterate at, double damping, int? held)
    {
        // Scaling to a unit diagonal keeps the digits of coordinates whose information differs by many powers of ten.
        int size = at.Point.Length;
        var scales = new double[size];
        for (int k = 0; k < size; k++)
        {
            double diagonal = at.Information[k][k] + damping * Math.Abs(at.Gradient[k]);
            scales[k] = k != held && double.IsNormal(diagonal) ? 1 / Math.Sqrt(diagonal) : 0;
        }

        var scaled = Matrix<double>.Build.Dense(size, size, Scaled);
        return scaled.Inverse().MapIndexed((i, j, value) => scales[i] * value * scales[j]).ToRowArrays();

        double Scaled(int i, int j)
        {
            if (i == j)
                return 1 + Ridge;
            return scales[i] > 0 && scales[j] > 0 ? scales[i] * at.Information[i][j] * scales[j] : 0;
        }
    }

    private sealed record Iterate(double[] Point, double LogPosterior, double[] Gradient, double[][] Information)
    {
        /// <summary>This is null at an impossible point.</summary>
        public static Iterate? At(Objective objective, double[] point)
        {
            var gradient = new double[point.Length];
            double[][] information = Array.ConvertAll(point, _ => new double[point.Length]);
            double logPosterior = objective.Evaluate(point, gradient, information);
            return double.IsFinite(logPosterior) ? new Iterate(point, logPosterior, gradient, information) : null;
        }
    }
}
