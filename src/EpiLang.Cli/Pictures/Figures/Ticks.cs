using System.Globalization;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>Round positions along an axis, and their labels.</summary>
internal static class Ticks
{
    private static readonly int[] RoundFactors = [1, 2, 5, 10],
        DayStrides = [1, 2, 3, 7, 14],
        MonthStrides = [1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600];

    public static List<(double At, string Label)> Linear(double low, double high, int most)
    {
        double rough = (high - low) / most,
            decade = Math.Pow(10, Math.Floor(Math.Log10(rough))),
            step = decade * RoundFactors.FirstOrDefault(factor => factor * decade >= rough, 10);
        int digits = (int)Math.Clamp(2 + Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high)) / step), 3, 15);
        return
        [
            .. Enumerable
                .Range(0, most + 1)
                .Select(k => (Math.Ceiling(low / step - 1e-9) + k) * step)
                .Where(at => at <= high + 1e-9 * step)
                .Select(at => (at, Number(at, digits))),
        ];
    }

    /// <summary>The ends and the positions are logarithms.</summary>
    public static List<(double At, string Label)> Logarithmic(double low, double high, int most)
    {
        int stride = (int)Math.Max(1, Math.Ceiling((high - low) / most));
        double[] factors = (high - low) * 3 <= most + 2 ? [1, 2, 5] : [1];
        var ticks = (
            from decade in Enumerable.Range((int)Math.Floor(low), (int)(high - Math.Floor(low)) + 1)
            where decade % stride == 0
            from factor in factors
            let at = decade + Math.Log10(factor)
            where at >= low && at <= high
            select (at, Number(factor * Math.Pow(10, decade), 3))
        ).ToList();
        return ticks.Count >= 2
            ? ticks
            : Linear(Math.Pow(10, low), Math.Pow(10, high), most).ConvertAll(tick => (Math.Log10(tick.At), tick.Label));
    }

    /// <summary>The positions are days from the origin.</summary>
    public static List<(double At, string Label)> Dates(DateOnly origin, double low, double high, int most)
    {
        int first = (int)Math.Clamp(origin.DayNumber + Math.Ceiling(low), 0, DateOnly.MaxValue.DayNumber),
            last = (int)Math.Clamp(origin.DayNumber + high, first, DateOnly.MaxValue.DayNumber);
        int days = DayStrides.FirstOrDefault(stride => high - low <= stride * most);
        int months = MonthStrides.FirstOrDefault(stride => high - low <= 30.4 * stride * most, 12_000);
        var dates = Enumerable
            .Range(first, last - first + 1)
            .Select(DateOnly.FromDayNumber)
            .Where(date =>
                days > 0
                    ? (date.DayNumber - first) % days == 0
                    : date.Day == 1 && (date.Year * 12 + date.Month - 1) % months == 0
            )
            .ToList();
        string Label(DateOnly date, int i) =>
            date.ToString(
                days == 0 && months >= 12
                    ? "yyyy"
                    : (days > 0 ? "d MMM" : "MMM") + (i == 0 || dates[i - 1].Year != date.Year ? "\nyyyy" : ""),
                CultureInfo.InvariantCulture
            );
        return [.. dates.Select((date, i) => ((double)(date.DayNumber - origin.DayNumber), Label(date, i)))];
    }

    public static string Number(double value, int digits) =>
        Math.Abs(value) switch
        {
            >= 1e6 and < 1e10 when digits <= 6 => Wording.Number(value / 1e6, digits) + "M",
            >= 1e3 and < 1e6 when digits <= 6 => value.ToString(
                Math.Abs(value) < 1e4 ? "0.###" : "#,0.##",
                CultureInfo.InvariantCulture
            ),
            _ => Wording.Number(value, digits),
        };
}
