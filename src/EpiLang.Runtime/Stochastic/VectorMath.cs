using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Exponentials and logarithms of SIMD vectors, to a few units in the last place. The library's differ in the last bit
/// between widths and processors. These use only operations that IEEE 754 defines exactly, and so do not.
/// </summary>
internal static class VectorMath
{
    /// <summary>An exponential takes arguments up to this size, within which it is a normal double.</summary>
    public const double MaxExponent = 700;

    public const double LogOfTwo = 0.6931471805599453;

    private const int FractionBitCount = 52;
    private const long FractionMask = (1L << FractionBitCount) - 1;
    private const long BitsOfOne = 0x3FF0000000000000;
    private const long BitsOfSqrtHalf = 0x3FE6A09E667F3BCD;
    private const double ExponentBias = 1023;

    /// <summary>A small whole number that is added to this lands in the lowest bits of the fraction.</summary>
    private const double WholeNumberShift = 3L << (FractionBitCount - 1);

    private const double RoundingOfLogOfTwo = 2.3190468138462996e-17;

    /// <summary>Splits x into k log(2) + r, for the nearest whole k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        var shifted = FusedMultiplyAdd(x, Create(1 / LogOfTwo), Create(WholeNumberShift + ExponentBias));
        var k = shifted - Create(WholeNumberShift + ExponentBias);
        var powerOfTwo = AsVectorDouble(AsVectorInt64(shifted) << FractionBitCount);

        var roughRemainder = FusedMultiplyAdd(k, Create(-LogOfTwo), x);
        var r = FusedMultiplyAdd(k, Create(-RoundingOfLogOfTwo), roughRemainder);
        return FusedMultiplyAdd(powerOfTwo, SmallExpMinusOne(r), powerOfTwo);
    }

    /// <summary>
    /// exp(x) - 1, for x no larger in size than log(2). It is the Padé approximant of degree 7, in which exp(x) is
    /// (even + odd) / (even - odd), with the even and the odd terms of one polynomial.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> SmallExpMinusOne(Vector<double> x)
    {
        var x2 = x * x;
        var x4 = x2 * x2;
        var even = FusedMultiplyAdd(x4, Pair(x2, 25_200, 56), Pair(x2, 17_297_280, 1_995_840));
        var odd = x * FusedMultiplyAdd(x4, x2 + Create(1512.0), Pair(x2, 8_648_640, 277_200));
        return (odd + odd) / (even - odd);
    }

    /// <summary>The argument must be positive and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x) => Log(x, xMinusOne: x - Vector<double>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LogOnePlus(Vector<double> x) => Log(Vector<double>.One + x, xMinusOne: x);

    /// <summary>
    /// Splits x into m 2^e, with m between sqrt(1/2) and sqrt(2). Near 1, x - 1 may have more digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Log(Vector<double> x, Vector<double> xMinusOne)
    {
        // The addition carries into the exponent exactly when the significand is at least sqrt(2).
        var shifted = AsVectorInt64(x) + Create(BitsOfOne - BitsOfSqrtHalf);
        var m = AsVectorDouble((shifted & Create(FractionMask)) + Create(BitsOfSqrtHalf));
        var shiftedExponent = (shifted >>> FractionBitCount) | AsVectorInt64(Create(WholeNumberShift));
        var e = AsVectorDouble(shiftedExponent) - Create(WholeNumberShift + ExponentBias);
        var mMinusOne = ConditionalSelect(Vector.Equals(e, Vector<double>.Zero), xMinusOne, m - Vector<double>.One);

        // log(m) = s (2 + 2 s^2 / 3 + 2 s^4 / 5 + ...), where s = (m - 1) / (m + 1).
        var s = mMinusOne / (m + Vector<double>.One);
        var s2 = s * s;
        var s4 = s2 * s2;
        var series = Pair(s2, 2.0 / 17, 2.0 / 19);
        series = FusedMultiplyAdd(series, s4, Pair(s2, 2.0 / 13, 2.0 / 15));
        series = FusedMultiplyAdd(series, s4, Pair(s2, 2.0 / 9, 2.0 / 11));
        series = FusedMultiplyAdd(series, s4, Pair(s2, 2.0 / 5, 2.0 / 7));
        series = FusedMultiplyAdd(series, s4, Pair(s2, 2.0, 2.0 / 3));
        return FusedMultiplyAdd(s, series, e * LogOfTwo);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Pair(Vector<double> x, double constant, double slope) =>
        FusedMultiplyAdd(x, Create(slope), Create(constant));
}
