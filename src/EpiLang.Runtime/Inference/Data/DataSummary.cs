using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Series;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>
/// Says in one line what was used of a table: its rows, their period and spacing, and what was skipped.
/// </summary>
internal static class DataSummary
{
    public static string Of(DatedTable table, double[] times)
    {
        string skipped = table.Skipped.Count == 0 ? "none" : Wording.Count(table.Skipped.Count);
        string period =
            times.Length == 1
                ? $"at {Spell(table, times[0])}"
                : $"from {Spell(table, times[0])} to {Spell(table, times[^1])}, {DescribeSpacing(table, times)}";
        return $"Data: {Wording.Count(times.Length, "row")}{DescribeOrigin(table)} {period}; {skipped} skipped.";
    }

    private static string DescribeOrigin(DatedTable table)
    {
        var query = table.File.Query;
        string sheet = table.File.SheetName is { } name ? $" of sheet '{name}'" : "";
        if (query.CountName is null && !query.AddsUp)
            return sheet;

        int rowCount = table.Rows.Count(row => table.IsInUse(row.When.Time));
        return query.CountName is null
            ? $" (the sums of {Wording.Count(rowCount)}{sheet})"
            : $" (the counts of {Wording.Count(rowCount, "case")}{sheet})";
    }

    private static string DescribeSpacing(DatedTable table, double[] times)
    {
        var gaps = ReportingInterval.GapsBetween(times);
        string shortest = Wording.Number(gaps.Min());
        string longest = Wording.Number(gaps.Max());
        string unit = longest == "1" ? " day" : " days";
        string days = table.Request.Origin is null ? "" : unit;
        string apart = shortest == longest ? $"{longest}{days} apart" : $"{shortest} to {longest}{days} apart";

        return table.Times.Unit switch
        {
            TimeUnit.Week =>
                $"{table.Times.Calendar.Weeks.ToString().ToUpperInvariant()} weeks by their last days, {apart}",
            TimeUnit.Month => $"months by their last days, {apart}",
            TimeUnit.Year => $"years by their last days, {apart}",
            _ => apart,
        };
    }

    private static string Spell(DatedTable table, double time) =>
        table.Request.Origin is { } origin ? RunSettings.DateText(origin, time) : $"t = {Wording.Number(time)}";
}
