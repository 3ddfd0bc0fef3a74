namespace EpiLang.Runtime.Inference.Problems;

/// <summary>What makes an interval a 95% one.</summary>
internal static class IntervalLevel
{
    /// <summary>The 97.5% point of the standard normal.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>The fall in log posterior at the end of an interval: half of the 95% point of chi-squared.</summary>
    public const double FallAtEnd = Z * Z / 2;
}
