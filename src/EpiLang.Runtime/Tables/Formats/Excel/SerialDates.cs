namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>Excel stores a date or a time as a number of days, counted from 1900 or from 1904.</summary>
internal static class SerialDates
{
    /// <summary>The serial of 29 February 1900, a day that Excel counts although there was none.</summary>
    private const int FalseLeapDay = 60;

    /// <summary>The last day of the year 9999, counted from 1904, so that no date overflows in either system.</summary>
    private const int MaxSerial = 2_957_003;

    private static readonly DateTime Origin1900 = new(1899, 12, 30);
    private static readonly DateTime Origin1904 = new(1904, 1, 1);

    /// <summary>A stored number as its format shows it. One that can be no date stays a number.</summary>
    public static SheetCell ToCell(double serial, NumberDisplay display, bool countsFrom1904)
    {
        bool isInRange = Math.Abs(serial) <= MaxSerial && (serial >= 0 || display == NumberDisplay.Duration);
        if (display == NumberDisplay.Number || !isInRange)
            return SheetCell.OfNumber(serial);

        // Rounding keeps a midnight that a formula missed by a last digit from falling on the day before.
        var time = TimeSpan.FromSeconds((long)Math.Round(serial * TimeSpan.SecondsPerDay));
        bool hasNoDate = time.Days == 0 && (display == NumberDisplay.TimeOfDay || !countsFrom1904);
        if (display == NumberDisplay.Duration || hasNoDate)
            return SheetCell.OfTime(time);
        if (countsFrom1904)
            return SheetCell.OfDate(Origin1904 + time);

        return time.Days switch
        {
            < FalseLeapDay => SheetCell.OfDate(Origin1900.AddDays(1) + time),
            FalseLeapDay => new SheetCell("1900-02-29"),
            _ => SheetCell.OfDate(Origin1900 + time),
        };
    }
}
