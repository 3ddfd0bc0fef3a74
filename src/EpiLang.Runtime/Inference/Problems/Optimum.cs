namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Where a search ended.</summary>
/// <param name="Point">The best point that it found.</param>
/// <param name="LogPosterior">The objective there, which is minus infinity after an impossible start.</param>
/// <param name="Gradient">The gradient there.</param>
/// <param name="InverseHessian">The last estimate, for minus the objective. Another search can go on from it.</param>
/// <param name="HasConverged">Whether the search met its tolerance.</param>
internal sealed record Optimum(
    double[] Point,
    double LogPosterior,
    double[] Gradient,
    double[][] InverseHessian,
    bool HasConverged
)
{
    /// <summary>The solver's error moves a log posterior by up to about this share of its size.</summary>
    private const double RelativeNoise = 1e-8;

    /// <summary>Whether the search stopped on a slope, because the points uphill are impossible.</summary>
    public bool IsBlocked { get; init; }

    /// <summary>The least gain over this optimum that counts: the given one, unless the noise is greater.</summary>
    public double Margin(double gain) => Math.Max(gain, RelativeNoise * Math.Abs(LogPosterior));
}
