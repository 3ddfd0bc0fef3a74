namespace EpiLang.Runtime.Contract;

/// <summary>
/// All that the compiler hands to the runtime: a model as delegates and numbers, for one choice of columns and one
/// kind of method. It holds nothing of any one run, so all threads share it.
/// </summary>
/// <remarks>
/// A run has two arrays. The state holds what changes with time, and the <see cref="RunValues"/> hold the rest.
/// A <see cref="Routine"/> computes something from the two, and a kernel (<see cref="KernelBody"/>) advances the
/// state. Both are compiled on first use, so that a run pays only for those that it calls.
/// </remarks>
internal sealed class CompiledModel
{
    /// <summary>Where the compartments, states and running totals of flows lie in the state.</summary>
    public required FamilyTable States { get; init; }

    public int StateCount => IsCompartment.Length;

    /// <summary>For each element of the state, whether it counts people and so cannot be negative.</summary>
    public required bool[] IsCompartment { get; init; }

    /// <summary>For each element of the state, whether it may fall very low and then grow again.</summary>
    public required bool[] KeepsRelativeAccuracy { get; init; }

    /// <summary>Allocates the array behind a run's <see cref="RunValues"/>.</summary>
    public required Func<double[]> NewValues { get; init; }

    /// <summary>Where the parameters lie in the values.</summary>
    public required FamilyTable Parameters { get; init; }

    /// <summary>
    /// The part of the values that holds an override for each parameter and starting value. Where it holds NaN, the
    /// declared value applies.
    /// </summary>
    public required Range OverrideSlots { get; init; }

    /// <summary>
    /// Writes the parameters into the values, and the starting values into the state. It has a result for each of
    /// the <see cref="Requirements"/>, which is 0 if that one is broken.
    /// </summary>
    public required Lazy<Routine> Initialise { get; init; }

    /// <summary>The error to report for each condition that the parameters must meet.</summary>
    public required IReadOnlyList<Diagnostic> Requirements { get; init; }

    /// <summary>
    /// A routine for each scenario. Its result is laid out like <see cref="OverrideSlots"/>, and it writes only the
    /// elements that the scenario sets.
    /// </summary>
    public required IReadOnlyDictionary<string, Lazy<Routine>> Scenarios { get; init; }

    /// <summary>Whether the rates or switches vary with time between breakpoints.</summary>
    public required bool UsesTime { get; init; }

    /// <summary>Whether a rate, a condition or a peak could come and go within one long step, unseen.</summary>
    public required bool MayHavePulses { get; init; }

    public required CompiledDynamics Dynamics { get; init; }

    public required CompiledFlows Flows { get; init; }

    public required Lazy<CompiledInfection> Infection { get; init; }

    public required CompiledBreakpoints Breakpoints { get; init; }

    /// <summary>It is null if no rate can hold a narrow pulse.</summary>
    public required CompiledPulses? Pulses { get; init; }

    public required CompiledSwitches Switches { get; init; }

    public required CompiledEvents Events { get; init; }

    /// <summary>The columns of each table that can be recorded. The first is the study's own.</summary>
    public required IReadOnlyList<CompiledColumns> ColumnSets { get; init; }

    public required CompiledFaults Faults { get; init; }
}
