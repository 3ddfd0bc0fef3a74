using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>Finds the column that holds the labels of a dimension.</summary>
internal static class LabelColumns
{
    /// <summary>
    /// For a dimension age = [child, adult], the column headed "age", or else the one with most cells that say "child"
    /// or "adult". It is null if there is neither.
    /// </summary>
    public static int? FindByNameOrLabels(HeaderedTable table, Dimension dimension, List<int> candidates)
    {
        if (table.FindColumn(dimension.Name) is { } namedColumn && candidates.Contains(namedColumn))
            return namedColumn;
        if (candidates.Count == 0 || dimension.Labels is null)
            return null;

        int bestColumn = candidates.MaxBy(column => CountLabels(table, column, dimension));
        return CountLabels(table, bestColumn, dimension) > 0 ? bestColumn : null;
    }

    /// <summary>The same for a table with a row for each stratum, whose labels may also be taken in order.</summary>
    public static int? FindInList(HeaderedTable table, Dimension dimension, List<int> candidates)
    {
        if (FindByNameOrLabels(table, dimension, candidates) is { } column)
            return column;

        var fitting = dimension.Labels is null
            ? candidates.FindAll(each => HoldsAllNumbers(table, each, dimension))
            : candidates.FindAll(each => table.Rows.TrueForAll(row => NumberCells.IsText(row[each])));
        if (dimension.Labels is not null || fitting.Count <= 1 || table.Rows.Count == dimension.Count)
            return fitting.Count > 0 ? fitting[0] : null;

        // Sexes and ages may both run from 0 to 2. The column that the user has cut to that range is the one meant.
        bool IsCut(int each) => table.Query.Where.Any(condition => table.FindColumn(condition.Column) == each);
        return fitting.FindAll(IsCut) is [var only] ? only : null;
    }

    public static int CountLabels(HeaderedTable table, int column, Dimension dimension)
    {
        var keys = LabelMatcher.KeysOf(dimension);
        return table.Rows.Count(row => keys.Contains(TableRow.ComparisonKey(row[column])));
    }

    /// <summary>
    /// In a plain list only the first column can number the strata, since a later one may hold ranks. A table that
    /// needs a filter or a sum is a long one, with labels in several columns.
    /// </summary>
    private static bool HoldsAllNumbers(HeaderedTable table, int column, Dimension dimension)
    {
        bool isLong = table.Query.Where.Count > 0 || table.Query.AddsUp;
        bool mayBeLabels = isLong || column == 0;
        var keys = table.Rows.Select(row => TableRow.ComparisonKey(row[column]));
        return mayBeLabels && LabelMatcher.KeysOf(dimension).SetEquals(keys);
    }
}
