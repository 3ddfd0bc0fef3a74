using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>The first column of a block of merged cells. Lines count from 1, and columns from 0.</summary>
internal readonly record struct MergedRange(int Column, int FirstLine, int LastLine);

/// <summary>
/// Repeats a label that is merged down several rows in each of them, since a sheet stores it only in the first.
/// A count is not repeated, or it would be added up twice. Nothing is repeated across columns, or a title would look
/// like a header.
/// </summary>
/// <param name="ranges">In the order of their first lines.</param>
internal sealed partial class MergedLabels(IReadOnlyList<MergedRange> ranges)
{
    private const int MinYear = 1900;
    private const int MaxYear = 2100;

    /// <summary>Text of these alone is a count or a rate, as "1 234", "&lt;5" and "12*" are.</summary>
    private static readonly SearchValues<char> CountCharacters = SearchValues.Create(
        "0123456789.,'\u2019 \u00A0\u202F<>*%"
    );

    private readonly Dictionary<int, Label> labelOfColumn = [];

    /// <summary>The latest words in each column, which above a number are its heading.</summary>
    private readonly Dictionary<int, string> headingOfColumn = [];
    private int nextRange;

    /// <summary>Completes a row. It must be given every row that holds anything, in order.</summary>
    public void Fill(int line, SheetRow row)
    {
        if (ranges.Count == 0)
            return;

        foreach (var (column, label) in labelOfColumn)
        {
            if (line > label.LastLine)
                labelOfColumn.Remove(column);
            else
                row[column] = label.Cell;
        }

        RememberLabels(line, row);
        RememberHeadings(row);
    }

    private void RememberLabels(int line, SheetRow row)
    {
        for (; nextRange < ranges.Count && ranges[nextRange].FirstLine <= line; nextRange++)
        {
            var range = ranges[nextRange];
            if (range.FirstLine == line && IsLabel(row, range.Column))
                labelOfColumn[range.Column] = new Label(row[range.Column], range.LastLine);
        }
    }

    private void RememberHeadings(SheetRow row)
    {
        for (int column = 0; column < row.Count; column++)
        {
            if (!row[column].IsNumber && row[column].Text is [var first, ..] && char.IsLetter(first))
                headingOfColumn[column] = row[column].Text;
        }
    }

    /// <summary>Words and dates are labels. A number is one only if it is a time, such as a year or a week.</summary>
    private bool IsLabel(SheetRow row, int column)
    {
        var cell = row[column];
        if (cell.IsEmpty)
            return false;

        bool isNumeric = cell.IsNumber || !cell.Text.AsSpan().ContainsAnyExcept(CountCharacters);
        if (!isNumeric || DottedDate().IsMatch(cell.Text))
            return true;
        if (headingOfColumn.TryGetValue(column, out string? heading) && TimeHeading().IsMatch(heading))
            return true;

        bool isWhole = int.TryParse(cell.Text, CultureInfo.InvariantCulture, out int number);
        return isWhole && number is >= MinYear and <= MaxYear && column == row.FirstFilledColumn;
    }

    /// <summary>Matches "1.3.2020" and "01.03.20".</summary>
    [GeneratedRegex(@"^\d\d?\.\d\d?\.(\d\d|\d{4})$")]
    private static partial Regex DottedDate();

    /// <summary>Matches "Year", "MMWR week", "Week no." and "Meldejahr", but not "Cases per week".</summary>
    [GeneratedRegex(
        @"^(epi|epidemiological|iso|mmwr|calendar|report|reporting|onset|melde|kalender)?[\s_.-]*"
            + "(t|time|date|day|week|wk|month|quarter|year|yr|jahr|woche|kw|monat|ann[ée]e|semaine|mois"
            + @"|a[ñn]o|semana|m[eê]s|anno|settimana|mese|jaar)[\s_.-]*(number|no|num|nr|epidemiol[oó]gica)?\.?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TimeHeading();

    private readonly record struct Label(SheetCell Cell, int LastLine);
}
