using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Reads dates as people and spreadsheets spell them. The time of day is dropped: a report belongs to its date.</summary>
internal static partial class DateCells
{
    // The starts of the months' names in English, French, German, Spanish, Italian and Portuguese.
    private static readonly string[][] Months =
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

    /// <param name="cell">The text.</param>
    /// <param name="order">Applies only where day and month are both numbers before the year.</param>
    /// <param name="nearYear">A year of two digits is taken in the century nearest to this.</param>
    public static DateOnly? Parse(string cell, DateOrder order, int nearYear)
    {
        if (cell.Length > 60)
            return null;
        string text = Weekday().Replace(TimeOfDay().Replace(cell, ""), "").Trim().Replace('\u2013', '-');
        if (Compact().Match(text) is { Success: true } compact)
            return Make(compact.Groups[1].Value, Int(compact.Groups[2].Value), compact.Groups[3].Value, nearYear);
        if (Parts().Match(text) is not { Success: true } match)
            return null;
        var (a, b, c) = (match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value);
        if (!char.IsAsciiDigit(a[0]))
            return Make(c, MonthOf(a), b, nearYear);
        if (a.Length == 4)
            return Make(a, MonthOf(b), c, nearYear);
        return !char.IsAsciiDigit(b[0]) || order == DateOrder.DayFirst || text.Contains('.')
            ? Make(c, MonthOf(b), a, nearYear)
            : Make(c, Int(a), b, nearYear);
    }

    private static int MonthOf(string text) =>
        char.IsAsciiDigit(text[0])
            ? Int(text)
            : 1
                + Array.FindIndex(Months, names =>
                    Array.Exists(names, name => text.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                );

    private static int Int(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : 0;

    private static DateOnly? Make(string yearText, int month, string dayText, int nearYear)
    {
        int year = Int(yearText),
            day = Int(dayText);
        if (yearText.Length == 2)
            year += 100 * (int)Math.Round((nearYear - year) / 100.0);
        bool valid =
            yearText.Length is 2 or 4
            && year is >= 1 and <= 9999
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return valid ? new DateOnly(year, month, day) : null;
    }

    [GeneratedRegex(@"[T\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AaPp][Mm])?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", RegexOptions.IgnoreCase)]
    private static partial Regex Weekday();

    [GeneratedRegex("^([12][0-9]{3})([0-9]{2})([0-9]{2})$")]
    private static partial Regex Compact();

    [GeneratedRegex(
        @"^([0-9]{1,4}|\p{L}{3,})(?:st|nd|rd|th|er)?[-/.,\s]+([0-9]{1,2}|\p{L}{3,})(?:st|nd|rd|th)?[-/.,\s]+([0-9]{1,4})$"
    )]
    private static partial Regex Parts();
}
