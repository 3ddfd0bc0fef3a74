using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Ensembles;

/// <summary>How a study is carried out. None of it changes a result.</summary>
internal sealed record Execution
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The doubles in one SIMD vector. With 1, no lanes are used.</summary>
    public int VectorSize { get; init; } = LaneShape.WidestVector;

    /// <summary>Which part of the runs to make: shard Index of Count, counted from 1.</summary>
    public (int Index, int Count) Shard { get; init; } = (1, 1);

    /// <summary>Is called with the fraction done, from any thread.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Is called with a run and the time of each of its breakpoints and events, from any thread.</summary>
    public Action<long, double>? OnIntervention { get; init; }

    public CancellationToken Cancellation { get; init; }
}
