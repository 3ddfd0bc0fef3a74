using System.Runtime.ExceptionServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>How a study is carried out. None of it changes a result.</summary>
internal sealed record Execution
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public int VectorSize { get; init; } = LaneShape.WidestVector;

    /// <summary>Shard Index of Count, from 1.</summary>
    public (int Index, int Count) Shard { get; init; } = (1, 1);

    /// <summary>Is given the fraction done, from any thread.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>Shares a study's runs among threads, and gives their rows to a sink in order, in bounded memory.</summary>
internal sealed class StudyRunner
{
    private const int CellsPerChunk = 1 << 17,
        MostCellsPerRun = 1 << 18,
        MostRunsPerChunk = 2048,
        ChunksAheadPerThread = 2,
        MostFailuresShown = 20,
        MostStatesInterleaved = 6;

    private readonly Study study;
    private readonly ITableSink sink;
    private readonly Execution execution;
    private readonly long first,
        end;
    private readonly int chunkSize,
        threads;
    private readonly bool spills;
    private readonly LaneShape shape;

    // Monitor.Wait needs a plain object.
    private readonly object gate = new();
    private readonly Dictionary<long, Chunk> waiting = [];
    private readonly Stack<Chunk> spare = [];
    private readonly List<Diagnostic> diagnostics;
    private long claimed,
        written,
        failed;
    private double done;
    private ExceptionDispatchInfo? fault;

    private StudyRunner(Study study, ITableSink sink, Execution execution)
    {
        (this.study, this.sink, this.execution, diagnostics) = (study, sink, execution, [.. study.Warnings]);
        long Boundary(int shard) => (long)((Int128)study.RunCount * shard / execution.Shard.Count);
        (first, end) = (Boundary(execution.Shard.Index - 1), Boundary(execution.Shard.Index));
        claimed = written = first;
        long runs = end - first,
            cellsPerRun = study.RowsPerRun * study.RunSchema.Width;
        spills = study.Settings.EveryEvent || cellsPerRun > MostCellsPerRun;
        // A second vector hides latency while the registers last; rk4 keeps the multipliers busy with one.
        bool interleaves =
            runs >= 64
            && study.FirstVariant.Model.StateCount <= MostStatesInterleaved
            && study.Settings.Method != Method.Rk4;
        shape =
            execution.VectorSize == 1 || runs < 4
                ? LaneShape.Scalar
                : new LaneShape(execution.VectorSize, interleaves ? 2 : 1);
        long balanced = Math.Min(
            Math.Min(MostRunsPerChunk, CellsPerChunk / cellsPerRun),
            runs / (8 * execution.Threads)
        );
        chunkSize = spills ? 1 : (int)Math.Max(balanced / shape.Count, 1) * shape.Count;
        if (
            chunkSize <= shape.Count
            && study.FirstVariant.Model.Dynamics.Unrolled(study.Settings.Method.Initial) is null
        )
            chunkSize = (int)Math.Clamp(balanced, 1, chunkSize);
        threads = (int)Math.Clamp((runs + chunkSize - 1) / chunkSize, 1, execution.Threads);
    }

    /// <summary>The sink takes rows of <see cref="Study.RunSchema"/>.</summary>
    public static RunReport Run(Study study, ITableSink sink, Execution execution) =>
        new StudyRunner(study, sink, execution).Run();

    public static RunResult Collect(Study study, Execution execution)
    {
        var memory = new MemorySink(study.Schema);
        return memory.ToResult(Run(study, study.Feeding(memory), execution));
    }

    private RunReport Run()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(execution.Cancellation);
        var helpers = new List<Thread>();
        for (int i = 1; i < threads; i++)
            helpers.Add(new Thread(() => Work(stop)) { IsBackground = true });
        helpers.ForEach(helper => helper.Start());
        Work(stop);
        helpers.ForEach(helper => helper.Join());
        fault?.Throw();
        sink.Finish();
        return new RunReport(diagnostics, failed, study.Settings.Method.IsStochastic ? study.Settings.Seed : null);
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            var worker = new Worker(study, shape, spills ? Spill : null, Advance, stop.Token);
            while (Claim() is { } chunk)
            {
                worker.Run(chunk);
                sink.Encode(chunk.Rows);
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

    private Chunk? Claim()
    {
        lock (gate)
        {
            while (fault is null && waiting.Count >= ChunksAheadPerThread * threads)
                Monitor.Wait(gate);
            if (fault is not null || claimed == end)
                return null;
            var chunk = spare.TryPop(out var used) ? used : new Chunk(study.RunSchema.Width);
            long sameModel = study.Reshape is null ? long.MaxValue : study.RunsPerPoint - claimed % study.RunsPerPoint;
            (chunk.First, chunk.Count) = (claimed, (int)Math.Min(Math.Min(chunkSize, sameModel), end - claimed));
            claimed += chunk.Count;
            return chunk;
        }
    }

    // Whoever holds the next chunk in order writes it, outside the lock, and then any that waited behind it.
    private void Deliver(Chunk chunk)
    {
        lock (gate)
        {
            if (chunk.First != written)
            {
                waiting.Add(chunk.First, chunk);
                return;
            }
        }
        for (Chunk? next = chunk; next is not null; )
        {
            sink.Write(next.Rows);
            Report(next);
            lock (gate)
            {
                written += next.Count;
                spare.Push(next);
                waiting.Remove(written, out next);
                Monitor.PulseAll(gate);
            }
        }
    }

    private void Spill(Chunk chunk)
    {
        sink.Encode(chunk.Rows);
        lock (gate)
        {
            while (fault is null && written != chunk.First)
                Monitor.Wait(gate);
            if (fault is not null)
                throw new OperationCanceledException();
        }
        sink.Write(chunk.Rows);
        chunk.Rows.Resize(0);
    }

    private void Report(Chunk chunk)
    {
        if (chunk.Notes.Count == 0)
            return;
        foreach (var (run, note) in chunk.Notes.OrderBy(note => note.Run))
        {
            if (
                note.IsError
                    ? ++failed > MostFailuresShown
                    : diagnostics.Exists(known => known.Code == note.Code && known.Place == note.Place)
            )
                continue;
            diagnostics.Add(study.RunCount > 1 ? note.Within(study.Name(run)) : note);
        }
    }

    private void Advance(double runs)
    {
        if (execution.Progress is not { } progress)
            return;
        lock (gate)
            progress((done += runs) / (end - first));
    }
}
