using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// xoshiro256++ (Blackman and Vigna, Scrambled linear pseudorandom number generators, 2021), over four words kept elsewhere.
/// System.Random hides its state and promises no stable stream, and lanes need both.
/// </summary>
internal readonly ref struct Xoshiro(Span<ulong> state)
{
    private readonly Span<ulong> s = state;

    public static Xoshiro Of(StepData step) =>
        new(MemoryMarshal.Cast<double, ulong>(step.Control.AsSpan((int)StepSlot.Random0, 4)));

    public static Xoshiro Seeded(ulong seed, long run)
    {
        var random = new Xoshiro(new ulong[4]);
        random.Seed(seed, run);
        return random;
    }

    /// <summary>Starts the stream that belongs to this seed and this run alone.</summary>
    public void Seed(ulong seed, long run)
    {
        ulong counter = Mix(Mix(seed) + (ulong)run);
        for (int i = 0; i < 4; i++)
            s[i] = Mix(counter += 0x9E3779B97F4A7C15);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong s3 = s[3],
            s0 = s[0],
            s1 = s[1],
            s2 = s[2] ^ s0,
            result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        s3 ^= s1;
        (s[0], s[1], s[2], s[3]) = (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), BitOperations.RotateLeft(s3, 45));
        return result;
    }

    /// <summary>Uniform on (0, 1), ends excluded.</summary>
    public double Uniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    public double Exponential() => -Math.Log(Uniform());

    public double Normal() => Math.Sqrt(2 * Exponential()) * double.CosPi(2 * Uniform());

    // The output function of SplitMix64.
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
