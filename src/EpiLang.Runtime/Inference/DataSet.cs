using System.Globalization;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Inference;

/// <summary>A table of surveillance data: the rows that were asked for, with their times.</summary>
internal sealed class DataSet
{
    private const string DatesRemedy = "say which with --dates day-first or --dates month-first";

    private readonly HeaderedTable table;
    private readonly RunSettings settings;
    private readonly int timeColumn;
    private readonly DateOrder? order;

    public DataSet(
        string path,
        IReadOnlyList<Family> wanted,
        IEnumerable<KeyValuePair<string, string>> filters,
        string? time,
        DateOrder? order,
        RunSettings settings
    )
    {
        (this.settings, this.order) = (settings, order);
        string[] names =
        [
            .. wanted.SelectMany(family =>
                Enumerable.Range(0, Math.Min(family.Size, 100)).Select(family.NameAt).Prepend(family.Name)
            ),
        ];
        table = HeaderedTable.Of(
            TableFile.Open(path, time ?? (wanted[0].Dimensions.Count == 0 ? names[0] : null)),
            names
        );
        timeColumn = time is null
            ? table.FindTimeColumn(settings.Origin is not null, "name it with --time COLUMN")
            : table.RequireColumn(time);
        // Whether dates put the day first is settled by all of them, not only by the rows that are kept.
        this.order ??= table.InferDateOrder(timeColumn);
        foreach (var (name, value) in filters)
        {
            int column = table.RequireColumn(name);
            var kept =
                column == timeColumn && value.Split("..") is [var first, var last]
                    ? During(first, last)
                    : Matching(column, [value]);
            if (kept.Rows.Count == 0)
                kept = Matching(column, value.Split(','));
            table =
                kept.Rows.Count > 0
                    ? kept
                    : throw table.File.Error(
                        table.Header.Line,
                        $"no row has '{value}' in column '{name}'",
                        $"it holds {Wording.List(table.Rows.Select(row => row[column]).Distinct())}"
                    );
        }
    }

    public string TimeName => table.Header[timeColumn];

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The most common gap between times, or a shorter one that divides it and is common too: so missing weeks do not count.</summary>
    public static double? UsualSpacing(IEnumerable<double> times)
    {
        double[] sorted = [.. times.Distinct().Order()];
        var gaps = sorted
            .Zip(sorted.Skip(1), (a, b) => b - a)
            .GroupBy(gap => (float)gap)
            .OrderBy(same => same.Key)
            .ToList();
        return gaps.MaxBy(same => same.Count()) is { } commonest
            ? gaps.First(same =>
                    same == commonest
                    || (
                        4 * same.Count() > sorted.Length - 1
                        && Math.Abs(Math.IEEERemainder(commonest.Key / same.Key, 1)) < 1e-5
                    )
                )
                .First()
            : null;
    }

    /// <summary>The window of an incidence that names none. It warns where the data leave a doubt.</summary>
    public double Window(string name, List<DataPoint>[] strata)
    {
        double window = UsualSpacing(strata.SelectMany(data => data).Select(datum => datum.Time)) ?? settings.Every;
        // Rows marked NA show the spacing too, unless they far outnumber the values, as with weekly reports in a daily file.
        if (
            table.FindColumn(name) is { } column
            && table.WhereRows(row => row[column].Length > 0 && !TableRow.IsMissing(row[timeColumn])) is var written
        )
            window =
                UsualSpacing(written.ReadTimes(timeColumn, settings.Origin, order, DatesRemedy)) is { } rows
                && 3 * rows >= window
                    ? rows
                    : window;
        bool IsUneven(List<DataPoint> data) =>
            data.Count > 1
            && 4 * data.Zip(data.Skip(1)).Count(pair => (float)(pair.Second.Time - pair.First.Time) != (float)window)
                > data.Count;
        if (Array.Exists(strata, IsUneven))
            Warnings.Add(
                InputErrors.TableWarning(
                    new Place(table.File.Path),
                    $"the values of '{name}' are unevenly spaced; each is taken as the incidence over {Wording.Number(window)}",
                    "say what each covers, as in incidence(infection, 7)"
                )
            );
        return window;
    }

    /// <summary>For each stratum of the family, its data in order of time.</summary>
    public List<DataPoint>[] Read(Family family, Likelihood likelihood)
    {
        var strata = Enumerable.Range(0, family.Size).Select(_ => new List<DataPoint>()).ToArray();
        int?[] wide =
            family.Dimensions.Count == 0
                ? []
                : [.. Enumerable.Range(0, family.Size).Select(element => table.FindColumn(family.NameAt(element)))];
        if (Array.Exists(wide, column => column is not null))
        {
            foreach (var (element, column) in wide.Index().Where(each => each.Item is not null))
                Take(column ?? 0, likelihood, _ => strata[element]);
        }
        else
        {
            int column = table.RequireColumn(family.Name);
            int[] labels = [.. family.Dimensions.Select(dimension => table.RequireColumn(dimension.Name))];
            string[][] keys =
            [
                .. family.Dimensions.Select(dimension => dimension.AllLabels.Select(TableRow.ComparisonKey).ToArray()),
            ];
            Take(column, likelihood, row =>
                strata[
                    family
                        .Dimensions.Index()
                        .Aggregate(0, (element, axis) =>
                            element * axis.Item.Count + PositionOf(axis.Item, keys[axis.Index], row, labels[axis.Index])
                        )
                ]
            );
        }
        if (Array.TrueForAll(strata, data => data.Count == 0))
            throw table.File.Error(
                table.Header.Line,
                $"column '{family.Name}' has no value from the model's start, {settings.DescribeTime(settings.From)}, on",
                "check the column, the --where filters and the model's start"
            );
        foreach (var (element, data) in strata.Index())
        {
            data.Sort((a, b) => (a.Time, a.Line).CompareTo((b.Time, b.Line)));
            foreach (var (earlier, later) in data.Zip(data.Skip(1)).Where(pair => pair.First.Time == pair.Second.Time))
                throw Repeated(family.NameAt(element), earlier, later);
        }
        return strata;
    }

