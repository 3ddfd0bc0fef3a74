using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// A model made ready for one kind of method and one choice of columns: its rates are smooth within a segment, and
/// every family has its place in memory. <see cref="ModelLowerer"/> makes it.
/// </summary>
internal sealed record LoweredModel
{
    public required CheckedModel Checked { get; init; }

    /// <summary>
    /// The flows and then the equations, with their rates as written. A flow also adds to its running total, if
    /// something reads that.
    /// </summary>
    public required IReadOnlyList<Contribution> ContributionsAsWritten { get; init; }

    /// <summary>The same as <see cref="ContributionsAsWritten"/>, with the rates made smooth.</summary>
    public required IReadOnlyList<Contribution> Contributions { get; init; }

    /// <summary>For each event, its condition made smooth. It is null for an event that fires at set times.</summary>
    public required IReadOnlyList<Expr?> EventConditions { get; init; }

    /// <summary>For each 'when' whose condition could compare a NaN, a let that is NaN where it does.</summary>
    public required IReadOnlyList<Symbol> TriggerChecks { get; init; }

    /// <summary>The breakpoints and switches that were taken out of the rates, conditions and columns.</summary>
    public required Discontinuities Discontinuities { get; init; }

    /// <summary>The incidences that something reads.</summary>
    public required IReadOnlyList<WindowedIncidence> Incidences { get; init; }

    public required MemoryLayout Memory { get; init; }

    /// <summary>For each element of the state array, whether it is a compartment.</summary>
    public required bool[] IsCompartment { get; init; }

    /// <summary>For each element of the state array, whether an 'infected' statement lists it.</summary>
    public required bool[] IsInfected { get; init; }

    /// <summary>Whether the rates or switches vary with time between breakpoints.</summary>
    public required bool UsesTime { get; init; }

    /// <summary>Whether a rate, a condition or a peak could come and go unseen within one long step.</summary>
    public required bool MayHavePulses { get; init; }

    /// <summary>The smooth flows, without the equations.</summary>
    public IEnumerable<Contribution> Flows => Contributions.Take(Checked.Flows.Count);
}
