using EpiLang.Compiler.Backend.Emit;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes functions for the step loops that are quick on SIMD vectors, and give the same bits for scalars and vectors
/// on every machine. The library's powers and logarithms differ in the last bit, and then so would the runs.
/// </summary>
internal static class FastMath
{
    /// <summary>A double has a sign bit, 11 bits of biased exponent, and then this many bits of fraction.</summary>
    public const int FractionBitCount = 52;

    public const ulong BitsOfOne = 0x3FF0000000000000;

    private const double ExponentBias = 1023;
    private const ulong FractionMask = (1UL << FractionBitCount) - 1;
    private const ulong BitsOfSqrtHalf = 0x3FE6A09E667F3BCD;
    private const double TwoToThe52 = 1L << FractionBitCount;
    private const ulong BitsOfTwoToThe52 = 0x4330000000000000;

    /// <summary>Ten terms of the logarithm's series, taken two at a time, reach the precision of a double.</summary>
    private const int LogSeriesPairs = 5;

    /// <summary>This is quicker than Math.Max, which takes care of NaN and of the sign of 0.</summary>
    public static LaneValue Max(CodeBuilder code, LaneValue a, LaneValue b)
    {
        var first = code.NewVariable(a);
        var second = code.NewVariable(b);
        return Select(first > second, first, second);
    }

    /// <summary>This is quicker than Math.Min, which takes care of NaN and of the sign of 0.</summary>
    public static LaneValue Min(CodeBuilder code, LaneValue a, LaneValue b)
    {
        var first = code.NewVariable(a);
        var second = code.NewVariable(b);
        return Select(first < second, first, second);
    }

    /// <summary>
    /// Roughly x^(-1 / order), which is enough to choose a step, for the orders 2 to 8. A double's bits are nearly its
    /// logarithm plus a constant, so dividing them takes a root. A NaN gives a tiny number.
    /// </summary>
    public static LaneValue InverseRoot(CodeBuilder code, LaneValue x, int order)
    {
        var one = Bits(BitsOfOne);
        var bits = code.NewVariable(x.AsBits());
        return (one + DivideByShifts(one, order) - DivideByShifts(bits, order)).AsDouble();
    }

    /// <summary>-log(x) to rounding, from x = m 2^e with m between sqrt(1/2) and sqrt(2).</summary>
    public static LaneValue NegativeLog(CodeBuilder code, LaneValue x)
    {
        // The addition carries into the exponent exactly when the significand is at least sqrt(2).
        var shifted = code.NewVariable(x.AsBits() + Bits(BitsOfOne - BitsOfSqrtHalf));
        var m = code.NewVariable(((shifted & Bits(FractionMask)) + Bits(BitsOfSqrtHalf)).AsDouble());

        // A whole number n in the fraction bits of 2^52 gives the double 2^52 + n, which converts n to a double.
        var biasedExponent = shifted >> FractionBitCount;
        var minusE = TwoToThe52 + ExponentBias - (biasedExponent | Bits(BitsOfTwoToThe52)).AsDouble();

        // -log(m) = s (2 + 2 s^2 / 3 + 2 s^4 / 5 + ...), where s = (1 - m) / (1 + m).
        var s = code.NewVariable((1 - m) / (1 + m));
        return FusedMultiplyAdd(s, LogSeries(code, s), minusE * Math.Log(2));
    }

    /// <summary>Vectors cannot divide whole numbers, so 1 / divisor is approximated by a sum of powers of 2.</summary>
    private static LaneValue DivideByShifts(LaneValue bits, int divisor) =>
        divisor switch
        {
            2 => bits >> 1,
            3 => (bits >> 2) + (bits >> 4) + (bits >> 6) + (bits >> 8),
            4 => bits >> 2,
            5 => (bits >> 2) - (bits >> 4) + (bits >> 6),
            6 => (bits >> 3) + (bits >> 5) + (bits >> 7) + (bits >> 9),
            7 => (bits >> 3) + (bits >> 6) + (bits >> 9),
            8 => bits >> 3,
            _ => throw new NotSupportedException($"There is no approximation to a division by {divisor}."),
        };

    /// <summary>2 + 2 s^2 / 3 + 2 s^4 / 5 + ..., by Horner's rule in s^4 over pairs of terms.</summary>
    private static LaneValue LogSeries(CodeBuilder code, LaneValue s)
    {
        var s2 = code.NewVariable(s * s);
        var s4 = code.NewVariable(s2 * s2);
        LaneValue Pair(int k) => FusedMultiplyAdd(s2, 2.0 / (4 * k + 3), 2.0 / (4 * k + 1));

        var series = Pair(LogSeriesPairs - 1);
        for (int k = LogSeriesPairs - 2; k >= 0; k--)
            series = FusedMultiplyAdd(series, s4, Pair(k));
        return series;
    }
}
