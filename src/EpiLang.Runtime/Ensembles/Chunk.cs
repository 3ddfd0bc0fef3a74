using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>A warning or an error of one run.</summary>
internal sealed record RunDiagnostic(long Run, Diagnostic Diagnostic);

/// <summary>
/// Consecutive runs that one worker takes, with what they give. A chunk is used again once it is written.
/// </summary>
internal sealed class Chunk
{
    public Chunk(IReadOnlyList<RowFeed> feeds)
    {
        Rows = new RowBlock[feeds.Count];
        for (int feed = 0; feed < feeds.Count; feed++)
            Rows[feed] = new RowBlock(feeds[feed].Schema.Width);
    }

    public long FirstRun { get; private set; }

    public int RunCount { get; private set; }

    /// <summary>For each feed of the study, the rows of these runs.</summary>
    public RowBlock[] Rows { get; }

    public List<RunDiagnostic> Diagnostics { get; } = [];

    public void Reset(long firstRun, int runCount)
    {
        FirstRun = firstRun;
        RunCount = runCount;
        Diagnostics.Clear();
        ClearRows();
    }

    public void ClearRows()
    {
        foreach (var block in Rows)
            block.Resize(0);
    }
}
