using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>What a method of estimation hands back, such as profiling or sampling.</summary>
/// <param name="Best">The best fit.</param>
/// <param name="Estimates">A value and an interval for each free parameter.</param>
/// <param name="Notes">What the user should be warned of.</param>
/// <param name="Approximation">The shape of the posterior at its mode.</param>
/// <param name="Chains">The draws from the posterior, if it was sampled.</param>
internal sealed record Estimation(
    Optimum Best,
    IReadOnlyList<Estimate> Estimates,
    IReadOnlyList<string> Notes,
    LaplaceApproximation Approximation,
    IReadOnlyList<Chain> Chains
)
{
    public bool IsSampled => Chains.Count > 0;
}
