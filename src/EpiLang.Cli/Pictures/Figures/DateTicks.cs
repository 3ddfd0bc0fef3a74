using System.Globalization;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>Chooses days, months or years along an axis that counts days from an origin, and their labels.</summary>
internal static class DateTicks
{
    private const int MonthsPerYear = 12;
    private const double MeanDaysPerMonth = 30.4;

    /// <summary>The stride of an axis too long for any other. The calendar holds only ten such strides.</summary>
    private const int MonthsPerMillennium = 1000 * MonthsPerYear;

    // The distances between ticks that a reader finds natural. The shortest that fits is taken.
    private static readonly int[] DayStrides = [1, 2, 3, 7, 14];
    private static readonly int[] MonthStrides = [1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600];

    public static List<AxisTick> Choose(DateOnly origin, double low, double high, int maxIntervals)
    {
        double length = high - low;
        var days = DaysBetween(origin, low, high);

        foreach (int dayStride in DayStrides)
        {
            if (length <= dayStride * maxIntervals)
                return LabelWithYears([.. days.Where((_, index) => index % dayStride == 0)], "d MMM", origin);
        }

        int monthStride = ChooseMonthStride(length, maxIntervals);
        var monthStarts = days.Where(date => date.Day == 1 && MonthNumber(date) % monthStride == 0).ToList();
        if (monthStride < MonthsPerYear)
            return LabelWithYears(monthStarts, "MMM", origin);
        return monthStarts.ConvertAll(date => CreateTick(date, "yyyy", origin));
    }

    /// <summary>Every whole day on the axis, as far as the calendar goes.</summary>
    private static IEnumerable<DateOnly> DaysBetween(DateOnly origin, double low, double high)
    {
        int endOfCalendar = DateOnly.MaxValue.DayNumber;
        int first = (int)Math.Clamp(origin.DayNumber + Math.Ceiling(low), 0, endOfCalendar);
        int last = (int)Math.Clamp(origin.DayNumber + high, first, endOfCalendar);
        return Enumerable.Range(first, last - first + 1).Select(DateOnly.FromDayNumber);
    }

    private static int ChooseMonthStride(double lengthInDays, int maxIntervals)
    {
        bool Fits(int stride) => lengthInDays <= MeanDaysPerMonth * stride * maxIntervals;

        return MonthStrides.FirstOrDefault(Fits, defaultValue: MonthsPerMillennium);
    }

    /// <summary>Counts months from a January, so that multiples of 3 start quarters, and of 12, years.</summary>
    private static int MonthNumber(DateOnly date) => date.Year * MonthsPerYear + date.Month - 1;

    /// <summary>The first tick of each year has the year on a second line.</summary>
    private static List<AxisTick> LabelWithYears(List<DateOnly> dates, string format, DateOnly origin)
    {
        var ticks = new List<AxisTick>();
        for (int i = 0; i < dates.Count; i++)
        {
            bool isFirstOfYear = i == 0 || dates[i - 1].Year != dates[i].Year;
            ticks.Add(CreateTick(dates[i], isFirstOfYear ? format + "\nyyyy" : format, origin));
        }
        return ticks;
    }

    private static AxisTick CreateTick(DateOnly date, string format, DateOnly origin) =>
        new(date.DayNumber - origin.DayNumber, date.ToString(format, CultureInfo.InvariantCulture));
}
