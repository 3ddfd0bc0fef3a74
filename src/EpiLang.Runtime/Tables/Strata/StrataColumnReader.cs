using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>
/// Reads the labels of a dimension, or a value for each stratum, from a column. Values come back in the order of a
/// family's elements, with the last index running fastest, whatever their order in the table.
/// </summary>
internal sealed class StrataColumnReader(HeaderedTable table, string name)
{
    private readonly LabelMatcher matcher = new(table.File);
    private readonly int column = table.RequireColumn(name);

    private TableFile File => table.File;

    public static string DescribeShape(IReadOnlyList<Dimension> dimensions)
    {
        if (dimensions.Count == 0)
            return "a single value";
        return $"[{string.Join(", ", dimensions.Select(dimension => dimension.Name))}]";
    }

    public static void CheckNoneMissing(TableFile file, List<TableRow> rows, double[] numbers, string columnName)
    {
        int firstMissing = Array.FindIndex(numbers, double.IsNaN);
        if (firstMissing >= 0)
        {
            throw file.Error(
                rows[firstMissing].Line,
                $"column {columnName} has no value in this row",
                "every stratum needs a number; write 0 if that is meant"
            );
        }
    }

    /// <summary>The different texts of the column, in the order in which they first appear.</summary>
    public string[] ReadLabels()
    {
        var rows = table.Rows[^1][column].Length == 0 && EndsWithUnlabelledRow() ? WithoutLastRow().Rows : table.Rows;
        if (rows.Find(row => row[column].Length == 0) is { } blank)
            throw File.Error(blank.Line, $"this row has no label in column '{name}'", "fill it in, or remove the row");

        return [.. rows.Select(row => row[column]).DistinctBy(TableRow.ComparisonKey)];
    }

    /// <summary>
    /// Reads a row for each stratum, or adds several. Several dimensions each need a column of labels.
    /// </summary>
    public double[] ReadValues(IReadOnlyList<Dimension> dimensions)
    {
        var listed = WithoutLastRowOfTotals(dimensions);
        int?[] labelColumns = FindLabelColumns(listed, dimensions);
        if (!table.Query.AddsUp)
            CheckRowCount(listed, dimensions, labelColumns);

        double[] numbers = listed.Numbers(column);
        CheckNoneMissing(File, listed.Rows, numbers, $"'{name}'");

        int[] elementOfRow = MatchRowsToElements(listed.Rows, dimensions, labelColumns);
        List<Addend>[] sums = [.. Enumerable.Range(0, Dimension.SizeOf(dimensions)).Select(_ => new List<Addend>())];
        for (int row = 0; row < numbers.Length; row++)
            sums[elementOfRow[row]].Add(new Addend(listed.Rows[row], numbers[row]));

        CheckEachElementHasItsRows(sums, dimensions);
        DoubleCounting.Check(listed, column, sums);
        return Array.ConvertAll(sums, addends => addends.Sum(addend => addend.Value));
    }

    private HeaderedTable WithoutLastRowOfTotals(IReadOnlyList<Dimension> dimensions)
    {
        bool hasRowToSpare = table.Rows.Count == Dimension.SizeOf(dimensions) + 1 || table.Query.AddsUp;
        bool isTotal = EndsWithUnlabelledRow() || table.Rows[^1].Cells.Any(cell => IsLabelOfTotal(cell, dimensions));

        // Where a single value is wanted and there are two rows, the total may be the one.
        bool isOneOfTwo = dimensions.Count == 0 && !table.Query.AddsUp;
        return hasRowToSpare && isTotal && !isOneOfTwo && table.Rows.Count > 1 ? WithoutLastRow() : table;
    }

    /// <summary>A spreadsheet's total often stands under its column, with nothing beside it.</summary>
    private bool EndsWithUnlabelledRow() =>
        table.Rows is [.., var above, var last]
        && above.Cells.Any(NumberCells.IsText)
        && !last.Cells.Any(NumberCells.IsText)
        && last.FilledCount < above.FilledCount;

    private bool IsLabelOfTotal(string cell, IReadOnlyList<Dimension> dimensions) =>
        Vocabulary.NamesTotal(cell)
        && table.Rows.Count(row => row.Cells.Contains(cell)) == 1
        && !dimensions.Any(dimension => LabelMatcher.KeysOf(dimension).Contains(TableRow.ComparisonKey(cell)));

