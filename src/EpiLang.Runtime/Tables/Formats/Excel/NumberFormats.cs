using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>What a cell's format shows its number as. Nothing else tells a date from a count.</summary>
internal enum NumberDisplay
{
    Number,
    Date,
    TimeOfDay,

    /// <summary>A time that may pass 24 hours, as in "[h]:mm".</summary>
    Duration,
}

/// <summary>Classifies the number formats of Excel.</summary>
internal static partial class NumberFormats
{
    /// <summary>A format that files name by number alone. Those from 27 to 81 are East Asian and Thai.</summary>
    public static NumberDisplay OfBuiltIn(int id) =>
        id switch
        {
            46 or 79 => NumberDisplay.Duration,
            (>= 18 and <= 21) or (>= 32 and <= 35) or 45 or 47 or 75 or 76 or 78 or 80 => NumberDisplay.TimeOfDay,
            (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81) => NumberDisplay.Date,
            _ => NumberDisplay.Number,
        };

    public static NumberDisplay OfCode(string code)
    {
        // The first section of a format is the one for positive numbers.
        string symbols = Decoration().Replace(code, "").Split(';')[0].ToLowerInvariant();
        if (symbols.Contains('['))
            return NumberDisplay.Duration;
        if (symbols.AsSpan().ContainsAny("0#?"))
            return NumberDisplay.Number;
        if (symbols.AsSpan().ContainsAny("hs"))
            return symbols.AsSpan().ContainsAny("yd") ? NumberDisplay.Date : NumberDisplay.TimeOfDay;
        return symbols.AsSpan().ContainsAny("ymd") ? NumberDisplay.Date : NumberDisplay.Number;
    }

    /// <summary>
    /// Matches literal text, padding, brackets other than those of elapsed time (colours, conditions and locales),
    /// fractions of a second, and the words whose letters would be taken for parts of a date.
    /// </summary>
    [GeneratedRegex(
        """
            "[^"]*"|[\\_*].|\[(?!(h+|m+|s+)\])[^\[\]]*\]|(?<=s\]?)[.,]0+|general|standard|am/pm|a/p
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Decoration();
}
