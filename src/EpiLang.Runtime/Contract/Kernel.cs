using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Contract;

/// <summary>An emitted step loop, which follows the protocol that <see cref="StepData"/> describes.</summary>
/// <param name="data">The run or runs to advance.</param>
/// <param name="system">The equations, for a kernel over arrays. An unrolled kernel has its own built in.</param>
internal delegate void KernelBody(StepData data, IOdeSystem? system);

/// <summary>A step loop that is emitted around one small model, and keeps the state in local variables.</summary>
/// <param name="Constants">Computes the loop's <see cref="StepData.Constants"/>.</param>
/// <param name="ForLanes">Gives the loop for a number of runs side by side.</param>
/// <param name="Vectors">How many vectors of runs it is fastest with.</param>
/// <param name="CarriedCount">The size of its <see cref="StepData.Carried"/> for one run.</param>
internal sealed record UnrolledKernel(
    Lazy<Routine> Constants,
    Func<LaneShape, KernelBody> ForLanes,
    int Vectors,
    int CarriedCount
);

/// <summary>Calls a vectorised kernel so that its speed does not depend on the caller's stack.</summary>
internal static class KernelCalls
{
    private const int CacheLineBytes = 64;

    /// <summary>Calls an unrolled kernel with the stack at a fixed offset from a cache line.</summary>
    /// <remarks>
    /// The JIT places spilled vectors relative to the caller's stack, which it aligns to 16 bytes only. If they
    /// straddle cache lines the loop takes up to twice as long, and whether they do varies from process to process.
    /// </remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void CallAligned(this KernelBody body, StepData data)
    {
        // A size that is not constant puts the probe at the top of the stack. Its offset from null is its address.
        Span<byte> probe = stackalloc byte[data.Lanes];
        nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref probe[0]);
        int misalignment = (int)(address % CacheLineBytes);

        Span<byte> padding = stackalloc byte[CacheLineBytes + misalignment];
        body(data, system: null);

        // Using the padding keeps it from being optimised away.
        padding[0] = 0;
    }
}
