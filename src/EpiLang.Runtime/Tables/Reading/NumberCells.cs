using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Reads numbers with either decimal mark, and with or without marks between the thousands.</summary>
internal static partial class NumberCells
{
    public static bool LooksNumeric(string cell) => Parse(cell, '.') is not null || Parse(cell, ',') is not null;

    /// <summary>The decimal mark that these cells prove, if they agree on one.</summary>
    public static char? ProvenMark(IEnumerable<string> cells)
    {
        int points = 0,
            commas = 0;
        foreach (string cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            var (asPoint, asComma) = (Parse(cell, '.'), Parse(cell, ','));
            if (asPoint is not null && asComma is null)
                points++;
            if (asComma is not null && asPoint is null)
                commas++;
        }
        return commas == 0 && points > 0 ? '.'
            : points == 0 && commas > 0 ? ','
            : null;
    }

    public static double? Parse(string cell, char decimalMark)
    {
        string text = cell.Replace('\u2212', '-').Replace('\u2013', '-');
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups[1].Value[0] != decimalMark)
            text = text.Replace(grouped.Groups[1].Value, "");
        if (text.Contains(decimalMark == '.' ? ',' : '.'))
            return null;
        return
            double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
    }

    [GeneratedRegex(
        "^[-+]?[1-9][0-9]{0,2}([., '\u2019\u00A0\u202F\u2009])[0-9]{3}(?:\\1[0-9]{3})*(?:(?!\\1)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
