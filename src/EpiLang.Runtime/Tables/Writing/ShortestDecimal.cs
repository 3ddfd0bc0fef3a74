using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// The decimal with the fewest digits that reads back as a given double, by Raffaello Giulietti's Schubfach method.
/// </summary>
/// <param name="Digits">Always 17 digits, of which the last may be zeros.</param>
/// <param name="Exponent">The power of ten that the first digit stands for.</param>
internal readonly record struct ShortestDecimal(ulong Digits, int Exponent)
{
    public const int DigitCount = 17;

    /// <summary>The least number that has that many digits.</summary>
    public const ulong MinDigits = 10_000_000_000_000_000;

    // Tables rarely hold sizes outside these. Leaving them out spares most of the powers of ten, and some edge cases.
    private const double MinSize = 1e-100;
    private const double MaxSize = 1e15;

    private const int FractionBits = 52;
    private const ulong HiddenBit = 1UL << FractionBits;
    private const int ExponentBias = 1023;

    /// <summary>A power of two is left out too, since its lower neighbour is nearer than its upper one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool CanFind(double size) =>
        size is >= MinSize and < MaxSize && BitConverter.DoubleToUInt64Bits(size) % HiddenBit != 0;

    public static ShortestDecimal Find(double size)
    {
        // The size is c * 2^q, and 10^k is the largest power of ten that fits between it and the next double.
        ulong bits = BitConverter.DoubleToUInt64Bits(size);
        ulong c = HiddenBit | (bits % HiddenBit);
        int q = (int)(bits >> FractionBits) - ExponentBias - FractionBits;
        int k = FloorLog10OfPowerOf2(q);

        // These are the size and the ends of the interval that rounds to it, in quarters of 10^k.
        int shift = q + FloorLog2OfPowerOf10(-k) + 1;
        ulong high = PowersOfTen.LeadingBits[2 * -k];
        ulong low = PowersOfTen.LeadingBits[2 * -k + 1];
        ulong lower = MultiplyRoundingToOdd(high, low, (4 * c - 2) << shift);
        ulong middle = MultiplyRoundingToOdd(high, low, (4 * c) << shift);
        ulong upper = MultiplyRoundingToOdd(high, low, (4 * c + 2) << shift);

        // The interval holds at most one multiple of 10^(k + 1). Failing that, it holds the nearest multiple of 10^k.
        ulong shorter = upper / 40 * 10;
        ulong nearest = (middle + 1 + middle / 4 % 2) / 4;
        ulong digits = 4 * shorter >= lower ? shorter : nearest;

        int missingDigits = digits < MinDigits ? 1 : 0;
        return new ShortestDecimal(digits * (ulong)(1 + 9 * missingDigits), k + DigitCount - 1 - missingDigits);
    }

    // The factors are log10(2) and log2(10), in fixed point.
    private static int FloorLog10OfPowerOf2(int exponent) => (exponent * 1262611) >> 22;

    private static int FloorLog2OfPowerOf10(int exponent) => (exponent * 1741647) >> 19;

    /// <summary>
    /// The top 64 bits of a product of 192. An inexact result is made odd, so that it compares with an even number as
    /// the exact one would.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong MultiplyRoundingToOdd(ulong high, ulong low, ulong factor)
    {
        ulong carried = Math.BigMul(low, factor, out _);
        ulong fraction = high * factor + carried;
        ulong whole = Math.BigMul(high, factor, out _) + (fraction < carried ? 1UL : 0UL);
        return whole | (fraction > 1 ? 1UL : 0UL);
    }
}
