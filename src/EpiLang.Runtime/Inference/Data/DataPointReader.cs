using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Series;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>Turns the series of one observed quantity into data, and skips what the model cannot explain.</summary>
internal sealed class DataPointReader
{
    /// <summary>Enough digits to show that a count is not quite whole.</summary>
    private const int CountDigits = 12;

    private static readonly SkipReason NegativeCount = new(
        "a negative count",
        "such a row corrects earlier ones, which stay too high; correct those if it is large"
    );

    private static readonly SkipReason NoRowBefore = new(
        "no row before it to measure 'gap' from",
        "to use it, start the model when its count began"
    );

    private static readonly SkipReason OtherSpan = new(
        "a rise over another time than the window of its incidence",
        "write incidence(F) without a window, which counts since the row before"
    );

    private readonly DatedTable table;
    private readonly ObservedQuantity quantity;
    private readonly RunSettings settings;
    private readonly List<Entry>[] strata;
    private readonly List<OtherColumnValues> others;

    private DataPointReader(DatedTable table, ObservedQuantity quantity, RunSettings settings)
    {
        this.table = table;
        this.quantity = quantity;
        this.settings = settings;
        strata = new SeriesReader(table, quantity.Family, quantity.IsRunningTotal).Read();
        others = [.. quantity.OtherColumns.Select(column => new OtherColumnValues(table, quantity.Family, column))];
    }

    private string StartText => $"the model's start, {table.Describe(settings.From)}";

    /// <summary>For each stratum of the quantity, its data in order of time. Some strata may have none.</summary>
    public static List<DataPoint>[] Read(DatedTable table, ObservedQuantity quantity, RunSettings settings)
    {
        var reader = new DataPointReader(table, quantity, settings);
        var spacing = ReportingInterval.Infer(reader.strata, settings);

        var data = new List<DataPoint>[reader.strata.Length];
        for (int stratum = 0; stratum < data.Length; stratum++)
            data[stratum] = reader.ReadStratum(stratum, spacing);
        reader.CheckHasData(data);

        new ObservationChecks(table, quantity, data, spacing).Warn();
        return data;
    }

    private List<DataPoint> ReadStratum(int stratum, Spacing spacing)
    {
        var data = new List<DataPoint>();
        foreach (var entry in strata[stratum].Where(entry => entry.HasValue))
        {
            double since = entry.When.Since ?? entry.Time - spacing.Interval;
            var datum = new DataPoint(entry.Time, entry.Value, entry.Row.Line)
            {
                Since = since,
                PreviousTime = entry.PreviousTime ?? entry.When.Since ?? settings.From,
                Columns = others.Count == 0 ? [] : [.. others.Select(column => column.At(stratum, entry.Time))],
            };

            if (FindReasonToSkip(entry, datum, spacing) is { } reason)
                table.Skipped.Add(reason, datum.Line, Describe(datum, stratum));
            else
                data.Add(RequireWholeIfCount(datum, stratum));
        }
        return data;
    }

    private SkipReason? FindReasonToSkip(Entry entry, DataPoint datum, Spacing spacing)
    {
        const string startEarlier = "start the model earlier to use them";
        if (datum.Time < settings.From)
            return new SkipReason($"a time before {StartText}", startEarlier);
        if (datum.Time == settings.From && quantity.ReadsOnlyIncidence)
            return new SkipReason($"a count of what happened before {StartText}", startEarlier);
        if (datum.Value < 0 && quantity.Likelihood.IsForCounts)
            return NegativeCount;

        // The first count is taken to begin at the model's start, unless that is longer ago than any two reports.
        bool isFirstReport = entry.PreviousTime is null && entry.When.Since is null;
        if (quantity.ReadsGap && isFirstReport && (float)(datum.Time - settings.From) > (float)spacing.LongestGap)
            return NoRowBefore;

        // Where a report is missing from a running total, the next rise holds its cases too.
        bool hasUsualWindow = quantity.Windows.Any(spacing.IsInterval);
        if (quantity.IsRunningTotal && hasUsualWindow && !spacing.IsInterval(datum.Time - datum.Since))
            return OtherSpan;

        int missing = Array.FindIndex(datum.Columns, double.IsNaN);
        return missing < 0
            ? null
            : new SkipReason($"no value of '{others[missing].Name}'", "fill it in to use the row");
    }

    private DataPoint RequireWholeIfCount(DataPoint datum, int stratum)
    {
        if (!quantity.Likelihood.IsForCounts || double.IsInteger(datum.Value))
            return datum;

        throw table.File.Error(
            datum.Line,
            $"'{quantity.Family.NameAt(stratum)}' is {Wording.Number(datum.Value, CountDigits)} at "
                + $"{table.Describe(datum.Time)}, and a count for {quantity.Likelihood.Name} cannot be fractional",
            "correct the cell or leave it empty; for data that are not counts, observe them with normal or lognormal"
        );
    }

    private string Describe(DataPoint datum, int stratum) =>
        $"{Wording.Number(datum.Value)} of '{quantity.Family.NameAt(stratum)}' at {table.Describe(datum.Time)}";

    private void CheckHasData(List<DataPoint>[] data)
    {
        if (Array.Exists(data, series => series.Count > 0))
            return;

        string skips = table.Skipped.Count == 0 ? "" : $" ({string.Join("; ", table.Skipped.Describe())})";
        string baseline = quantity.IsRunningTotal ? "; a running total needs two rows for its first rise" : "";
        throw table.File.Error(
            table.Table.Header.Line,
            $"column '{quantity.Name}' has no value from {StartText}, on{skips}",
            $"check the column, the --where filters and the model's start{baseline}"
        );
    }
}
