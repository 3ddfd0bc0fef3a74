using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>A point, with the log posterior and its gradient there.</summary>
internal sealed record Position(double[] Point, double LogDensity, double[] Gradient)
{
    public static Position At(Objective objective, double[] point)
    {
        var gradient = new double[point.Length];
        double logDensity = objective.Evaluate(point, gradient);
        return new Position(point, logDensity, gradient);
    }
}
