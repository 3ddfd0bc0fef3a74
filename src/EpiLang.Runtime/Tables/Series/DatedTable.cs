using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>
/// The rows of a table that a query keeps, each with its time. This is the first half of the way from a file to its
/// series: open, choose the sheet, filter, turn and date. <see cref="SeriesReader"/> then adds up and differences.
/// </summary>
/// <param name="Table">The rows, turned if the times were in the header.</param>
/// <param name="Rows">Those that have a time. Some may lie before the period, as baselines.</param>
/// <param name="Times">How the times were read.</param>
/// <param name="Period">The times that the query keeps.</param>
/// <param name="Request">What the model wants.</param>
/// <param name="Skipped">Counts the rows that this and later steps leave out.</param>
internal sealed record DatedTable(
    HeaderedTable Table,
    List<DatedRow> Rows,
    TimeReader Times,
    Period Period,
    SeriesRequest Request,
    SkippedRows Skipped
)
{
    public TableFile File => Table.File;

    public static DatedTable Read(string path, TableQuery query, SeriesRequest request, Action<Diagnostic> warn)
    {
        var file = OpenSheet(path, query, request, warn);
        var (whole, timeColumns) = FindHeader(file, request);
        bool hasTimesInHeader = timeColumns.Length == 0;

        var onTime = query.Where.Where(condition => Period.IsStatedBy(condition, whole.Head, timeColumns)).ToList();
        var filter = new RowFilter(whole.Head, query.Where.Except(onTime));
        var rows = whole.Where(filter.Keeps);
        if (hasTimesInHeader)
            rows = Turn(rows, filter, request);

        var times = hasTimesInHeader
            ? TimeReader.Of(rows, [rows.Head.RequireColumn(TurnedTable.TimeHeading)], request.Origin)
            : TimeReader.Of(whole, timeColumns, request.Origin);
        var valueColumns = ColumnsOfValues(rows.Head, request);
        var period = Period.Of(onTime, times);
        var baselineColumns = request.NeedsRowBefore ? valueColumns : [];
        var table = filter.Load(PeriodFilter.Apply(rows, period, times, baselineColumns));

        bool HasValue(TableRow row) =>
            query.CountName is not null || valueColumns.Exists(column => !TableRow.IsMissing(row[column]));

        var skipped = new SkippedRows(file);
        var datedRows = DatedRows.Of(table, times, HasValue, skipped);
        var dated = new DatedTable(table, datedRows, times, period, request, skipped);
        dated.CheckPeriodHasRows(onTime);
        return dated;
    }

    /// <summary>Whether a time lies in the period, and not before the model's start.</summary>
    public bool IsInUse(double time) => Period.Contains(time) && time >= Request.Start;

    public string Describe(double time) => RunSettings.DescribeTime(Request.Origin, time);

    private static TableFile OpenSheet(string path, TableQuery query, SeriesRequest request, Action<Diagnostic> warn)
    {
        var headings = request.Headings();
        var hasValues = SheetChooser.HasColumn(headings);
        var hasNamedColumns = SheetChooser.HasColumn(NamedColumns(query));
        return SheetChooser.Open(
            path,
            query,
            warn,
            sheet => hasValues(sheet) && hasNamedColumns(sheet),
            hasValues,
            hasNamedColumns,
            sheet => TimesInHeader.FindHeaderIndex(sheet, headings) is not null,
            sheet => sheet.FirstRows.Count(row => row.Cells.Any(DateCells.IsDate)) > 1
        );
    }

    /// <summary>The rows below the header, and their columns of times, or none if the header holds the times.</summary>
    private static (TableStream Rows, int[] TimeColumns) FindHeader(TableFile file, SeriesRequest request)
    {
        var headings = request.Headings();
        if (file.Query.CountName is null && TimesInHeader.FindHeaderIndex(file, headings) is { } index)
            return (TableStream.Below(file, index), []);

        var rows = TableStream.Below(file, HeaderFinder.FindIndex(file, [.. headings, .. NamedColumns(file.Query)]));
        SeriesColumns.CheckHasValues(rows.Head, request);
        return (rows, TimeColumns.Find(rows.Head, modelHasDates: request.Origin is not null));
    }

    private static IEnumerable<string> NamedColumns(TableQuery query) =>
        query.Where.Select(condition => condition.Column).Concat(query.Time?.Split(',') ?? []);

    private static TableStream Turn(TableStream wide, RowFilter filter, SeriesRequest request)
    {
        var turned = TurnedTable.Turn(wide, [.. request.Families.Select(family => family.Name).Distinct()]);

        // If a filter has left no row, that is the thing to report, and not that there are no times.
        if (turned.Head.Rows.Count == 0)
            filter.ReportUnmatched();
        return turned;
    }

    private static List<int> ColumnsOfValues(HeaderedTable head, SeriesRequest request)
    {
        var keys = request.Headings(maxStrata: int.MaxValue).Select(TableRow.ComparisonKey).ToHashSet();
        return [.. head.Columns.Where(column => keys.Contains(TableRow.ComparisonKey(head.Header[column])))];
    }

    private void CheckPeriodHasRows(List<Condition> onTime)
    {
        if (Rows.Exists(row => Period.Contains(row.When.Time)))
            return;

        int line = Table.Header.Line;
        if (onTime.Count == 0)
            throw File.Error(line, $"no row that is left has a time in column '{Times.Cells.Name}'", "fill them in");

        double[] allTimes = [.. Times.Cells.Distinct().Select(text => Times.TryRead(text)?.Time).OfType<double>()];
        throw File.Error(
            line,
            $"no row has '{onTime[0].Value}' in column '{onTime[0].Column}'",
            allTimes.Length == 0
                ? "check the column of times"
                : $"the table runs from {Describe(allTimes.Min())} to {Describe(allTimes.Max())}"
        );
    }
}
