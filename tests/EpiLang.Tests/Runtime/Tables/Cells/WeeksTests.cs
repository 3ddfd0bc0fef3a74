using System.Globalization;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Tests.Runtime.Tables.Cells;

public class WeeksTests
{
    [Fact]
    public void ISO_weeks_agree_with_the_framework_for_two_centuries()
    {
        for (int year = 1900; year < 2100; year++)
        {
            int count = ISOWeek.GetWeeksInYear(year);
            var lastSunday = ISOWeek.ToDateOnly(year, count, DayOfWeek.Sunday);

            Assert.Equal(lastSunday.DayNumber, WeekNumbering.Iso.LastDayOf(year, count));
            Assert.Null(WeekNumbering.Iso.LastDayOf(year, count + 1));
        }
    }

    [Fact]
    public void MMWR_years_have_a_week_53_when_the_CDC_says_so()
    {
        int[] inCalendarsOfTheCdc = [1997, 2003, 2008, 2014, 2020, 2025];

        var longYears = Enumerable.Range(1997, 30).Where(year => WeekNumbering.Mmwr.CountIn(year) == 53);

        Assert.Equal(inCalendarsOfTheCdc, longYears);
    }
}
