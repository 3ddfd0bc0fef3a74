using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Cells;

/// <summary>
/// Reads dates as people and spreadsheets spell them. The time of day is dropped, since a report belongs to its date.
/// </summary>
internal static partial class DateCells
{
    /// <summary>No date is longer, so longer text is not run through the patterns.</summary>
    private const int MaxDateLength = 60;

    /// <summary>Chooses the century where the question is only whether a cell is a date.</summary>
    public const int DefaultNearYear = 2000;

    private const int YearsPerCentury = 100;

    /// <summary>How the months' names begin in English, French, German, Spanish, Italian and Portuguese.</summary>
    private static readonly string[][] MonthPrefixes =
    [
        ["jan", "ene", "gen"],
        ["feb", "fév", "fev"],
        ["mar", "mär", "mrz"],
        ["apr", "avr", "abr"],
        ["may", "mai", "mag"],
        ["jun", "juin", "giu"],
        ["jul", "juil", "lug"],
        ["aug", "aoû", "aou", "ago"],
        ["sep", "set"],
        ["oct", "okt", "ott", "out"],
        ["nov"],
        ["dec", "déc", "dez", "dic"],
    ];

    public static bool IsDate(string cell, DateOrder order) => Parse(cell, order, DefaultNearYear) is not null;

    public static bool IsDate(string cell) => IsDate(cell, DateOrder.DayFirst) || IsDate(cell, DateOrder.MonthFirst);

    /// <summary>Whether a date is written as "1.3.2020", which has the day first wherever it is the custom.</summary>
    public static bool IsDotted(string cell) => TrailingTimeOfDay().Replace(cell, "").Contains('.');

    /// <summary>The date of a text such as "2020-03-01", or null for any other spelling.</summary>
    public static DateOnly? ParseIso(string text) =>
        DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : null;

    /// <summary>The number of a month from 1, given in digits or by its name. It is 0 for any other word.</summary>
    public static int ParseMonth(string text)
    {
        if (!IsWord(text))
            return ParseInteger(text);

        bool BeginsText(string prefix) => text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
        return 1 + Array.FindIndex(MonthPrefixes, prefixes => Array.Exists(prefixes, BeginsText));
    }

    /// <summary>A year of four digits, or of two in the century nearest to another. It is 0 for other text.</summary>
    public static int ParseYear(string text, int nearYear)
    {
        int year = ParseInteger(text);
        if (text.Length == 2)
        {
            int centuries = (int)Math.Round((double)(nearYear - year) / YearsPerCentury);
            return year + YearsPerCentury * centuries;
        }
        return text.Length == 4 ? year : 0;
    }

    /// <summary>The date that the cell holds, or null if it holds none.</summary>
    /// <param name="cell">The text.</param>
    /// <param name="order">Applies only where day and month are both numbers before the year.</param>
    /// <param name="nearYear">A year of two digits is taken in the century nearest to this.</param>
    public static DateOnly? Parse(string cell, DateOrder order, int nearYear)
    {
        if (cell.Length > MaxDateLength)
            return null;
        if (ParseIso(cell) is { } plain)
            return plain;

        string withoutTime = TrailingTimeOfDay().Replace(cell, "");
        string withoutWeekday = LeadingWeekday().Replace(withoutTime, "");
        string text = withoutWeekday.Trim().Replace(TableRow.EnDash, '-');

        return SplitDate(text, order) is { } parts ? ToDate(parts, nearYear) : null;
    }

    private static DateParts? SplitDate(string text, DateOrder order)
    {
        var match = EightDigits().Match(text);
        if (!match.Success)
            match = ThreeParts().Match(text);
        if (!match.Success)
            return null;

        string first = match.Groups[1].Value;
        string second = match.Groups[2].Value;
        string third = match.Groups[3].Value;

        // As in "March 1, 2020".
        if (IsWord(first))
            return new DateParts(Month: first, Day: second, Year: third);

        // As in "2020-03-01" and "20200301".
        if (first.Length == 4)
            return new DateParts(Year: first, Month: second, Day: third);

        // "1 March 2020" always has the day first, but "1/3/2020" may not.
        bool isDayFirst = IsWord(second) || order == DateOrder.DayFirst;
        return isDayFirst
            ? new DateParts(Day: first, Month: second, Year: third)
            : new DateParts(Month: first, Day: second, Year: third);
    }

    private static bool IsWord(string part) => !char.IsAsciiDigit(part[0]);

    private static DateOnly? ToDate(DateParts parts, int nearYear)
    {
        int year = ParseYear(parts.Year, nearYear);
        int month = ParseMonth(parts.Month);
        int day = ParseInteger(parts.Day);

        bool isValidMonth = year is >= 1 and <= 9999 && month is >= 1 and <= 12;
        bool isValidDay = isValidMonth && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return isValidDay ? new DateOnly(year, month, day) : null;
    }

    private static int ParseInteger(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : 0;

    /// <summary>Matches "T17:00:00.5Z", " 5:00 pm" and " 17:00+01:00".</summary>
    [GeneratedRegex(@"[T\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AaPp][Mm])?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$")]
    private static partial Regex TrailingTimeOfDay();

    /// <summary>Matches "Mon " and "Tuesday, ".</summary>
    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", RegexOptions.IgnoreCase)]
    private static partial Regex LeadingWeekday();

    /// <summary>Matches "20200301".</summary>
    [GeneratedRegex("^([12][0-9]{3})([0-9]{2})([0-9]{2})$")]
    private static partial Regex EightDigits();

    /// <summary>Matches "2020-03-01", "1/3/20", "1er mars 2020" and "March 1st, 2020".</summary>
    [GeneratedRegex(
        @"^([0-9]{1,4}|\p{L}{3,})(?:st|nd|rd|th|er)?[-/.,\s]+"
            + @"([0-9]{1,2}|\p{L}{3,})(?:st|nd|rd|th)?[-/.,\s]+"
            + "([0-9]{1,4})$"
    )]
    private static partial Regex ThreeParts();

    private readonly record struct DateParts(string Year, string Month, string Day);
}
