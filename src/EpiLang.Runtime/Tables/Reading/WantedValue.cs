using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// One value of a --where, which remembers how rows have matched it. Literally it is text. Loosely it may be a number,
/// a range of numbers or of dates, or any mark for a missing value.
/// </summary>
internal sealed class WantedValue(string text, TableQuery query)
{
    private readonly Interval? numbers = ParseInterval(text, end => NumberCells.Parse(end, '.'));
    private readonly Interval? days = ParseInterval(text, end => DateCells.ParseIso(end)?.DayNumber);

    public string Text => text;

    public string Key { get; } = TableRow.ComparisonKey(text);

    public bool IsFoundLiterally { get; private set; }

    public bool IsFoundLoosely { get; private set; }

    /// <param name="cellKey">The <see cref="TableRow.ComparisonKey"/> of a cell.</param>
    public bool MatchLiterally(string cellKey)
    {
        bool isMatch = cellKey == Key;
        IsFoundLiterally |= isMatch;
        return isMatch;
    }

    public bool MatchLoosely(string cell)
    {
        bool isMatch = !IsFoundLiterally && Covers(cell);
        IsFoundLoosely |= isMatch;
        return isMatch;
    }

    public void ForgetLooseMatches() => IsFoundLoosely = false;

    /// <summary>Whether this is a range that holds the first number in a text such as "&lt;1" or "5-9".</summary>
    public bool SeemsToCover(string cell)
    {
        int start = cell.AsSpan().IndexOfAnyInRange('0', '9');
        if (numbers is null || numbers.Low == numbers.High || start < 0 || NumberCells.LooksNumeric(cell))
            return false;

        string digits = string.Concat(cell.Skip(start).TakeWhile(char.IsAsciiDigit));
        return numbers.Contains(NumberCells.Parse(digits, '.'));
    }

    /// <summary>One value, or FIRST..LAST with both included. An end that is left out sets no limit.</summary>
    private static Interval? ParseInterval(string text, Func<string, double?> parse)
    {
        if (text.Split(Condition.RangeMark, StringSplitOptions.TrimEntries) is not [var first, var last])
            return parse(text) is { } value ? new Interval(value, value) : null;

        double? low = first.Length == 0 ? double.NegativeInfinity : parse(first);
        double? high = last.Length == 0 ? double.PositiveInfinity : parse(last);
        return low is null || high is null ? null : new Interval(low.Value, high.Value);
    }

    private bool Covers(string cell)
    {
        if (text.Length == 0)
            return TableRow.IsMissing(cell);
        if (numbers is not null)
            return numbers.Contains(NumberCells.Parse(cell, '.') ?? NumberCells.Parse(cell, ','));
        return days is not null && CoversDate(days, cell);
    }

    private bool CoversDate(Interval period, string cell)
    {
        DateOrder[] orders = query.Dates is { } stated ? [stated] : [DateOrder.DayFirst, DateOrder.MonthFirst];
        var readings = orders
            .Select(order => DateCells.Parse(cell, order, DateCells.DefaultNearYear))
            .OfType<DateOnly>();
        if (query.Dates is null && DateCells.IsDotted(cell))
            readings = readings.Take(1);

        bool[] verdicts = [.. readings.Select(date => period.Contains(date.DayNumber)).Distinct()];
        if (verdicts.Length <= 1)
            return verdicts is [true];

        throw InputErrors.BadOption(
            $"whether '{cell}' lies in {text} depends on whether its day or its month comes first",
            query.SpellDates
        );
    }

    private sealed record Interval(double Low, double High)
    {
        public bool Contains(double? value) => value >= Low && value <= High;
    }
}
