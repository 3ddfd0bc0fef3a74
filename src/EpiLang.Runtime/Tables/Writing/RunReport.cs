namespace EpiLang;

/// <summary>What a study has to say besides its table.</summary>
public class RunReport
{
    internal RunReport(IReadOnlyList<Diagnostic> diagnostics, long failedRuns, ulong? seed)
    {
        Diagnostics = diagnostics;
        FailedRuns = failedRuns;
        Seed = seed;
    }

    /// <summary>The warnings, and the errors of the first runs that failed.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>
    /// How many runs of a sweep or ensemble failed and left empty cells. A single run that fails throws instead.
    /// </summary>
    public long FailedRuns { get; }

    /// <summary>The seed of a stochastic run, whether the caller chose it or it was drawn at random.</summary>
    public ulong? Seed { get; }
}
