namespace EpiLang.Runtime.Contract;

/// <summary>
/// What tau-leaping needs to judge how far it may leap. It watches each flow's rate, and then the margin of each
/// threshold: the signed distance of the state from a point where a rate jumps or bends, or an event fires.
/// </summary>
/// <param name="Watched">Computes the rates, and then the margins.</param>
/// <param name="Partials">
/// Their derivatives by the state. Their rows follow those of the states and lets, in the same order.
/// </param>
/// <param name="RateRanges">
/// Computes the least value of every rate, and then the greatest, over the window of the <see cref="RunValues"/>.
/// </param>
internal sealed record CompiledLeapGuide(Lazy<Routine> Watched, SparseJacobian Partials, Lazy<Routine> RateRanges);
