using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>
/// Does --sum for one stratum. A sum that lacks a part would pass for a fall in cases, so it is skipped.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="name">The quantity and its stratum, such as cases[child].</param>
/// <param name="column">The column of the values.</param>
/// <param name="groups">The entries of each time, in order.</param>
internal sealed class RowAdder(DatedTable table, string name, int column, List<List<Entry>> groups)
{
    private static readonly SkipReason IncompleteSum = new(
        "a sum that lacks some of its parts",
        "write 0 where that is meant, or leave out the series that has gaps"
    );

    /// <summary>The entries of each time that have a value.</summary>
    private readonly List<List<Entry>> parts = groups.ConvertAll(group => group.FindAll(entry => entry.HasValue));

    private readonly PartLabels labels = PartLabels.Find(table.Table, groups, [column, .. table.Times.Cells.Columns]);

    public List<Entry> AddUp(bool isRunningTotal)
    {
        var addends = parts.Select(sum => sum.ConvertAll(part => new Addend(part.Row, part.Value)));
        DoubleCounting.Check(table.Table, column, addends);
        return isRunningTotal ? AddRunningTotals() : AddCounts();
    }

    /// <summary>
    /// A part may have no row while its count is 0. But a row without a value is a report that is missing.
    /// </summary>
    private List<Entry> AddCounts()
    {
        var everReported = new Lazy<HashSet<string>>(() => labels.Of([.. parts.SelectMany(values => values)]));
        var sums = new List<Entry>();
        foreach (var (group, values) in groups.Zip(parts))
        {
            string? missing =
                values.Count == group.Count
                    ? null
                    : labels.Of(group).Except(labels.Of(values)).FirstOrDefault(everReported.Value.Contains);
            sums.Add(missing is null && values.Count > 0 ? SumOf(values) : Skip(group, values, missing));
        }

        WarnOfAbsentRows([.. parts.Where((_, k) => sums[k].HasValue && table.IsInUse(sums[k].Time))]);
        return sums;
    }

    /// <summary>
    /// A part may have no row until its first case. After that, a time without it is skipped. But a part that is gone
    /// for longer than it was there has ended, and keeps its last total.
    /// </summary>
    private List<Entry> AddRunningTotals()
    {
        var histories = FollowParts();
        var sums = new List<Entry>();
        for (int k = 0; k < groups.Count; k++)
        {
            var ended = histories.FindAll(part => part.Last < k && part.HasEnded(groups.Count));
            int dueCount = histories.Count(part => part.First <= k) - ended.Count;
            bool isComplete = parts[k].Count > 0 && parts[k].Count == dueCount;

            var carried = ended.Select(part => part.LastEntry);
            sums.Add(
                isComplete ? SumOf([.. parts[k], .. carried]) : Skip(groups[k], parts[k], MissingAt(k, histories))
            );
        }

        int firstWithValues = parts.FindIndex(values => values.Count > 0);
        var newcomers = histories.Where(part => part.First > firstWithValues).Select(part => part.FirstEntry);
        WarnOfParts(newcomers, "that start late, whose first totals count as rises");
        var leavers = histories.Where(part => part.HasEnded(groups.Count)).Select(part => part.LastEntry);
        WarnOfParts(leavers, "that end early, whose last totals are taken to stand");
        return sums;
    }

    private List<History> FollowParts()
    {
        var histories = new Dictionary<string, History>();
        for (int k = 0; k < parts.Count; k++)
        {
            foreach (var entry in parts[k])
            {
                string label = labels.Of(entry.Row);
                if (!histories.TryGetValue(label, out var history))
                    histories.Add(label, new History(label, k, entry));
                else if (history.Last < k)
                    history.Extend(k, entry);
                else
                    throw RepeatedPart(entry);
            }
        }
        return [.. histories.Values];
    }

    private string? MissingAt(int time, List<History> histories)
    {
        var present = labels.Of(parts[time]);
        var due = histories.Where(part => part.First <= time && !(part.Last < time && part.HasEnded(groups.Count)));
        return due.FirstOrDefault(part => !present.Contains(part.Label))?.Label;
    }

    private static Entry SumOf(List<Entry> values) => values[0] with { Value = values.Sum(entry => entry.Value) };

    private Entry Skip(List<Entry> group, List<Entry> values, string? missingPart)
    {
        var missing = group.Find(entry => !entry.HasValue) ?? group[0];
        if (values.Count > 0 && table.IsInUse(missing.Time))
        {
            string detail = $"'{name}' at {table.Describe(missing.Time)}, without {TableFile.Quote(missingPart ?? "")}";
            table.Skipped.Add(IncompleteSum, missing.Row.Line, detail);
        }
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

    private EpiLangException RepeatedPart(Entry entry) =>
        table.File.Error(
            entry.Row.Line,
            $"'{name}' is a running total, and one series has several values at {table.Describe(entry.Time)}, "
                + "which cannot be added",
            "keep one row of each series for each time"
        );

    private void WarnOfParts(IEnumerable<Entry> entries, string description)
    {
        var inUse = entries.Where(entry => entry.Value > 0 && table.IsInUse(entry.Time)).ToList();
        if (inUse.MaxBy(entry => entry.Value) is not { } largest)
            return;

        table.File.WarnAt(
            largest.Row.Line,
            $"the running total '{name}' has parts {description}; of {Wording.Count(inUse.Count)}, the largest is "
                + $"{Wording.Number(largest.Value)} of {TableFile.Quote(labels.Of(largest.Row))} "
                + $"at {table.Describe(largest.Time)}",
            "if that is wrong, leave those parts out, or keep a period in which all report"
        );
    }

    /// <summary>The first and the last report of a part, with their positions among the times.</summary>
    private sealed class History(string label, int first, Entry firstEntry)
    {
        /// <summary>A part that misses no more than the last few times may only be late.</summary>
        private const int MaxTimesLate = 3;

        public string Label => label;

        public int First { get; } = first;

        public Entry FirstEntry { get; } = firstEntry;

        public int Last { get; private set; } = first;

        public Entry LastEntry { get; private set; } = firstEntry;

        public void Extend(int position, Entry entry)
        {
            Last = position;
            LastEntry = entry;
        }

        public bool HasEnded(int timeCount) => timeCount - 1 - Last > Math.Max(MaxTimesLate, Last - First);
    }
}
