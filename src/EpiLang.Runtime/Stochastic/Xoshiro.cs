using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The generator xoshiro256++ (Blackman and Vigna, Scrambled linear pseudorandom number generators, 2021). It is a
/// view of four words that are kept elsewhere, so its copies all advance the same stream.
/// </summary>
/// <remarks>
/// System.Random will not do. A run's generator must move into a lane and back, and a seed must always give the same
/// stream. The unrolled Gillespie kernel emits this same generator.
/// </remarks>
internal readonly ref struct Xoshiro(Span<ulong> state)
{
    public const int WordCount = 4;

    /// <summary>A uniform draw takes as many bits as the fraction of a double has.</summary>
    private const int UniformBits = 52;

    private readonly Span<ulong> words = state;

    /// <summary>The generator of a single run, whose words are slots of its step data.</summary>
    public static Xoshiro ForRun(StepData step) =>
        new(MemoryMarshal.Cast<double, ulong>(step.Control.AsSpan((int)StepSlot.Random0, WordCount)));

    /// <summary>A generator with words of its own.</summary>
    public static Xoshiro Seeded(ulong seed, long run)
    {
        var random = new Xoshiro(new ulong[WordCount]);
        random.Seed(seed, run);
        return random;
    }

    /// <summary>Starts the stream that belongs to this seed and this run alone. SplitMix64 fills the words.</summary>
    public void Seed(ulong seed, long run)
    {
        ulong counter = SplitMix.Mix(SplitMix.Mix(seed) + (ulong)run);
        for (int i = 0; i < WordCount; i++)
        {
            counter += SplitMix.Increment;
            words[i] = SplitMix.Mix(counter);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        // Reading the last word first leaves only one bounds check.
        ulong s3 = words[3];
        ulong s0 = words[0];
        ulong s1 = words[1];
        ulong s2 = words[2];
        ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0;

        s2 ^= s0;
        s3 ^= s1;
        words[0] = s0 ^ s3;
        words[1] = s1 ^ s2;
        words[2] = s2 ^ (s1 << 17);
        words[3] = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform between 0 and 1. It is the middle of one of 2^52 equal cells, and so is never 0 or 1.</summary>
    public double Uniform()
    {
        const double cellWidth = 1.0 / (1L << UniformBits);
        long cell = (long)(NextBits() >> (64 - UniformBits));
        return (cell + 0.5) * cellWidth;
    }

    /// <summary>Exponential with the mean 1.</summary>
    public double Exponential() => -Math.Log(Uniform());

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal()
    {
        double radius = Math.Sqrt(2 * Exponential());
        return radius * double.CosPi(2 * Uniform());
    }
}