    private HeaderedTable WithoutLastRow()
    {
        const string remedy = "if it is not a total, give it its labels; otherwise nothing need be done";
        File.WarnAt(table.Rows[^1].Line, "skipped the last row, which seems to hold totals", remedy);
        return table with { Rows = table.Rows[..^1] };
    }

    private int?[] FindLabelColumns(HeaderedTable listed, IReadOnlyList<Dimension> dimensions)
    {
        var unused = listed.Columns.Where(each => each != column).ToList();
        var labelColumns = new int?[dimensions.Count];
        for (int axis = 0; axis < labelColumns.Length; axis++)
        {
            labelColumns[axis] = LabelColumns.FindInList(listed, dimensions[axis], unused);
            unused.RemoveAll(each => each == labelColumns[axis]);
        }
        return labelColumns;
    }

    private void CheckRowCount(HeaderedTable listed, IReadOnlyList<Dimension> dimensions, int?[] labelColumns)
    {
        int elementCount = Dimension.SizeOf(dimensions);
        if (listed.Rows.Count == elementCount)
            return;

        int[] known = [.. labelColumns.OfType<int>()];
        var rivals = listed.Rows.FindAll(row => known.All(each => row[each] == listed.Rows[0][each]));

        // A column of numbers may hold a dimension's by chance, so advice rests only on names and labels.
        bool areLabelsSure = dimensions.All(each =>
            each.Labels is not null || listed.FindColumn(each.Name) is not null
        );
        bool areRivalsKnown = areLabelsSure && known.Length == dimensions.Count && rivals.Count > 1;
        string remedy = "give one row for each stratum, and no row of totals";
        if (areRivalsKnown && FilterAdvice.ToKeepFirstOf(listed, rivals, [column, .. known]) is { } keepOne)
            remedy = $"keep one row for each stratum, as with {keepOne}; or add the rows, with {table.Query.SpellSum}";
        else if (listed.Rows.Count > elementCount)
            remedy += $"; to keep only some rows, add {table.Query.Spell("where", "COLUMN=VALUE")}";

        throw File.Error(
            listed.Header.Line,
            $"column '{name}' has {Wording.Count(listed.Rows.Count, "row")}, "
                + $"but {DescribeShape(dimensions)} needs {elementCount}",
            remedy
        );
    }

    /// <summary>For each row, the element of the family that its labels name.</summary>
    private int[] MatchRowsToElements(List<TableRow> rows, IReadOnlyList<Dimension> dimensions, int?[] labelColumns)
    {
        bool isOneRowEach = dimensions.Count == 1 && rows.Count == dimensions[0].Count;
        var elementOfRow = new int[rows.Count];
        foreach (var (dimension, labelColumn) in dimensions.Zip(labelColumns))
        {
            int[] positions = MatchLabelColumn(rows, labelColumn, dimension, isOneRowEach);
            for (int row = 0; row < elementOfRow.Length; row++)
                elementOfRow[row] = elementOfRow[row] * dimension.Count + positions[row];
        }
        return elementOfRow;
    }

    private int[] MatchLabelColumn(List<TableRow> rows, int? labelColumn, Dimension dimension, bool isOneRowEach)
    {
        if (labelColumn is { } position)
        {
            var labels = LabelMatcher.LabelsInColumn(rows, position);
            return isOneRowEach
                ? matcher.MatchEachOnce(dimension, labels)
                : matcher.MatchWithRepeats(dimension, labels);
        }

        if (isOneRowEach)
            return LabelMatcher.InOrder(rows.Count);

        throw File.Error(
            table.Header.Line,
            $"no column holds the labels of '{dimension.Name}'",
            $"give that column and the dimension the same name, or read a matrix by leaving out the column's name"
        );
    }

    private void CheckEachElementHasItsRows(List<Addend>[] sums, IReadOnlyList<Dimension> dimensions)
    {
        if (!table.Query.AddsUp && Array.Find(sums, addends => addends.Count > 1) is [_, var repeat, ..])
        {
            throw File.Error(
                repeat.Row.Line,
                "this row repeats the labels of an earlier one",
                "give each stratum one row"
            );
        }

        int withoutRow = Array.FindIndex(sums, addends => addends.Count == 0);
        if (withoutRow >= 0)
        {
            string element = new Family(name, dimensions, Offset: 0).NameAt(withoutRow);
            throw File.Error(
                table.Header.Line,
                $"no row holds '{element}'",
                "every stratum needs a number; write 0 if that is meant"
            );
        }
    }
}
