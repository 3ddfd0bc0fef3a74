using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Makes one entry of a stratum's entries at each time. With --sum it adds them, and else refuses.</summary>
/// <param name="table">The table.</param>
/// <param name="name">The quantity and its stratum, such as cases[child].</param>
/// <param name="column">The column of the values.</param>
/// <param name="isRunningTotal">Whether they are running totals.</param>
internal sealed class SameTimeMerger(DatedTable table, string name, int column, bool isRunningTotal)
{
    private static readonly SkipReason IncompleteSum = new(
        "a sum that lacks some of its parts",
        "write 0 where that is meant, or leave out the series that has gaps"
    );

    private TableQuery Query => table.File.Query;

    /// <summary>The entries in order of time. An empty cell gives none, as in a daily table of weekly data.</summary>
    public List<Entry> Merge(List<Entry> entries)
    {
        var groups = GroupByTime(entries);
        groups.RemoveAll(group => group.TrueForAll(entry => entry.Row[column].Length == 0));
        return Query.AddsUp && groups.Count > 0 ? AddUp(groups) : groups.ConvertAll(OnlyValueOf);
    }

    private static List<List<Entry>> GroupByTime(List<Entry> entries)
    {
        entries.Sort((a, b) => a.Time == b.Time ? a.Row.Line.CompareTo(b.Row.Line) : a.Time.CompareTo(b.Time));
        var groups = new List<List<Entry>>();
        foreach (var entry in entries)
        {
            if (groups.Count == 0 || groups[^1][0].Time != entry.Time)
                groups.Add([]);
            groups[^1].Add(entry);
        }
        return groups;
    }

    private static List<Entry> WithValues(List<Entry> group) => group.FindAll(entry => entry.HasValue);

    private Entry OnlyValueOf(List<Entry> group)
    {
        var rivals = WithValues(group);
        if (rivals.Count <= 1)
            return rivals.FirstOrDefault() ?? group[0];
        if (!table.IsInUse(group[0].Time))
            return group[0].WithoutValue();

        string time = table.Describe(rivals[1].Time);
        string problem = $"'{name}' has a second value at {time}; the first is on line {rivals[0].Row.Line}";
        throw table.File.Error(rivals[1].Row.Line, problem, RemedyFor(rivals));
    }

    private string RemedyFor(List<Entry> rivals)
    {
        if (AreOfSeveralDays(rivals))
            return isRunningTotal ? LeaveOutWeeks() : $"add the days of each week with {Query.SpellSum}";

        int[] columnsInUse = [column, .. table.Times.Cells.Columns];
        string? keepOne = FilterAdvice.ToKeepFirstOf(table.Table, rivals.ConvertAll(entry => entry.Row), columnsInUse);
        string keep = keepOne is null ? "keep one row for each time" : $"keep one series, as with {keepOne}";
        return $"{keep}; or add the rows, with {Query.SpellSum}";
    }

    private List<Entry> AddUp(List<List<Entry>> groups)
    {
        var parts = groups.ConvertAll(WithValues);
        CheckNoTotalsOfSeveralDays(parts);
        var addends = parts.Select(sum => sum.ConvertAll(part => new Addend(part.Row, part.Value)));
        DoubleCounting.Check(table.Table, column, addends);

        int mostParts = parts.Max(sum => sum.Count);
        int mostPartsSoFar = 0;
        var sums = new List<Entry>();
        foreach (var (group, values) in groups.Zip(parts))
        {
            // A running total that has once been reported cannot drop out. A count may have no row while it is 0.
            bool hasLostPart = isRunningTotal && values.Count < mostPartsSoFar;
            bool hasMissingPart = values.Count < group.Count && values.Count < mostParts;
            mostPartsSoFar = Math.Max(mostPartsSoFar, values.Count);
            sums.Add(values.Count == 0 || hasLostPart || hasMissingPart ? Skip(group, values) : SumOf(values));
        }

        if (!isRunningTotal)
            WarnOfAbsentRows([.. parts.Where((_, k) => sums[k].HasValue && table.IsInUse(sums[k].Time))]);
        return sums;
    }

    private static Entry SumOf(List<Entry> values) => values[0] with { Value = values.Sum(entry => entry.Value) };

    private Entry Skip(List<Entry> group, List<Entry> values)
    {
        var missing = group.Find(entry => !entry.HasValue) ?? group[0];
        if (values.Count > 0 && table.IsInUse(missing.Time))
            table.Skipped.Add(IncompleteSum, missing.Row.Line, $"'{name}' at {table.Describe(missing.Time)}");
        return missing.WithoutValue();
    }

    private void WarnOfAbsentRows(List<List<Entry>> sums)
    {
        int mostParts = sums.Count == 0 ? 0 : sums.Max(sum => sum.Count);
        var shortSums = sums.FindAll(sum => sum.Count < mostParts);
        if (shortSums.Count == 0)
            return;

        var first = shortSums[0];
        table.File.WarnAt(
            first[0].Row.Line,
            $"'{name}' is the sum of up to {Wording.Count(mostParts, "row")}, "
                + $"but of fewer at {Wording.Count(shortSums.Count, "time")}; "
                + $"the first is {table.Describe(first[0].Time)}, with {first.Count}",
            "an absent row counts as 0; if it means that no report came, keep a period without such gaps"
        );
    }

    private void CheckNoTotalsOfSeveralDays(List<List<Entry>> sums)
    {
        if (!isRunningTotal || sums.Find(AreOfSeveralDays) is not { } week)
            return;

        string problem = $"'{name}' is a running total, so its values on the days of a week cannot be added";
        throw table.File.Error(week[0].Row.Line, problem, LeaveOutWeeks());
    }

    private string LeaveOutWeeks() =>
        $"leave out {Query.Spell("weeks", TableQuery.WeekNumberingNames[(int)table.Times.Calendar.Weeks])}";

    private bool AreOfSeveralDays(List<Entry> group) =>
        table.Times.Unit == TimeUnit.WeekOfDay
        && group.Exists(entry => table.Times.Cells.TextOf(entry.Row) != table.Times.Cells.TextOf(group[0].Row));
}
