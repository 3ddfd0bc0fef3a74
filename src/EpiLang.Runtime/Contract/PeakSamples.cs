namespace EpiLang.Runtime.Contract;

/// <summary>
/// Where in a step the columns are sampled in the search for peaks, by the recorder and by the kernels.
/// </summary>
internal static class PeakSamples
{
    /// <summary>The samples beside the two ends reveal a peak that lies just inside a step.</summary>
    public static readonly double[] Fractions = [0, 1e-4, 0.25, 0.5, 0.75, 1 - 1e-4, 1];
}
