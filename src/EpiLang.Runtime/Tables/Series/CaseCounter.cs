using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Counts a line list, in which each row is one case, by its days, weeks or months.</summary>
internal static class CaseCounter
{
    /// <summary>Centuries of days, for each of a hundred strata. More come only from a mistyped time.</summary>
    private const long MaxCounts = 10_000_000;

    /// <summary>A case that lies this many days or weeks from any other most likely has a mistyped date.</summary>
    private const int MinSuspectGap = 180;

    private static readonly SkipReason NoStratum = new(
        "a case of unknown stratum",
        "the counts of the strata lack these cases; allow for that in the share that is reported"
    );

    /// <summary>For each stratum, the counts from the first case to the last, with zeros between them.</summary>
    public static List<Entry>[] Count(DatedTable table, Family family, bool isRunningTotal)
    {
        if (isRunningTotal)
        {
            throw InputErrors.BadOption(
                $"--count gives new cases, but the model takes diff({family.Name}) of a running total",
                $"write 'observe {family.Name} ~ ...'"
            );
        }

        var inPeriod = table.Rows.Where(row => table.Period.Contains(row.When.Time));
        var cases = inPeriod.Select(InWholeUnits).OrderBy(row => row.When.Time).ToList();
        CheckSpan(table, cases, family);

        var periods = PeriodsOf(table, cases);
        List<Entry> EntriesOf(int[] counts) =>
            [.. periods.Select((each, k) => new Entry(each.When, counts[k], each.Row))];
        return Array.ConvertAll(Tally(table, family, cases, periods), EntriesOf);
    }

    /// <summary>A day's cases are those of the unit of time that ends with it, so t = 2.3 counts at 3.</summary>
    private static DatedRow InWholeUnits(DatedRow row)
    {
        double end = Math.Ceiling(row.When.Time);
        return row with { When = new RowTime(end, row.When.Since ?? end - 1) };
    }

    private static void CheckSpan(DatedTable table, List<DatedRow> cases, Family family)
    {
        if (cases.Count < 2)
            return;

        var (before, after) = cases.Zip(cases.Skip(1)).MaxBy(pair => pair.Second.When.Time - pair.First.When.Time);
        var outlier = cases.IndexOf(after) <= cases.Count / 2 ? before : after;
        string ends = $"{table.Describe(before.When.Time)} and {table.Describe(after.When.Time)}";
        string keep = table.File.Query.Spell("where", $"{table.Times.Cells.Name}=FIRST..LAST");
        string remedy = $"check the time in this row, or keep a period with {keep}";

        // Past 2^53, a time and the one before it are the same number.
        double unit = after.When.Time - after.When.Since.GetValueOrDefault();
        if (!((cases[^1].When.Time - cases[0].When.Time) / unit * family.Size <= MaxCounts))
            throw table.File.Error(outlier.Row.Line, $"there is no case between {ends}, which is too long", remedy);
        if ((after.When.Time - before.When.Time) / unit >= MinSuspectGap)
            table.File.WarnAt(outlier.Row.Line, $"there is no case between {ends}, so all that counts as 0", remedy);
    }

    /// <summary>Every period from the first case to the last, each with its next case's row, for messages.</summary>
    private static List<DatedRow> PeriodsOf(DatedTable table, List<DatedRow> cases)
    {
        var periods = new List<DatedRow> { cases[0] };
        foreach (var row in cases)
        {
            while (periods[^1].When.Time < row.When.Time)
                periods.Add(InWholeUnits(row with { When = table.Times.After(periods[^1].When) }));
        }
        return periods;
    }

    private static int[][] Tally(DatedTable table, Family family, List<DatedRow> cases, List<DatedRow> periods)
    {
        var labels = new StratumReader(table, family);
        int[][] counts = [.. Enumerable.Range(0, family.Size).Select(_ => new int[periods.Count])];
        int period = 0;
        foreach (var (row, when) in cases)
        {
            while (periods[period].When.Time < when.Time)
                period++;

            if (labels.TryRead(row) is { } stratum)
                counts[stratum][period]++;
            else if (labels.LacksLabel(row))
                table.Skipped.Add(NoStratum, row.Line, $"the case at {table.Describe(when.Time)}");
            else
                throw labels.UnknownLabel(row);
        }
        return counts;
    }
}