    private HeaderedTable Matching(int column, string[] values) =>
        table.WhereRows(row =>
            values.Any(value => TableRow.ComparisonKey(row[column]) == TableRow.ComparisonKey(value))
        )
            is { Rows.Count: > 0 } same
            ? same
            : table.WhereRows(row =>
                values.Any(value =>
                    NumberCells.Parse(value, '.') is { } number && NumberCells.Parse(row[column], '.') == number
                )
            );

    private HeaderedTable During(string first, string last)
    {
        double Time(string text, double open) =>
            text.Length == 0 ? open
            : settings.Origin is { } origin
            && DateOnly.TryParseExact(
                text,
                "yyyy-MM-dd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var date
            )
                ? date.DayNumber - origin.DayNumber
            : NumberCells.Parse(text, '.')
                ?? throw InputErrors.BadOption(
                    $"'{text}' in --where is not a time of this model",
                    "write a period as 0..30, or in a dated model as 2020-03-01..2020-04-30"
                );
        var (from, to) = (Time(first, double.NegativeInfinity), Time(last, double.PositiveInfinity));
        var timed = table.WhereRows(row => !TableRow.IsMissing(row[timeColumn]));
        var lines = timed
            .Rows.Zip(timed.ReadTimes(timeColumn, settings.Origin, order, DatesRemedy))
            .Where(each => each.Second >= from && each.Second <= to)
            .Select(each => each.First.Line)
            .ToHashSet();
        return table.WhereRows(row => lines.Contains(row.Line));
    }

    private int PositionOf(Dimension dimension, string[] keys, TableRow row, int column) =>
        Array.IndexOf(keys, TableRow.ComparisonKey(row[column])) is >= 0 and var position
            ? position
            : throw table.File.Error(
                row.Line,
                $"'{row[column]}' is not a label of '{dimension.Name}'",
                $"its labels are {Wording.List(dimension.AllLabels)}; keep only those, with --where {table.Header[column]}=A,B"
            );

    private void Take(int column, Likelihood likelihood, Func<TableRow, List<DataPoint>> stratum)
    {
        var filled = table.WhereRows(row => !TableRow.IsMissing(row[column]));
        if (filled.Rows.Count == 0)
            return;
        var (times, values, name) = (
            filled.ReadTimes(timeColumn, settings.Origin, order, DatesRemedy),
            filled.Numbers(column),
            table.Header[column]
        );
        for (int r = 0; r < times.Length; r++)
        {
            if (times[r] < settings.From)
                continue;
            if (likelihood.Counts && (values[r] < 0 || !double.IsInteger(values[r])))
            {
                throw table.File.Error(
                    filled.Rows[r].Line,
                    $"'{name}' is {Wording.Number(values[r], 12)} at {settings.DescribeTime(times[r])}, and a count for {likelihood.Name} cannot be {(values[r] < 0 ? "negative" : "fractional")}",
                    "correct the cell or leave it empty; for data that are not counts, observe them with normal or lognormal"
                );
            }
            stratum(filled.Rows[r]).Add(new(times[r], values[r], filled.Rows[r].Line));
        }
        if (times.Count(t => t < settings.From) is > 0 and var early)
            Warnings.Add(
                InputErrors.TableWarning(
                    new Place(table.File.Path),
                    $"{Wording.Count(early, "value")} of '{name}' before the model's start, {settings.DescribeTime(settings.From)}, will not be used",
                    "start the model earlier to use them"
                )
            );
    }

    private EpiLangException Repeated(string name, DataPoint earlier, DataPoint later)
    {
        var (first, second) = (
            table.Rows.First(row => row.Line == earlier.Line),
            table.Rows.First(row => row.Line == later.Line)
        );
        // The column that tells the two rows apart is the one of those that differ with the fewest values.
        int? telling = Enumerable
            .Range(0, table.Header.Cells.Length)
            .Where(c =>
                c != timeColumn
                && first[c] != second[c]
                && TableRow.ComparisonKey(table.Header[c]) != TableRow.ComparisonKey(name)
                && table.Header[c].Length > 0
            )
            .OrderBy(c => table.Rows.Select(row => row[c]).Distinct().Count())
            .Cast<int?>()
            .FirstOrDefault();
        return table.File.Error(
            later.Line,
            $"'{name}' has a second value at {settings.DescribeTime(later.Time)}; the first is on line {earlier.Line}",
            telling is { } column
                ? $"keep one series, as with --where {table.Header[column]}={first[column]}"
                : "keep one row for each time"
        );
    }
}
