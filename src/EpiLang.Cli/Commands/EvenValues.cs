using System.Collections;

namespace EpiLang.Cli.Commands;

/// <summary>
/// Evenly spaced values that include both ends. They are computed as they are needed, since a sweep may have millions,
/// and rounded to the 15 digits that a person would type: 0.4, not 0.39999999999999997.
/// </summary>
internal sealed class EvenValues(double low, double high, int count) : IReadOnlyList<double>
{
    private const int SignificantDigits = 15;

    /// <summary>A double holds the powers of ten exactly only up to this one.</summary>
    private const int LargestExactPowerOfTen = 22;

    private readonly double? roundingScale = ChooseRoundingScale(Math.Max(Math.Abs(low), Math.Abs(high)));

    public int Count => count;

    public double this[int index]
    {
        get
        {
            if (index == 0)
                return low;
            if (index == count - 1)
                return high;

            double value = low + (high - low) * index / (count - 1);
            return roundingScale is { } scale ? Math.Round(value * scale) / scale : value;
        }
    }

    public IEnumerator<double> GetEnumerator()
    {
        for (int index = 0; index < count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>
    /// The power of ten that makes the kept digits a whole number, or null for values too small to round exactly.
    /// </summary>
    private static double? ChooseRoundingScale(double largest)
    {
        double decimals = SignificantDigits - 1 - Math.Floor(Math.Log10(largest));
        return decimals > LargestExactPowerOfTen ? null : Math.Pow(10, Math.Max(decimals, 0));
    }
}
