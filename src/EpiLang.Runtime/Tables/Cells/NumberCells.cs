using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Cells;

/// <summary>Reads numbers with either decimal mark, and with or without marks between the thousands.</summary>
internal static partial class NumberCells
{
    /// <summary>A longer text in a column of numbers is a slip, such as a misplaced note, rather than a mark.</summary>
    private const int MaxMarkLength = 20;

    public static bool LooksNumeric(string cell) => Parse(cell, '.') is not null || Parse(cell, ',') is not null;

    /// <summary>Whether the cell holds something, and that is not a number.</summary>
    public static bool IsText(string cell) => cell.Length > 0 && !LooksNumeric(cell);

    /// <summary>
    /// Whether the cell is what agencies print for a number that they withhold, such as "X", "*" or "&lt;5". A mistyped
    /// number such as "1O" is not, and nor is a spreadsheet's error such as "#REF!".
    /// </summary>
    public static bool IsMark(string cell)
    {
        if (cell.Length > MaxMarkLength || TableRow.IsMissing(cell) || cell[0] == '#')
            return false;
        return cell[0] is '<' or '\u2264' || !cell.Any(char.IsDigit);
    }

    /// <summary>The finite number that the cell holds if it has this decimal mark, or else null.</summary>
    public static double? Parse(string cell, char decimalMark)
    {
        if (int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int count))
            return count;

        string text = cell.Replace(TableRow.MinusSign, '-').Replace(TableRow.EnDash, '-');
        text = RemoveThousandsMarks(text, decimalMark);

        char otherMark = decimalMark == '.' ? ',' : '.';
        if (text.Contains(otherMark))
            return null;

        text = text.Replace(',', '.');
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    /// <summary>
    /// The decimal mark that these cells prove, or null if they prove neither or both. "1,5" proves a comma, but
    /// "1,500" is a number either way and proves nothing.
    /// </summary>
    public static char? InferDecimalMark(IEnumerable<string> cells)
    {
        bool someNeedPoint = false;
        bool someNeedComma = false;
        foreach (string cell in cells)
        {
            if (!cell.AsSpan().ContainsAny('.', ','))
                continue;

            bool readsWithPoint = Parse(cell, '.') is not null;
            bool readsWithComma = Parse(cell, ',') is not null;
            someNeedPoint |= readsWithPoint && !readsWithComma;
            someNeedComma |= readsWithComma && !readsWithPoint;
        }

        if (someNeedPoint == someNeedComma)
            return null;
        return someNeedPoint ? '.' : ',';
    }

    private static string RemoveThousandsMarks(string text, char decimalMark)
    {
        var match = GroupedInThousands().Match(text);
        if (!match.Success)
            return text;

        string thousandsMark = match.Groups["mark"].Value;
        return thousandsMark[0] == decimalMark ? text : text.Replace(thousandsMark, "");
    }

    /// <summary>Matches 1,234,567.8 and 1.234,5, and the same with apostrophes or any kind of space.</summary>
    [GeneratedRegex(
        "^[-+]?[1-9][0-9]{0,2}"
            + "(?<mark>[., '\u2019\u00A0\u202F\u2009])[0-9]{3}" // The first mark between thousands.
            + @"(?:\k<mark>[0-9]{3})*" // Further groups have the same mark.
            + @"(?:(?!\k<mark>)[.,][0-9]+)?$" // The decimals have another.
    )]
    private static partial Regex GroupedInThousands();
}
