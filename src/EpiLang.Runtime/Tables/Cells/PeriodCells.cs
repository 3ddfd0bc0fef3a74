using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Cells;

/// <summary>A week or a month of a year, as a cell spells it.</summary>
internal sealed record PeriodOfYear(int Year, int Number, PeriodSpelling Spelling);

/// <summary>The ways to write a week or a month, which differ in how much they leave open.</summary>
internal enum PeriodSpelling
{
    /// <summary>As in 2020-W10 and the German KW 10/2020, which are ISO weeks unless the user says otherwise.</summary>
    IsoWeek,

    /// <summary>As in "Week 10 2020" and "2020-EW10", which do not say how weeks are numbered.</summary>
    Week,

    /// <summary>As in "Mar 2020" and "2020M03".</summary>
    Month,

    /// <summary>As in "Mar-20", which is how Excel shows a month, and also a day without its year.</summary>
    MonthWithShortYear,

    /// <summary>As in 2020-03 and 03/2020, which may be a month or a week.</summary>
    TwoNumbers,

    /// <summary>As in 202003, which may be a month, a week or a plain number.</summary>
    SixDigits,
}

/// <summary>Reads weeks, months and years as agencies spell them.</summary>
internal static partial class PeriodCells
{
    public const int MonthsPerYear = 12;

    // Other numbers of four digits are more likely counts than years.
    private const int MinYear = 1500;
    private const int MaxYear = 2200;

    /// <summary>No period is longer, so longer text is not run through the patterns.</summary>
    private const int MaxLength = 30;

    private static readonly string[] IsoWeekWords = ["W", "KW", "CW"];
    private static readonly string[] WeekWords = ["WEEK", "WK", "EW", "S", "SE", "SEM", "SEMAINE", "SEMANA", "WOCHE"];

    /// <summary>
    /// The week or the month that a cell holds, or null. The year need not have a period of that number.
    /// </summary>
    public static PeriodOfYear? Parse(string cell, int nearYear = DateCells.DefaultNearYear)
    {
        if (cell.Length > MaxLength)
            return null;

        string text = cell.Replace(TableRow.EnDash, '-');
        var period = ParseNumbered(text) ?? ParseNamedMonth(text, nearYear);
        return period is { Year: >= MinYear and <= MaxYear } ? period : null;
    }

    /// <summary>The year that a cell such as "2020" holds, or null.</summary>
    public static int? ParseYear(string cell) =>
        NumberCells.Parse(cell, '.') is { } year && double.IsInteger(year) && year is >= MinYear and <= MaxYear
            ? (int)year
            : null;

    private static PeriodOfYear? ParseNumbered(string text)
    {
        var match = YearThenNumber().Match(text);
        if (!match.Success)
            match = NumberThenYear().Match(text);
        if (!match.Success)
            return null;

        string word = match.Groups["word"].Value.ToUpperInvariant();
        int year = int.Parse(match.Groups["year"].Value, CultureInfo.InvariantCulture);
        int number = int.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        PeriodSpelling? spelling = word switch
        {
            "" when !text.All(char.IsAsciiDigit) => PeriodSpelling.TwoNumbers,
            "" when text.Length == "202003".Length => PeriodSpelling.SixDigits,
            "M" => PeriodSpelling.Month,
            _ when IsoWeekWords.Contains(word) => PeriodSpelling.IsoWeek,
            _ when WeekWords.Contains(word) => PeriodSpelling.Week,
            _ => null,
        };
        return spelling is { } known ? new PeriodOfYear(year, number, known) : null;
    }

    private static PeriodOfYear? ParseNamedMonth(string text, int nearYear)
    {
        var match = NamedMonth().Match(text);
        int month = match.Success ? DateCells.ParseMonth(match.Groups["month"].Value) : 0;
        if (month == 0)
            return null;

        string year = match.Groups["year"].Value;
        var spelling = year.Length == 2 ? PeriodSpelling.MonthWithShortYear : PeriodSpelling.Month;
        return new PeriodOfYear(DateCells.ParseYear(year, nearYear), month, spelling);
    }

    /// <summary>Matches "2020-W10", "2020 week 10", "2020M03", "2020-03" and "202003".</summary>
    [GeneratedRegex(@"^(?<year>[0-9]{4})[-/_, ]*(?:(?<word>[A-Za-z]+)[-_. ]*)?(?<number>[0-9]{1,2})$")]
    private static partial Regex YearThenNumber();

    /// <summary>Matches "KW 10/2020", "Week 10, 2020" and "03/2020".</summary>
    [GeneratedRegex(@"^(?:(?<word>[A-Za-z]+)[-_. ]*)?(?<number>[0-9]{1,2})[-/_, ]+(?<year>[0-9]{4})$")]
    private static partial Regex NumberThenYear();

    /// <summary>Matches "Mar 2020", "Mar-20" and "2020 March".</summary>
    [GeneratedRegex(
        @"^(?:(?<month>\p{L}{3,})[-/_., ]*(?<year>[0-9]{4}|[0-9]{2})|(?<year>[0-9]{4})[-/_, ]*(?<month>\p{L}{3,})\.?)$"
    )]
    private static partial Regex NamedMonth();
}
