using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Takes one quantity from the dated rows of a table: it gathers, adds up and takes differences.</summary>
internal sealed class SeriesReader(DatedTable table, Family family, bool isRunningTotal)
{
    private static readonly SkipReason Mark = new(
        "a mark in place of a number",
        "if the mark stands for 0, write 0; leave the cell empty to skip it without this warning"
    );

    /// <summary>For each stratum, its entries in the period, in order of time. Some may have none.</summary>
    public List<Entry>[] Read()
    {
        var strata = Gather();
        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            var series = isRunningTotal
                ? RunningTotals.Rises(table, strata[stratum], family.NameAt(stratum))
                : WithPreviousTimes(strata[stratum]);
            strata[stratum] = series.FindAll(entry => table.Period.Contains(entry.Time));
        }
        return strata;
    }

    private List<Entry>[] Gather()
    {
        if (SeriesColumns.IsCounted(family, table.File.Query))
            return CaseCounter.Count(table, family, isRunningTotal);
        return SeriesColumns.Wide(table.Table, family) is { } columns ? GatherWide(columns) : GatherLong();
    }

    private List<Entry>[] GatherWide(int?[] columns)
    {
        var strata = new List<Entry>[family.Size];
        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            strata[stratum] = columns[stratum] is { } column ? EntriesOf(stratum, table.Rows, NumbersIn(column)) : [];
        }
        return strata;
    }

    private List<Entry>[] GatherLong()
    {
        var numbers = NumbersIn(table.Table.RequireColumn(family.Name));
        var labels = new StratumReader(table, family);
        List<DatedRow>[] rowsByStratum = [.. Enumerable.Range(0, family.Size).Select(_ => new List<DatedRow>())];
        foreach (var row in table.Rows)
        {
            if (labels.TryRead(row.Row) is { } stratum)
                rowsByStratum[stratum].Add(row);
            else if (table.IsInUse(row.When.Time) && !TableRow.IsMissing(row.Row[numbers.Column]))
                throw labels.UnknownLabel(row.Row);
        }
        return [.. rowsByStratum.Select((rows, stratum) => EntriesOf(stratum, rows, numbers))];
    }

    private NumberColumn NumbersIn(int column) =>
        table.Table.NumbersIn(column, holdsCounts: table.Request.Counts.Contains(family.Name));

    private List<Entry> EntriesOf(int stratum, List<DatedRow> rows, NumberColumn numbers)
    {
        var entries = rows.ConvertAll(row => new Entry(row.When, ReadValue(row, numbers), row.Row));
        return new SameTimeMerger(table, family.NameAt(stratum), numbers.Column, isRunningTotal).Merge(entries);
    }

    private double ReadValue(DatedRow row, NumberColumn numbers)
    {
        string cell = row.Row[numbers.Column];
        if (!NumberCells.IsMark(cell))
            return numbers.Read(row.Row);

        if (table.IsInUse(row.When.Time))
        {
            string detail = $"{TableFile.Quote(cell)} in column '{table.Table.Header[numbers.Column]}'";
            table.Skipped.Add(Mark, row.Row.Line, detail);
        }
        return double.NaN;
    }

    private static List<Entry> WithPreviousTimes(List<Entry> series) =>
        [.. series.Select((entry, k) => k == 0 ? entry : entry with { PreviousTime = series[k - 1].Time })];
}
