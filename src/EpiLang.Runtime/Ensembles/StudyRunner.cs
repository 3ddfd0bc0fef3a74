using System.Runtime.ExceptionServices;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// Shares a study's runs among threads, and writes their rows in the order of the runs, in bounded memory.
/// Each thread claims a chunk, runs it and encodes its rows. A chunk that is ready before its turn waits.
/// </summary>
internal sealed class StudyRunner
{
    /// <summary>With this many chunks waiting for each thread, no more are claimed. That bounds the memory.</summary>
    private const int MaxWaitingChunksPerThread = 2;

    private readonly Study study;
    private readonly IReadOnlyList<RowFeed> feeds;
    private readonly Execution execution;
    private readonly WorkPlan plan;
    private readonly ReportBuilder report;

    // The gate guards the fields below it. Monitor.Wait needs a plain object, not a Lock.
    private readonly object gate = new();
    private readonly Dictionary<long, Chunk> waitingByFirstRun = [];
    private readonly Stack<Chunk> spareChunks = [];
    private long nextRunToClaim;
    private long nextRunToWrite;
    private double runsDone;
    private ExceptionDispatchInfo? fault;

    private StudyRunner(Study study, IReadOnlyList<RowFeed> feeds, Execution execution)
    {
        this.study = study;
        this.feeds = feeds;
        this.execution = execution;
        plan = WorkPlan.Create(study, feeds, execution);
        report = new ReportBuilder(study);
        nextRunToClaim = plan.FirstRun;
        nextRunToWrite = plan.FirstRun;
    }

    /// <summary>
    /// Runs the study once for all the feeds. The first records the study's own table, and the others observe.
    /// </summary>
    public static RunReport Run(Study study, IReadOnlyList<RowFeed> feeds, Execution execution) =>
        new StudyRunner(study, feeds, execution).RunOnAllThreads();

    /// <summary>Runs the study into a sink that takes the runs' own rows, of <see cref="Study.RunSchema"/>.</summary>
    public static RunReport Run(Study study, ITableSink sink, Execution execution)
    {
        var feed = new RowFeed(study, study.OwnRecording);
        feed.AddSink(sink);
        return Run(study, [feed], execution);
    }

    private RunReport RunOnAllThreads()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(execution.Cancellation);
        var otherThreads = new List<Thread>();
        for (int i = 1; i < plan.Threads; i++)
            otherThreads.Add(new Thread(() => Work(stop)) { IsBackground = true });

        otherThreads.ForEach(thread => thread.Start());
        Work(stop);
        otherThreads.ForEach(thread => thread.Join());
        fault?.Throw();

        foreach (var feed in feeds)
            feed.Sink.Finish();
        return report.Build();
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            var context = new WorkerContext(study, feeds, plan, execution, WriteRowsSoFar, ReportProgress, stop.Token);
            var worker = new Worker(context);
            while (ClaimChunk() is { } chunk)
            {
                worker.Run(chunk);
                Encode(chunk);
                Deliver(chunk);
            }
        }
        catch (Exception error)
        {
            lock (gate)
            {
                fault ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(gate);
            }
            stop.Cancel();
        }
    }

    /// <summary>The next runs that nobody has taken, or null when there are none or the study has failed.</summary>
    private Chunk? ClaimChunk()
    {
        lock (gate)
        {
            while (fault is null && waitingByFirstRun.Count >= MaxWaitingChunksPerThread * plan.Threads)
                Monitor.Wait(gate);
            if (fault is not null || nextRunToClaim == plan.EndRun)
                return null;

            long runCount = Math.Min(plan.RunsPerChunk, plan.EndRun - nextRunToClaim);

            // A chunk has one model, so where the points differ in shape it ends with its point.
            if (study.FindVariant is not null)
                runCount = Math.Min(runCount, study.RunsPerPoint - nextRunToClaim % study.RunsPerPoint);

            var chunk = spareChunks.TryPop(out var spare) ? spare : new Chunk(feeds);
            chunk.Reset(nextRunToClaim, (int)runCount);
            nextRunToClaim += runCount;
            return chunk;
        }
    }

    /// <summary>
    /// Whoever holds the next chunk in order writes it, outside the lock, and then any that waited behind it.
    /// </summary>
    private void Deliver(Chunk chunk)
    {
        lock (gate)
        {
            if (chunk.FirstRun != nextRunToWrite)
            {
                waitingByFirstRun.Add(chunk.FirstRun, chunk);
                return;
            }
        }

        Chunk? next = chunk;
        while (next is not null)
        {
            Write(next);
            report.Add(next.Diagnostics);
            lock (gate)
            {
                nextRunToWrite += next.RunCount;
                spareChunks.Push(next);
                waitingByFirstRun.Remove(nextRunToWrite, out next);
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <summary>Writes the rows of a run that is still going, as soon as all earlier runs are written.</summary>
    private void WriteRowsSoFar(Chunk chunk)
    {
        Encode(chunk);
        lock (gate)
        {
            while (fault is null && nextRunToWrite != chunk.FirstRun)
                Monitor.Wait(gate);
            if (fault is not null)
                throw new OperationCanceledException();
        }
        Write(chunk);
        chunk.ClearRows();
    }

    private void Encode(Chunk chunk)
    {
        for (int feed = 0; feed < feeds.Count; feed++)
            feeds[feed].Sink.Encode(chunk.Rows[feed]);
    }

    private void Write(Chunk chunk)
    {
        for (int feed = 0; feed < feeds.Count; feed++)
            feeds[feed].Sink.Write(chunk.Rows[feed]);
    }

    private void ReportProgress(double furtherRuns)
    {
        if (execution.Progress is null)
            return;

        lock (gate)
        {
            runsDone += furtherRuns;
            execution.Progress(runsDone / plan.RunCount);
        }
    }
}
