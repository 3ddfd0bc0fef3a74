using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>How to find the breakpoints: the times, known ahead, at which a rate jumps or bends.</summary>
/// <param name="Roots">Computes the breakpoints that have a closed form. It is null if none has.</param>
/// <param name="TestWindow">
/// Tests the other conditions on time, whose breakpoints must be searched for. <see cref="WindowTest"/> reads its
/// results. It is null if there are no such conditions.
/// </param>
/// <param name="Place">The first condition on time, which is blamed if breakpoints come too often.</param>
internal sealed record CompiledBreakpoints(Lazy<Routine>? Roots, Lazy<Routine>? TestWindow, Place? Place);

/// <summary>
/// The results of <see cref="CompiledBreakpoints.TestWindow"/> for the window of the <see cref="RunValues"/>. Each is a
/// count of conditions.
/// </summary>
internal readonly struct WindowTest(double[] results)
{
    /// <summary>Whether interval arithmetic fails to prove that every condition is constant in the window.</summary>
    public bool MayChange => results[0] > 0;

    /// <summary>Whether some condition has different values at the two ends of the window.</summary>
    public bool DiffersAtEnds => results[1] > 0;
}
