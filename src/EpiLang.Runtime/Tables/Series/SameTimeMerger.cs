using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Makes one entry of a stratum's entries at each time. With --sum it adds them, and else refuses.</summary>
/// <param name="table">The table.</param>
/// <param name="name">The quantity and its stratum, such as cases[child].</param>
/// <param name="column">The column of the values.</param>
/// <param name="isRunningTotal">Whether they are running totals.</param>
internal sealed class SameTimeMerger(DatedTable table, string name, int column, bool isRunningTotal)
{
    private TableQuery Query => table.File.Query;

    /// <summary>The entries in order of time. An empty cell gives none, as in a daily table of weekly data.</summary>
    public List<Entry> Merge(List<Entry> entries)
    {
        var groups = GroupByTime(entries);
        groups.RemoveAll(group => group.TrueForAll(entry => entry.Row[column].Length == 0));
        CheckDaysCanBeAdded(groups);
        if (!Query.AddsUp || groups.Count == 0)
            return groups.ConvertAll(OnlyValueOf);
        return new RowAdder(table, name, column, groups).AddUp(isRunningTotal);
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

    /// <summary>The sum of a week's running totals, or of its daily numbers in hospital, means nothing.</summary>
    private void CheckDaysCanBeAdded(List<List<Entry>> groups)
    {
        var withValues = groups.Select(group => group.FindAll(entry => entry.HasValue));
        if (table.Request.MayAddDays || withValues.FirstOrDefault(AreOfSeveralDays) is not { } days)
            return;

        throw table.File.Error(
            days[1].Row.Line,
            $"'{name}' has values on several days up to {table.Describe(days[0].Time)}, "
                + "and days can be added only where every observation is of incidence alone",
            $"leave out {table.Times.GroupingOption}, to use each day"
        );
    }

    private Entry OnlyValueOf(List<Entry> group)
    {
        var rivals = group.FindAll(entry => entry.HasValue);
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
            return $"add the days with {Query.SpellSum}";

        int[] columnsInUse = [column, .. table.Times.Cells.Columns];
        string? keepOne = FilterAdvice.ToKeepFirstOf(table.Table, rivals.ConvertAll(entry => entry.Row), columnsInUse);
        string keep = keepOne is null ? "keep one row for each time" : $"keep one series, as with {keepOne}";
        return $"{keep}; or add the rows, with {Query.SpellSum}";
    }

    private bool AreOfSeveralDays(List<Entry> group) =>
        table.Times.GroupingOption is not null
        && group.Exists(entry => table.Times.Cells.TextOf(entry.Row) != table.Times.Cells.TextOf(group[0].Row));
}
