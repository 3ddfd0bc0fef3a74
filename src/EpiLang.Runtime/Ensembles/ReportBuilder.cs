namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// Gathers what the runs of a study have to say: each warning once, and the errors of the first that fail.
/// </summary>
internal sealed class ReportBuilder(Study study)
{
    private const int MaxFailuresShown = 20;

    private readonly List<Diagnostic> diagnostics = [.. study.Warnings];
    private long failedRuns;

    /// <summary>
    /// Takes the diagnostics of one chunk. Runs on lanes end out of order, so these are sorted first.
    /// </summary>
    public void Add(List<RunDiagnostic> ofChunk)
    {
        if (ofChunk.Count == 0)
            return;

        foreach (var (run, diagnostic) in ofChunk.OrderBy(each => each.Run))
        {
            if (diagnostic.IsError)
                failedRuns++;

            bool isShown = diagnostic.IsError ? failedRuns <= MaxFailuresShown : !IsRepeated(diagnostic);
            if (isShown)
                diagnostics.Add(study.RunCount > 1 ? diagnostic.WithContext(study.DescribeRun(run)) : diagnostic);
        }
    }

    public RunReport Build()
    {
        ulong? seed = study.Settings.Method.IsStochastic ? study.Settings.Seed : null;
        return new RunReport(diagnostics, failedRuns, seed);
    }

    private bool IsRepeated(Diagnostic warning) =>
        diagnostics.Exists(known => known.Code == warning.Code && known.Place == warning.Place);
}
