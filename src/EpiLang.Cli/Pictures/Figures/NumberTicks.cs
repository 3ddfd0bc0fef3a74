using System.Globalization;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>
/// Chooses round numbers along an axis, and their labels. The ends of a logarithmic axis are given as their log10.
/// The ticks divide the axis into roughly the given number of intervals, or fewer.
/// </summary>
internal static class NumberTicks
{
    /// <summary>A tick that rounding puts this many steps past an end of the axis is still kept.</summary>
    private const double EndTolerance = 1e-9;

    // The significant digits of a label. A double holds no more than 15 reliably.
    private const int MinDigits = 3;
    private const int MaxDigits = 15;

    /// <summary>A label of more digits is left in plain form, without "M" or a thousands separator.</summary>
    private const int MaxDigitsToShorten = 6;

    /// <summary>A logarithmic axis may exceed its intervals by this many to have ticks within decades.</summary>
    private const int ExtraLogarithmicIntervals = 2;

    /// <summary>The round numbers of one decade.</summary>
    private static readonly double[] RoundFactors = [1, 2, 5];

    public static List<AxisTick> Choose(double low, double high, int maxIntervals, bool isLogarithmic) =>
        isLogarithmic ? Logarithmic(low, high, maxIntervals) : Linear(low, high, maxIntervals);

    public static List<AxisTick> Linear(double low, double high, int maxIntervals)
    {
        double step = RoundStepUp((high - low) / maxIntervals);
        int digits = DigitsToTellApart(low, high, step);
        double firstMultiple = Math.Ceiling(low / step - EndTolerance);

        var ticks = new List<AxisTick>();
        for (int k = 0; k <= maxIntervals; k++)
        {
            double position = (firstMultiple + k) * step;
            if (position <= high + EndTolerance * step)
                ticks.Add(new AxisTick(position, Format(position, digits)));
        }
        return ticks;
    }

    public static List<AxisTick> Logarithmic(double low, double high, int maxIntervals)
    {
        var ticks = RoundNumbersOfDecades(low, high, maxIntervals);
        if (ticks.Count >= 2)
            return ticks;

        // Fewer than two ticks give no scale, so a short axis takes evenly spaced values instead.
        var linearTicks = Linear(Math.Pow(10, low), Math.Pow(10, high), maxIntervals);
        return linearTicks.ConvertAll(tick => tick with { Position = Math.Log10(tick.Position) });
    }

    private static double RoundStepUp(double minStep)
    {
        double powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(minStep)));
        foreach (double factor in RoundFactors)
        {
            if (factor * powerOfTen >= minStep)
                return factor * powerOfTen;
        }
        return 10 * powerOfTen;
    }

    /// <summary>Enough significant digits for the labels of neighbouring ticks to differ.</summary>
    private static int DigitsToTellApart(double low, double high, double step)
    {
        double largest = Math.Max(Math.Abs(low), Math.Abs(high));
        return (int)Math.Clamp(2 + Math.Log10(largest / step), MinDigits, MaxDigits);
    }

    /// <summary>Ticks at 1, 2 and 5 in each decade if they fit, and otherwise at every few powers of ten.</summary>
    private static List<AxisTick> RoundNumbersOfDecades(double low, double high, int maxIntervals)
    {
        double decades = high - low;
        bool hasRoomWithinDecades = decades * RoundFactors.Length <= maxIntervals + ExtraLogarithmicIntervals;
        double[] factors = hasRoomWithinDecades ? RoundFactors : [1];
        int stride = (int)Math.Max(1, Math.Ceiling(decades / maxIntervals));
        int firstExponent = (int)Math.Floor(low);
        int lastExponent = firstExponent + (int)(high - firstExponent);

        var ticks = new List<AxisTick>();
        for (int exponent = firstExponent; exponent <= lastExponent; exponent++)
        {
            if (exponent % stride != 0)
                continue;

            foreach (double factor in factors)
            {
                double position = exponent + Math.Log10(factor);
                if (position >= low && position <= high)
                    ticks.Add(new AxisTick(position, Format(factor * Math.Pow(10, exponent), MinDigits)));
            }
        }
        return ticks;
    }

    /// <summary>Writes large numbers as readers expect them: 2500, 25,000 and 2.5M.</summary>
    private static string Format(double value, int digits)
    {
        if (digits > MaxDigitsToShorten)
            return Wording.Number(value, digits);

        return Math.Abs(value) switch
        {
            >= 1e3 and < 1e4 => value.ToString("0.###", CultureInfo.InvariantCulture),
            >= 1e4 and < 1e6 => value.ToString("#,0.##", CultureInfo.InvariantCulture),
            >= 1e6 and < 1e10 => Wording.Number(value / 1e6, digits) + "M",
            _ => Wording.Number(value, digits),
        };
    }
}
