using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>A model as the runtime sees it: delegates and numbers, for one choice of columns and one kind of method.</summary>
internal sealed class CompiledModel
{
    public required FamilyTable States { get; init; }

    /// <summary>Where the parameters lie in <see cref="RunValues"/>.</summary>
    public required FamilyTable Parameters { get; init; }

    public required bool[] IsCompartment { get; init; }

    /// <summary>Variables that may fall very low and grow again, and so are followed with relative accuracy.</summary>
    public required bool[] KeepsRelativeAccuracy { get; init; }

    /// <summary>Whether the rates or switches vary with time between breakpoints.</summary>
    public required bool UsesTime { get; init; }

    /// <summary>Whether a rate, a condition or a peak could come and go within one long step, unseen.</summary>
    public required bool MayHavePulses { get; init; }

    public required Func<double[]> NewValues { get; init; }

    /// <summary>The part of the values that overrides parameters and starting values, where it is not NaN.</summary>
    public required Range OverrideSlots { get; init; }

    /// <summary>Sets the parameters and the starting state. Result i is 0 if requirement i is broken.</summary>
    public required Lazy<Routine> Initialise { get; init; }

    public required IReadOnlyList<Diagnostic> Requirements { get; init; }

    /// <summary>Each writes its values where the result mirrors <see cref="OverrideSlots"/>.</summary>
    public required IReadOnlyDictionary<string, Lazy<Routine>> Scenarios { get; init; }

    /// <summary>The columns of each table that can be recorded. The first is the study's own.</summary>
    public required IReadOnlyList<CompiledColumns> ColumnSets { get; init; }

    /// <summary>Every let, rate and equation in order of dependence, to find where a NaN began.</summary>
    public required Lazy<NamedRoutine> Intermediates { get; init; }

    public required CompiledDynamics Dynamics { get; init; }

    public required CompiledFlows Flows { get; init; }

    public required Lazy<CompiledInfection> Infection { get; init; }

    public required CompiledBreakpoints Breakpoints { get; init; }

    public required CompiledSwitches Switches { get; init; }

    public required CompiledEvents Events { get; init; }

    public int StateCount => IsCompartment.Length;
}

internal sealed record NamedRoutine(FamilyTable Names, Lazy<Routine> Routine);

/// <param name="Derivatives">The right-hand side.</param>
/// <param name="TimeDerivatives">Its partial derivative with respect to time.</param>
/// <param name="Jacobian">Its partial derivatives with respect to the state.</param>
/// <param name="Unrolled">The step loop of a method around this model, or null if the model is too large.</param>
/// <param name="OverArrays">The step loop of a method over arrays.</param>
internal sealed record CompiledDynamics(
    Lazy<Routine> Derivatives,
    Lazy<Routine> TimeDerivatives,
    Lazy<SparseJacobian> Jacobian,
    Func<Method, UnrolledKernel?> Unrolled,
    Func<Method, KernelBody> OverArrays
);

/// <summary>
/// A sparse matrix as triplets; repeated places add up. Rows and columns past the states stand for the elements of lets,
/// in order of dependence: kept apart like this, a sum over all strata leaves the matrix sparse.
/// </summary>
/// <param name="Size">States and lets together.</param>
/// <param name="Rows">For each triplet, its row, or -1 where a guard leaves it out.</param>
/// <param name="Columns">For each triplet, its column.</param>
/// <param name="Values">The triplets' values.</param>
internal sealed record SparseJacobian(int Size, int[] Rows, int[] Columns, Lazy<Routine> Values);

/// <param name="IsInfected">For each state.</param>
/// <param name="Rates">Each flow's rate per infected person. The flows' rows come after the matrix's own, from its Size on.</param>
internal sealed record CompiledInfection(bool[] IsInfected, SparseJacobian Rates);

/// <summary>How one firing of a flow changes one state.</summary>
internal readonly record struct Change(int State, double Amount);

/// <param name="Rates">The rate of each flow.</param>
/// <param name="UpperBounds">For each flow, a bound on its rate over the time window.</param>
/// <param name="Changes">For each flow, its net changes.</param>
/// <param name="Graph">What to recompute after a jump.</param>
internal sealed record CompiledFlows(
    NamedRoutine Rates,
    Lazy<Routine> UpperBounds,
    Lazy<Change[][]> Changes,
    Lazy<RateGraph> Graph
);

/// <summary>Computes one cell of a <see cref="RateGraph"/> from the state and from earlier cells, and stores it in the cells.</summary>
internal delegate void CellBody(int cell, double t, double[] y, double[] values, double[] cells);

/// <summary>The ceilings as single cells that can be recomputed alone: the elements of lets in order, then one for each flow.</summary>
/// <param name="CellCount">Lets and flows together.</param>
/// <param name="Compute">Recomputes a cell.</param>
/// <param name="Readers">For each state and then each cell, the cells that read it.</param>
internal sealed record RateGraph(int CellCount, CellBody Compute, int[][] Readers);

/// <param name="Roots">The breakpoints that have a closed form, or null.</param>
/// <param name="Changes">Or null. Result 0 is positive if another condition on time may change within the window, and result 1 if it differs between the window's ends.</param>
/// <param name="Place">A condition behind <paramref name="Changes"/>.</param>
internal sealed record CompiledBreakpoints(Lazy<Routine>? Roots, Lazy<Routine>? Changes, Place? Place);

/// <summary>Conditions on the state. The value in force (its mode) is kept in the values, from ModeSlot on.</summary>
/// <param name="Names">The switches.</param>
/// <param name="ModeSlot">Where the modes lie.</param>
/// <param name="Test">Each switch's value at a state, then each one's margin: positive well inside its mode, negative outside.</param>
/// <param name="DirectionSlot">Where <paramref name="Slopes"/> reads the state's rate of change.</param>
/// <param name="Slopes">Each margin's rate of change.</param>
internal sealed record CompiledSwitches(
    FamilyTable Names,
    int ModeSlot,
    Lazy<Routine> Test,
    int DirectionSlot,
    Lazy<Routine> Slopes
);

internal enum Trigger
{
    At,
    Every,
    When,
    WhenAfterStart,
}

/// <param name="Place">The event's first line.</param>
/// <param name="Trigger">What sets it off.</param>
/// <param name="Apply">Changes the state and the parameters. Result 0 is negative if an amount to move was.</param>
internal sealed record CompiledEvent(Place Place, Trigger Trigger, Lazy<Routine> Apply);

/// <param name="All">In the order of the file.</param>
/// <param name="Triggers">
/// Three results an event. At and Every: first time, period and last time, NaN where not given.
/// When: the condition from now on, and the condition at this instant.
/// </param>
internal sealed record CompiledEvents(IReadOnlyList<CompiledEvent> All, Lazy<Routine> Triggers);
