using System.Numerics;
using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The generator SplitMix64 (Steele, Lea and Flood 2014), which scrambles the values of a counter. No number waits for
/// the one before it, so the draws of a step can be made side by side, and in any order.
/// </summary>
internal static class SplitMix
{
    /// <summary>The step of the counter, which is 2^64 divided by the golden ratio.</summary>
    public const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>Where a run keeps its counter.</summary>
    public const StepSlot CounterSlot = StepSlot.Random0;

    /// <summary>A seed is the counter xor this word, so that two runs differ even where their counters meet.</summary>
    public const StepSlot KeySlot = StepSlot.Random1;

    /// <summary>The bits of a draw that do not fit into the fraction of a double.</summary>
    public const int SurplusBitCount = 12;

    /// <summary>1 - 2^-53. Subtracted from a double in [1, 2), it gives one in the open interval (0, 1).</summary>
    public const double JustBelowOne = 1 - 1.0 / (1L << 53);

    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;

    /// <summary>The generator's output for one value of its counter.</summary>
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * FirstMultiplier;
        z = (z ^ (z >> 27)) * SecondMultiplier;
        return z ^ (z >> 31);
    }

    /// <summary>Takes a seed for each draw from the stream of a single run.</summary>
    public static void TakeSeeds(StepData step, Span<ulong> seeds)
    {
        ulong counter = BitConverter.DoubleToUInt64Bits(step[CounterSlot]);
        ulong key = BitConverter.DoubleToUInt64Bits(step[KeySlot]);
        foreach (ref ulong seed in seeds)
        {
            counter += Increment;
            seed = counter ^ key;
        }
        step[CounterSlot] = BitConverter.UInt64BitsToDouble(counter);
    }

    /// <summary>Random bits from a seed. A draw that needs more uses these as its next seed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> Scramble(Vector<ulong> seed)
    {
        var z = seed + Vector.Create(Increment);
        z = (z ^ (z >>> 30)) * Vector.Create(FirstMultiplier);
        z = (z ^ (z >>> 27)) * Vector.Create(SecondMultiplier);
        return z ^ (z >>> 31);
    }

    /// <summary>The middle of one of 2^52 equal cells between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ToUniform(Vector<ulong> bits)
    {
        var fromOneToTwo = Vector.AsVectorDouble(bits >>> SurplusBitCount) | Vector<double>.One;
        return fromOneToTwo - Vector.Create(JustBelowOne);
    }
}
