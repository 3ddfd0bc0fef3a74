using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>
/// Reads the data on one observed quantity. A wide table has a column for each stratum, such as cases[child]. A long
/// table has one column of values, and a column of labels for each dimension.
/// </summary>
internal sealed class SeriesReader
{
    /// <summary>Enough digits to show that a count is not quite whole.</summary>
    private const int CountDigits = 12;

    private readonly DataSet data;
    private readonly Family family;
    private readonly Likelihood likelihood;
    private readonly List<Diagnostic> warnings;

    private SeriesReader(DataSet data, Family family, Likelihood likelihood, List<Diagnostic> warnings)
    {
        this.data = data;
        this.family = family;
        this.likelihood = likelihood;
        this.warnings = warnings;
    }

    private HeaderedTable Table => data.Table;

    private string StartText => data.Settings.DescribeTime(data.Settings.From);

    /// <summary>For each stratum of the family, its data in order of time. Some strata may have none.</summary>
    public static List<DataPoint>[] Read(DataSet data, Family family, Likelihood likelihood, List<Diagnostic> warnings)
    {
        var strata = new List<DataPoint>[family.Size];
        for (int stratum = 0; stratum < strata.Length; stratum++)
            strata[stratum] = [];

        var reader = new SeriesReader(data, family, likelihood, warnings);
        if (!reader.TryReadWide(strata))
            reader.ReadLong(strata);
        reader.CheckHasData(strata);

        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            strata[stratum].Sort(CompareByTimeThenLine);
            reader.CheckNoTimeRepeats(stratum, strata[stratum]);
        }
        return strata;
    }

    /// <summary>Returns false if no stratum has a column of its own.</summary>
    private bool TryReadWide(List<DataPoint>[] strata)
    {
        if (family.Dimensions.Count == 0)
            return false;

        var columns = new List<StratumColumn>();
        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            if (Table.FindColumn(family.NameAt(stratum)) is { } position)
                columns.Add(new StratumColumn(position, strata[stratum]));
        }

        foreach (var column in columns)
            ReadColumn(column.Position, _ => column.Series);
        return columns.Count > 0;
    }

    private void ReadLong(List<DataPoint>[] strata)
    {
        int valueColumn = Table.RequireColumn(family.Name);
        var labelColumns = family.Dimensions.Select(FindLabelColumn).ToList();
        ReadColumn(valueColumn, row => strata[StratumOf(row, labelColumns)]);
    }

    private LabelColumn FindLabelColumn(Dimension dimension)
    {
        string[] keys = [.. dimension.AllLabels.Select(TableRow.ComparisonKey)];
        return new LabelColumn(Table.RequireColumn(dimension.Name), dimension, keys);
    }

    /// <summary>The position in the family, in row-major order, of the stratum that the row's labels name.</summary>
    private int StratumOf(TableRow row, List<LabelColumn> labelColumns)
    {
        int stratum = 0;
        foreach (var column in labelColumns)
        {
            int label = Array.IndexOf(column.ComparisonKeys, TableRow.ComparisonKey(row[column.Position]));
            if (label < 0)
                throw UnknownLabel(row, column);
            stratum = stratum * column.Dimension.Count + label;
        }
        return stratum;
    }

    /// <summary>Adds each value of a column to the series that its row belongs to.</summary>
    private void ReadColumn(int column, Func<TableRow, List<DataPoint>> seriesOf)
    {
        var filled = data.WithValuesIn(column);
        var rows = filled.Table.Rows;
        if (rows.Count == 0)
            return;

        double[] times = filled.ReadTimes();
        double[] values = filled.Table.Numbers(column);
        int countBeforeStart = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            if (times[row] < data.Settings.From)
            {
                countBeforeStart++;
                continue;
            }

            var datum = new DataPoint(times[row], values[row], rows[row].Line);
            if (likelihood.IsForCounts)
                CheckIsCount(datum, column);
            seriesOf(rows[row]).Add(datum);
        }

        if (countBeforeStart > 0)
            WarnOfValuesBeforeStart(countBeforeStart, column);
    }

    private void CheckIsCount(DataPoint datum, int column)
    {
        if (datum.Value >= 0 && double.IsInteger(datum.Value))
            return;

        string value = Wording.Number(datum.Value, CountDigits);
        string fault = datum.Value < 0 ? "negative" : "fractional";
        throw Table.File.Error(
            datum.Line,
            $"'{Table.Header[column]}' is {value} at {data.Settings.DescribeTime(datum.Time)}, "
                + $"and a count for {likelihood.Name} cannot be {fault}",
            "correct the cell or leave it empty; for data that are not counts, observe them with normal or lognormal"
        );
    }

    private void WarnOfValuesBeforeStart(int count, int column)
    {
        string values = $"{Wording.Count(count, "value")} of '{Table.Header[column]}'";
        string problem = $"{values} before the model's start, {StartText}, will not be used";
        warnings.Add(data.Warning(problem, "start the model earlier to use them"));
    }

    private void CheckHasData(List<DataPoint>[] strata)
    {
        if (Array.Exists(strata, series => series.Count > 0))
            return;

        throw Table.File.Error(
            Table.Header.Line,
            $"column '{family.Name}' has no value from the model's start, {StartText}, on",
            "check the column, the --where filters and the model's start"
        );
    }

    private static int CompareByTimeThenLine(DataPoint a, DataPoint b) =>
        a.Time == b.Time ? a.Line.CompareTo(b.Line) : a.Time.CompareTo(b.Time);

    private void CheckNoTimeRepeats(int stratum, List<DataPoint> series)
    {
        for (int k = 1; k < series.Count; k++)
        {
            if (series[k - 1].Time == series[k].Time)
                throw RepeatedTime(family.NameAt(stratum), series[k - 1], series[k]);
        }
    }

    private EpiLangException RepeatedTime(string name, DataPoint first, DataPoint second)
    {
        var firstRow = Table.Rows.First(row => row.Line == first.Line);
        var secondRow = Table.Rows.First(row => row.Line == second.Line);
        string remedy = FindDistinguishingColumn(firstRow, secondRow, name) is { } column
            ? $"keep one series, as with --where {Table.Header[column]}={firstRow[column]}"
            : "keep one row for each time";

        string time = data.Settings.DescribeTime(second.Time);
        string problem = $"'{name}' has a second value at {time}; the first is on line {first.Line}";
        return Table.File.Error(second.Line, problem, remedy);
    }

    /// <summary>Of the columns in which two rows differ, that with fewest values likely names the series.</summary>
    private int? FindDistinguishingColumn(TableRow first, TableRow second, string valueName)
    {
        int? best = null;
        int fewestValues = int.MaxValue;
        foreach (int column in Table.Columns)
        {
            string heading = Table.Header[column];
            bool isValueColumn = TableRow.ComparisonKey(heading) == TableRow.ComparisonKey(valueName);
            bool couldNameSeries = column != data.TimeColumn && !isValueColumn && heading.Length > 0;
            if (!couldNameSeries || first[column] == second[column])
                continue;

            int valueCount = Table.Rows.Select(row => row[column]).Distinct().Count();
            if (valueCount < fewestValues)
            {
                best = column;
                fewestValues = valueCount;
            }
        }
        return best;
    }

    private EpiLangException UnknownLabel(TableRow row, LabelColumn column) =>
        Table.File.Error(
            row.Line,
            $"'{row[column.Position]}' is not a label of '{column.Dimension.Name}'",
            $"its labels are {Wording.List(column.Dimension.AllLabels)}; "
                + $"keep only those, with --where {Table.Header[column.Position]}=A,B"
        );

    private sealed record StratumColumn(int Position, List<DataPoint> Series);

    private sealed record LabelColumn(int Position, Dimension Dimension, string[] ComparisonKeys);
}
