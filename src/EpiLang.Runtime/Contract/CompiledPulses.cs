namespace EpiLang.Runtime.Contract;

/// <summary>
/// The smooth functions of time in the rates that could rise and fall again within one step. The routines are called
/// with the present time and state, and look ahead to the window of the <see cref="RunValues"/>.
/// </summary>
/// <param name="Values">Computes each at the window's start. Each is named after a flow that holds it.</param>
/// <param name="Bounds">Computes all their lower bounds over the window, and then all their upper bounds.</param>
/// <param name="SlopeBounds">Does the same for their derivatives in time.</param>
internal sealed record CompiledPulses(NamedRoutine Values, Lazy<Routine> Bounds, Lazy<Routine> SlopeBounds);
