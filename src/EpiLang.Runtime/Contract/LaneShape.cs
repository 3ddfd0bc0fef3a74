using System.Numerics;
using System.Runtime.Intrinsics;

namespace EpiLang.Runtime.Contract;

/// <summary>How many runs a kernel advances at once, with one run in each lane of a SIMD vector.</summary>
/// <param name="VectorSize">The lanes in one vector.</param>
/// <param name="Vectors">How many vectors are interleaved, to hide the latency of their instructions.</param>
internal sealed record LaneShape(int VectorSize, int Vectors)
{
    public static readonly LaneShape Scalar = new(VectorSize: 1, Vectors: 1);

    /// <summary>The doubles in this machine's widest vector. <see cref="Vector{T}"/> would stop at 256 bits.</summary>
    public static int WidestVector
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
                return 8;
            if (Vector256.IsHardwareAccelerated)
                return 4;
            return Vector128.IsHardwareAccelerated ? 2 : 1;
        }
    }

    /// <summary>The lanes of all the vectors together.</summary>
    public int Count => VectorSize * Vectors;
}
