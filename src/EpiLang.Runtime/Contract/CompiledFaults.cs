using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>The model's formulas as written, with which to find where a value that is not finite began.</summary>
/// <param name="Rates">The rate of each flow, and then of each equation.</param>
/// <param name="Columns">The columns of every table.</param>
/// <param name="InitialValues">The parameters and the starting values, each after those that it reads.</param>
/// <param name="Triggers">
/// NaN for each 'when' whose condition compares a NaN, and otherwise 0. It is null if no condition can.
/// </param>
/// <param name="HasChecksInTime">Whether a rate compares something that the passing of time could make NaN.</param>
internal sealed record CompiledFaults(
    Lazy<TracedRoutine> Rates,
    Lazy<TracedRoutine> Columns,
    Lazy<TracedRoutine> InitialValues,
    Lazy<TracedRoutine>? Triggers,
    bool HasChecksInTime
);

/// <summary>A routine whose results can be traced back when they are not finite.</summary>
internal sealed record TracedRoutine(Lazy<Routine> Routine, FaultTrace Trace);

/// <summary>Finds why a result is not finite. The values are <see cref="RunValues.Data"/>.</summary>
internal delegate Fault FaultTrace(int result, double t, double[] y, double[] values);
