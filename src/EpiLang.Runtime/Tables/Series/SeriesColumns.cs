using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Strata;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>
/// Finds a family in a table. A wide table has a column for each stratum, such as cases[child]. A long table has one
/// column of values, and a column of labels for each dimension.
/// </summary>
internal static class SeriesColumns
{
    /// <summary>For each stratum its column, if it has one. The whole is null if the table is not wide.</summary>
    public static int?[]? Wide(HeaderedTable table, Family family)
    {
        if (family.Dimensions.Count == 0)
            return null;

        var strata = Enumerable.Range(0, family.Size);
        int?[] columns = [.. strata.Select(stratum => table.FindColumn(family.NameAt(stratum)))];
        return Array.Exists(columns, column => column is not null) ? columns : null;
    }

    /// <summary>For each dimension, its column of labels in a long table, if it has one.</summary>
    public static int?[] Labels(DatedTable dated, Family family)
    {
        var table = dated.Table;
        var unused = table.Columns.Except(dated.Times.Cells.Columns).ToList();
        int? valueColumn = table.FindColumn(family.Name);
        unused.RemoveAll(column => column == valueColumn);

        var columns = new int?[family.Dimensions.Count];
        for (int axis = 0; axis < columns.Length; axis++)
        {
            columns[axis] = LabelColumns.FindByNameOrLabels(table, family.Dimensions[axis], unused);
            unused.RemoveAll(column => column == columns[axis]);
        }
        return columns;
    }

    /// <summary>
    /// Which of a family's dimensions the table splits it by, as positions among them. Along the others, one series
    /// serves every stratum.
    /// </summary>
    public static int[] AxesIn(DatedTable dated, Family family)
    {
        if (AxesOfWide(dated.Table, family) is { } wideAxes)
            return wideAxes;

        int?[] labels = Labels(dated, family);
        return
        [
            .. Enumerable
                .Range(0, labels.Length)
                .Where(axis => labels[axis] is { } column && Splits(dated.Table, column, family.Dimensions[axis])),
        ];
    }

    /// <summary>Refuses a table that lacks a quantity before its rows are read, and says what would read it.</summary>
    public static void CheckHasValues(HeaderedTable head, SeriesRequest request)
    {
        var query = head.Query;
        if (query.CountName is { } name && !request.Families.Any(family => IsCounted(family, query)))
        {
            string problem = $"--count names '{name}', which the model does not observe";
            throw InputErrors.BadOption(problem, $"write {query.Spell("count", request.Families[0].Name)}");
        }

        foreach (var family in request.Families.Where(family => !IsCounted(family, query)))
        {
            if (AxesOfWide(head, family) is null && head.FindColumn(family.Name) is null)
                throw head.NoSuchColumn(family.Name, AdviseCounting(head, family));
        }
    }

    public static bool IsCounted(Family family, TableQuery query) =>
        query.CountName is { } name && TableRow.ComparisonKey(name) == TableRow.ComparisonKey(family.Name);

    /// <summary>
    /// A column splits nothing if it says "all ages" in every row, or if the user has kept one of its labels.
    /// </summary>
    private static bool Splits(HeaderedTable table, int column, Dimension dimension)
    {
        if (table.Rows.Exists(row => row[column] != table.Rows[0][column]))
            return true;

        bool isFiltered = table.Query.Where.Any(condition => table.FindColumn(condition.Column) == column);
        return !isFiltered && LabelColumns.CountLabels(table, column, dimension) > 0;
    }

    private static int[]? AxesOfWide(HeaderedTable table, Family family) =>
        SeriesRequest.WaysToSplit(family).Find(axes => Wide(table, family.Along(axes)) is not null);

    /// <summary>Rows look like cases if their dates repeat, or if each has several.</summary>
    private static string? AdviseCounting(HeaderedTable head, Family family)
    {
        var query = head.Query;
        var dateColumns = head.Columns.Where(column => head.ValuesIn(column).Take(2).Any(DateCells.IsDate)).ToList();
        if (query.IsInModel || query.CountName is not null || dateColumns.Count == 0)
            return null;

        var dates = head.ValuesIn(dateColumns[0]);
        if (dates.Distinct().Count() == dates.Count && dateColumns.Count == 1)
            return null;

        string count = query.Spell("count", family.Name);
        bool needsTime = dateColumns.Count > 1 && query.Time is null;
        string options = needsTime ? query.Together(count, query.Spell("time", head.Header[dateColumns[0]])) : count;
        return $"if each row is one case, count them with {options}";
    }
}
