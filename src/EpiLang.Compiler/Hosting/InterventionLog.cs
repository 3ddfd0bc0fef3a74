namespace EpiLang.Compiler.Hosting;

/// <summary>
/// The times of the breakpoints and events of a study's first, middle and last runs, which stand for them all.
/// </summary>
internal sealed class InterventionLog
{
    // Each run belongs to one thread and has a set of its own, so no lock is needed.
    private readonly Dictionary<long, HashSet<double>> timesByRun = [];

    public InterventionLog(long runCount)
    {
        foreach (long run in new[] { 0, runCount / 2, runCount - 1 })
            timesByRun[run] = [];
    }

    /// <summary>The times that the runs have in common, in order.</summary>
    public List<double> SharedTimes() =>
        [.. timesByRun[0].Where(t => timesByRun.Values.All(times => times.Contains(t))).Order()];

    public void Add(long run, double t)
    {
        if (timesByRun.TryGetValue(run, out var times))
            times.Add(t);
    }
}
