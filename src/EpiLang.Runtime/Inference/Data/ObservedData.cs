using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Series;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>What a table holds for a model's 'observe' statements.</summary>
/// <param name="Families">The name and the strata of each statement.</param>
/// <param name="Series">For each statement, and then each of its strata, the data in order of time.</param>
/// <param name="Times">Every time that has data, in order.</param>
/// <param name="TimeName">The name by which --where can keep a period.</param>
/// <param name="Summary">One line that says what was used.</param>
internal sealed record ObservedData(
    IReadOnlyList<Family> Families,
    IReadOnlyList<List<DataPoint>[]> Series,
    double[] Times,
    string TimeName,
    string Summary
)
{
    public static ObservedData Read(
        string path,
        TableQuery query,
        IReadOnlyList<ObservedQuantity> quantities,
        RunSettings settings,
        Action<Diagnostic> warn
    )
    {
        var table = DatedTable.Read(path, query, RequestFor(quantities, settings), warn);
        var series = quantities.Select(quantity => DataPointReader.Read(table, quantity, settings)).ToList();
        table.Skipped.Report();

        var allData = series.SelectMany(strata => strata).SelectMany(stratum => stratum);
        double[] times = [.. allData.Select(datum => datum.Time).Distinct().Order()];
        string timeName = table.Times.Cells.Columns.Length == 1 ? table.Times.Cells.Name : "date";
        var families = quantities.Select(quantity => quantity.Family).ToList();
        return new ObservedData(families, series, times, timeName, DataSummary.Of(table, times));
    }

    /// <summary>A row for each time, and a column for each observed name.</summary>
    public RunResult ToTable(DateOnly? origin, IReadOnlyList<Diagnostic> warnings)
    {
        List<Column> columns = origin is null ? [new("t")] : [new("t"), new("date", ColumnKind.Date)];
        int firstQuantity = columns.Count;
        foreach (var family in Families)
            columns.AddRange(Enumerable.Range(0, family.Size).Select(stratum => new Column(family.NameAt(stratum))));

        var rows = new RowBlock(columns.Count);
        foreach (double time in Times)
        {
            var row = rows.Append();
            row[..firstQuantity].Fill(time);
            row[firstQuantity..].Fill(double.NaN);
        }

        foreach (var (position, stratum) in Series.SelectMany(strata => strata).Index())
        {
            foreach (var datum in stratum)
                rows[Array.BinarySearch(Times, datum.Time)][firstQuantity + position] = datum.Value;
        }

        var schema = new Schema(columns, firstQuantity, Labels: [], origin).RequireUniqueNames();
        return new RunResult(schema, rows, new RunReport(warnings, failedRuns: 0, seed: null));
    }

    private static SeriesRequest RequestFor(IReadOnlyList<ObservedQuantity> quantities, RunSettings settings)
    {
        var families = new List<Family>();
        foreach (var quantity in quantities)
        {
            families.Add(quantity.Family);
            families.AddRange(quantity.OtherColumns.Select(column => quantity.Family with { Name = column.Name }));
        }

        return new SeriesRequest(families, settings.Origin)
        {
            Start = settings.From,
            MayAddDays = quantities.All(quantity => quantity.IsPlainIncidence),
            Counts =
            [
                .. quantities.Where(quantity => quantity.Likelihood.IsForCounts).Select(quantity => quantity.Name),
            ],
            NeedsRowBefore = quantities.Any(quantity => quantity.NeedsRowBefore),
        };
    }
}
