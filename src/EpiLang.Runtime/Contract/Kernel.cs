using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiLang.Runtime.Contract;

/// <summary>What a general kernel asks of the model.</summary>
internal interface IOdeSystem
{
    void Derivatives(double t, double[] y, double[] result);

    /// <summary>The partial derivative of the right-hand side with respect to time.</summary>
    void TimeDerivatives(double t, double[] y, double[] result);

    /// <summary>Sets the matrix of <see cref="Solve"/> to I - scale * J(t, y).</summary>
    void Linearise(double t, double[] y, double scale);

    void Solve(double[] vector);
}

/// <summary>An emitted step loop, under the contract of <see cref="StepData"/>. An unrolled one ignores the system.</summary>
internal delegate void KernelBody(StepData data, IOdeSystem? system);

internal static class KernelCalls
{
    private const int CacheLine = 64;

    /// <summary>
    /// The JIT places spilled vectors relative to the caller's stack, and aligns that to 16 bytes only. Where they then
    /// straddle cache lines the loop takes up to twice as long, and which happens changes from one process to the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void CallAligned(this KernelBody body, StepData data)
    {
        Span<byte> probe = stackalloc byte[data.Lanes];
        int excess = (int)(Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref probe[0]) % CacheLine);
        Span<byte> padding = stackalloc byte[CacheLine + excess];
        body(data, null);
        padding[0] = 0;
    }
}

/// <summary>A step loop emitted around a small model, with the routine that gives its <see cref="StepData.Constants"/>.</summary>
internal sealed record UnrolledKernel(Lazy<Routine> Constants, Func<LaneShape, KernelBody> ForLanes);

/// <summary>How many runs a kernel advances at once: several vectors are interleaved to hide their latency.</summary>
internal sealed record LaneShape(int VectorSize, int Vectors)
{
    public static readonly LaneShape Scalar = new(1, 1);

    /// <summary>Doubles in the widest vector of this machine. <see cref="Vector{T}"/> stops at 256 bits.</summary>
    public static int WidestVector =>
        Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : Vector128.IsHardwareAccelerated ? 2
        : 1;

    public int Count => VectorSize * Vectors;
}
