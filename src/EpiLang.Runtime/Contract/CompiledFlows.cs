namespace EpiLang.Runtime.Contract;

/// <summary>The model as a jump process. Here each stratum of a declared flow counts as a flow of its own.</summary>
/// <param name="Rates">Computes the rate of each flow.</param>
/// <param name="UpperBounds">
/// Computes a bound on each rate over the window of the <see cref="RunValues"/>. If the model does not use time, the
/// bounds are the rates themselves.
/// </param>
/// <param name="Changes">For each flow, its net changes to the state.</param>
/// <param name="Graph">Which bounds must be recomputed after a jump.</param>
/// <param name="LeapGuide">What tau-leaping plans its leaps from.</param>
internal sealed record CompiledFlows(
    NamedRoutine Rates,
    Lazy<Routine> UpperBounds,
    Lazy<Change[][]> Changes,
    Lazy<RateGraph> Graph,
    Lazy<CompiledLeapGuide> LeapGuide
);

/// <summary>How one firing of a flow changes one element of the state.</summary>
internal readonly record struct Change(int State, double Amount);

/// <summary>
/// The upper bounds of the rates, as a dependency graph of cells that can be recomputed one at a time. The elements
/// of lets come first, in order of dependence, and then there is one cell for each flow.
/// </summary>
/// <param name="CellCount">The number of elements of lets and flows together.</param>
/// <param name="Compute">Recomputes one cell.</param>
/// <param name="Readers">For each element of the state, and then for each cell, the cells that read it.</param>
internal sealed record RateGraph(int CellCount, CellBody Compute, int[][] Readers);

/// <summary>Computes one cell of a <see cref="RateGraph"/> from the state and earlier cells, and stores it.</summary>
internal delegate void CellBody(int cell, double t, double[] y, double[] values, double[] cells);
