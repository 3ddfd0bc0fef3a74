using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Words a value of an estimate as the model declares it: as a number, or as a date.</summary>
internal static class EstimateText
{
    /// <summary>A date is given to a hundredth of a day, which is about a quarter of an hour.</summary>
    private const double PartsOfDay = 100;

    /// <summary>Keeps 0.29 from being cut to 0.28 by rounding.</summary>
    private const double PartTolerance = 1e-7;

    /// <summary>A date reads as a model or --set would take it, as in "2020-02-24 + 0.41".</summary>
    /// <param name="value">The value.</param>
    /// <param name="origin">The date of t = 0 if the value is a date, and otherwise null.</param>
    /// <param name="digits">The significant digits of a number.</param>
    public static string Of(double value, DateOnly? origin, int digits = 6)
    {
        if (origin is not { } start)
            return Wording.Number(value, digits);

        int day = RunSettings.DateAt(start, value).DayNumber - start.DayNumber;
        double fraction = Math.Floor((value - day) * PartsOfDay + PartTolerance) / PartsOfDay;
        bool isInCalendar = Math.Abs(fraction) < 1;
        if (!isInCalendar)
            return Wording.Number(value, digits);

        string date = RunSettings.DateText(start, value);
        return fraction > 0 ? $"{date} + {Wording.Number(fraction)}" : date;
    }
}
