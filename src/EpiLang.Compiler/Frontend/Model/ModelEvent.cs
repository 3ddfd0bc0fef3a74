using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>An 'at', 'every' or 'when' statement.</summary>
/// <param name="Place">Where it was written.</param>
/// <param name="Trigger">What makes it fire.</param>
/// <param name="Terms">
/// For 'at', the time. For 'every', the first time, the period and the last time, with null for one that is not
/// written. For 'when', the condition.
/// </param>
/// <param name="Actions">What it changes.</param>
internal sealed record ModelEvent(Place Place, Trigger Trigger, Expr?[] Terms, IReadOnlyList<ModelAction> Actions)
{
    public Expr? Condition => Trigger is Trigger.When or Trigger.WhenAfterStart ? Terms[0] : null;

    /// <summary>A warning that applies only if the model is run by a deterministic method.</summary>
    public Diagnostic? DeterministicWarning { get; init; }
}
