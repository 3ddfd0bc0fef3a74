using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// How the runs of a study, or of one shard of it, are cut into chunks and spread over lanes and threads.
/// </summary>
/// <param name="FirstRun">The first run to make.</param>
/// <param name="EndRun">The run after the last.</param>
/// <param name="IsStreaming">Whether one run has too many rows to hold, so that they are written as it goes.</param>
/// <param name="Lanes">How many runs a kernel advances at once.</param>
/// <param name="RunsPerChunk">How many runs a worker takes at a time.</param>
/// <param name="Threads">How many workers there are.</param>
internal sealed record WorkPlan(
    long FirstRun,
    long EndRun,
    bool IsStreaming,
    LaneShape Lanes,
    int RunsPerChunk,
    int Threads
)
{
    /// <summary>The most cells that are held for one run. With more, the study streams.</summary>
    public const int MaxCellsHeld = 1 << 18;

    // A chunk is large enough to make locking cheap, and small enough to bound the memory and to keep all threads busy.
    private const int MaxCellsPerChunk = 1 << 17;
    private const int MaxRunsPerChunk = 2048;
    private const int MinChunksPerThread = 8;

    // With fewer runs, most lanes would stay empty.
    private const int MinRunsForLanes = 4;
    private const int MinRunsForTwoVectors = 64;

    public long RunCount => EndRun - FirstRun;

    public static WorkPlan Create(Study study, IReadOnlyList<RowFeed> feeds, Execution execution)
    {
        var (shard, shardCount) = execution.Shard;
        long firstRun = RunsInShards(shard - 1, shardCount, study.RunCount);
        long endRun = RunsInShards(shard, shardCount, study.RunCount);
        long runs = endRun - firstRun;

        bool isStreaming = study.Settings.EveryEvent || CellsPerRun(feeds) > MaxCellsHeld;

        // A feed of chosen runs records only the few that a picture draws, so it does not make the chunks smaller.
        long cellsPerRun = CellsPerRun(feeds.Where(feed => feed.Runs is null));
        var lanes = ChooseLanes(study, runs, execution.VectorSize);
        int runsPerChunk = isStreaming ? 1 : ChooseRunsPerChunk(study, runs, cellsPerRun, lanes, execution.Threads);

        long chunks = (runs + runsPerChunk - 1) / runsPerChunk;
        int threads = (int)Math.Clamp(chunks, 1, execution.Threads);
        return new WorkPlan(firstRun, endRun, isStreaming, lanes, runsPerChunk, threads);
    }

    /// <summary>runCount * shards / shardCount, without overflow. Int128 would be compiled at each start.</summary>
    private static long RunsInShards(int shards, int shardCount, long runCount) =>
        runCount / shardCount * shards + runCount % shardCount * shards / shardCount;

    /// <summary>This is never 0, since every table has a row and a column.</summary>
    private static long CellsPerRun(IEnumerable<RowFeed> feeds)
    {
        long cells = 0;
        foreach (var feed in feeds)
            cells += feed.Times.Count * feed.Schema.Width;
        return cells;
    }

    private static LaneShape ChooseLanes(Study study, long runs, int vectorSize)
    {
        if (vectorSize == 1 || runs < MinRunsForLanes)
            return LaneShape.Scalar;

        var kernel = study.FirstVariant.Model.Dynamics.Unrolled(study.Settings.Method.Initial);
        return new LaneShape(vectorSize, runs >= MinRunsForTwoVectors && kernel is not null ? kernel.Vectors : 1);
    }

    private static int ChooseRunsPerChunk(Study study, long runs, long cellsPerRun, LaneShape lanes, int threads)
    {
        long fitsMemory = Math.Min(MaxRunsPerChunk, MaxCellsPerChunk / cellsPerRun);
        long keepsThreadsBusy = runs / (MinChunksPerThread * threads);
        int wanted = (int)Math.Min(fitsMemory, keepsThreadsBusy);
        if (wanted >= lanes.Count)
            return wanted / lanes.Count * lanes.Count;

        // A small chunk is rounded up to fill the lanes, if the model can use them.
        bool canUseLanes = study.FirstVariant.Model.Dynamics.Unrolled(study.Settings.Method.Initial) is not null;
        return canUseLanes ? lanes.Count : Math.Max(wanted, 1);
    }
}
