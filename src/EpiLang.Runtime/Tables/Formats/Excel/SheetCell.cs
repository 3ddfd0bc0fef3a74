using System.Globalization;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>A value that a file stores with its type, in the spelling that the rest of the reader expects.</summary>
internal readonly record struct SheetCell(string Text, bool IsNumber = false)
{
    public static readonly SheetCell Empty = new("");

    public bool IsEmpty => Text.Length == 0;

    public static SheetCell OfText(string text) => new(TableRow.Clean(text));

    public static SheetCell OfBoolean(bool value) => new(value ? "TRUE" : "FALSE");

    /// <summary>The shortest spelling that gives the number back.</summary>
    public static SheetCell OfNumber<T>(T number)
        where T : IFormattable => new(number.ToString(format: null, CultureInfo.InvariantCulture), IsNumber: true);

    /// <summary>A date, with its time of day unless that is midnight.</summary>
    public static SheetCell OfDate(DateTime date)
    {
        string format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss";
        return new(date.ToString(format, CultureInfo.InvariantCulture));
    }

    /// <summary>A time of day or a duration, as in "08:30:00" and "36:00:00".</summary>
    public static SheetCell OfTime(TimeSpan time)
    {
        string sign = time < TimeSpan.Zero ? "-" : "";
        var length = time.Duration();
        long hours = (long)length.TotalHours;
        return new(string.Create(CultureInfo.InvariantCulture, $@"{sign}{hours:00}:{length:mm\:ss}"));
    }
}
