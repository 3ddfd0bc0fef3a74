using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference;

/// <summary>A point, its log posterior, and the estimate of the inverse curvature that led there.</summary>
internal sealed record Optimum(double[] Point, double Value, double[] Gradient, double[][] Spread, bool Converged);

/// <summary>
/// BFGS with backtracking (Nocedal and Wright 2006, 6.1). MathNet's line searches throw at the first point without a finite
/// value, and here such points are ordinary: a trial step at which the model fails, or makes a datum impossible.
/// </summary>
internal static class Bfgs
{
    private const int MostIterations = 400;
    private const double LongestStep = 2;

    /// <param name="objective">What to maximise.</param>
    /// <param name="start">Where from.</param>
    /// <param name="spread">A first inverse curvature, or null.</param>
    /// <param name="held">A coordinate that stays as it is.</param>
    /// <param name="gain">It stops when no more than this is left to gain.</param>
    public static Optimum Maximise(
        Objective objective,
        double[] start,
        double[][]? spread = null,
        int held = -1,
        double gain = 1e-9
    )
    {
        int n = start.Length;
        double[] point = [.. start],
            gradient = new double[n];
        double value = objective.Evaluate(point, gradient);
        bool isFresh = spread is null;
        double[][] h = spread is null ? Diagonal(gradient, held) : Array.ConvertAll(spread, row => row.ToArray());
        for (int iteration = 0; iteration < MostIterations && double.IsFinite(value); iteration++)
        {
            double[] direction = Times(h, gradient),
                trial = new double[n],
                trialGradient = new double[n];
            double promised = Dot(direction, gradient),
                trialValue = double.NegativeInfinity,
                length = Math.Min(1, LongestStep / Reach(direction, point));
            for (int halving = 0; halving < 30 && promised * length > gain / 100; halving++, length /= 3)
            {
                for (int k = 0; k < n; k++)
                    trial[k] = point[k] + length * direction[k];
                if ((trialValue = objective.Evaluate(trial, trialGradient)) >= value + 1e-4 * length * promised)
                    break;
            }
            bool moved = trialValue > value;
            if (moved)
            {
                Update(
                    h,
                    [.. trial.Zip(point, (a, b) => a - b)],
                    [.. gradient.Zip(trialGradient, (a, b) => a - b)],
                    held
                );
                (point, value, gradient) = (trial, trialValue, trialGradient);
            }
            if (moved && promised > gain)
            {
                isFresh = false;
                continue;
            }
            // The estimate of the curvature may have gone stale; it is the top only if plain uphill agrees.
            if (isFresh || Enumerable.Range(0, n).All(k => k == held || gradient[k] * gradient[k] < 1000 * gain))
                return new(point, value, gradient, h, true);
            (h, isFresh) = (Diagonal(gradient, held), true);
        }
        return new(point, value, gradient, h, false);
    }

    // A coordinate far from 0 may take longer steps, so that an unbounded value can grow by orders of magnitude.
    private static double Reach(double[] direction, double[] point) =>
        direction.Select((step, k) => Math.Abs(step) / Math.Max(1, Math.Abs(point[k]) / 10)).Max();

    private static double[][] Diagonal(double[] gradient, int held) =>
        [
            .. gradient.Select(
                (slope, i) =>
                    gradient.Select((_, j) => i == j && i != held ? 0.1 / Math.Max(1, Math.Abs(slope)) : 0).ToArray()
            ),
        ];

    private static void Update(double[][] h, double[] s, double[] y, int held)
    {
        if (held >= 0)
            y[held] = 0;
        double curvature = Dot(s, y);
        double[] hy = Times(h, y);
        if (!(curvature > 1e-12 * Math.Sqrt(Dot(s, s) * Dot(y, y))))
        {
            // Not yet concave here: go faster.
            foreach (double[] row in h)
                for (int j = 0; j < row.Length; j++)
                    row[j] *= 3;
            return;
        }
        double weight = (curvature + Dot(y, hy)) / (curvature * curvature);
        for (int i = 0; i < s.Length; i++)
        {
            for (int j = 0; j < s.Length; j++)
                h[i][j] += weight * s[i] * s[j] - (hy[i] * s[j] + s[i] * hy[j]) / curvature;
        }
    }
}
