using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>
/// Reads the labels of a dimension, or a value for each stratum, from a table. Values come back in the order of a
/// family's elements, with the last index running fastest, whatever their order in the table.
/// </summary>
internal sealed class StrataTables(TableFile file, Action<Diagnostic> warn)
{
    private readonly LabelMatcher matcher = new(file, warn);

    /// <summary>The different texts of a column, in the order in which they first appear.</summary>
    public string[] ReadLabels(string name)
    {
        var table = HeaderedTable.Of(file, [name]);
        int column = table.RequireColumn(name);
        if (table.Rows.Find(row => row[column].Length == 0) is { } blank)
            throw file.Error(blank.Line, $"this row has no label in column '{name}'", "fill it in, or remove the row");

        return [.. table.Rows.Select(row => row[column]).DistinctBy(TableRow.ComparisonKey)];
    }

    /// <summary>Reads a column with a row for each stratum. Several dimensions each need a column of labels.</summary>
    public double[] ReadColumn(string name, IReadOnlyList<Dimension> dimensions)
    {
        var table = HeaderedTable.Of(file, [name]);
        int valueColumn = table.RequireColumn(name);
        CheckRowCount(table, name, dimensions);

        double[] numbers = table.Numbers(valueColumn);
        CheckNoneMissing(table.Rows, numbers, $"'{name}'");

        int[] elementOfRow = MatchRowsToElements(table, valueColumn, dimensions);
        CheckNoElementRepeated(table, elementOfRow);

        var values = new double[numbers.Length];
        for (int row = 0; row < numbers.Length; row++)
            values[elementOfRow[row]] = numbers[row];
        return values;
    }

    /// <summary>
    /// Reads a whole table, with or without labels above and beside it. One dimension takes a single row or column.
    /// </summary>
    public double[] ReadMatrix(IReadOnlyList<Dimension> dimensions)
    {
        var layout = MatrixLayout.Detect(file, dimensions);
        CheckMatrixSize(layout, dimensions);

        int[] rowPositions = MatchRowLabels(layout);
        int[] columnPositions = MatchColumnLabels(layout);
        CheckOrderIsClear(layout, rowPositions, columnPositions);
        WarnOfUnexplainedColumns(layout, dimensions);

        int columnCount = layout.ColumnDimension.Count;
        var values = new double[layout.RowDimension.Count * columnCount];
        for (int column = 0; column < columnCount; column++)
        {
            double[] numbers = ReadMatrixColumn(layout.Body, layout.NumberColumns[column]);
            for (int row = 0; row < numbers.Length; row++)
                values[rowPositions[row] * columnCount + columnPositions[column]] = numbers[row];
        }
        return values;
    }

    private void CheckRowCount(HeaderedTable table, string name, IReadOnlyList<Dimension> dimensions)
    {
        int elementCount = Dimension.SizeOf(dimensions);
        if (table.Rows.Count != elementCount)
        {
            throw file.Error(
                table.Header.Line,
                $"column '{name}' has {Wording.Count(table.Rows.Count, "row")}, "
                    + $"but {DescribeShape(dimensions)} needs {elementCount}",
                "give one row for each stratum, and no row of totals"
            );
        }
    }

    private void CheckNoneMissing(List<TableRow> rows, double[] numbers, string columnName)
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

    /// <summary>For each row, the element of the family that its labels name.</summary>
    private int[] MatchRowsToElements(HeaderedTable table, int valueColumn, IReadOnlyList<Dimension> dimensions)
    {
        var elementOfRow = new int[table.Rows.Count];
        var unusedColumns = table.Columns.Where(column => column != valueColumn).ToList();
        foreach (var dimension in dimensions)
        {
            int? labelColumn = FindLabelColumn(table, dimension, unusedColumns);
            if (labelColumn is not null)
                unusedColumns.Remove(labelColumn.Value);

            int[] positions = MatchLabelColumn(table, labelColumn, dimension, isOnlyDimension: dimensions.Count == 1);
            for (int row = 0; row < elementOfRow.Length; row++)
                elementOfRow[row] = elementOfRow[row] * dimension.Count + positions[row];
        }
        return elementOfRow;
    }

    /// <summary>
    /// For a dimension age = [child, adult], takes the column headed "age", or else the one with most cells that say
    /// "child" or "adult", or else the first that holds only text. Returns null if there is none of these.
    /// </summary>
    private static int? FindLabelColumn(HeaderedTable table, Dimension dimension, List<int> candidates)
    {
        if (table.FindColumn(dimension.Name) is { } namedColumn && candidates.Contains(namedColumn))
            return namedColumn;
        if (candidates.Count == 0)
            return null;

        var keys = LabelMatcher.KeysOf(dimension);
        if (dimension.Labels is null)
        {
            // Numbers are labels only if the first column holds them all, since any column may hold a few by chance.
            var keysInFirstColumn = table.Rows.Select(row => TableRow.ComparisonKey(row[0]));
            return candidates.Contains(0) && keys.SetEquals(keysInFirstColumn) ? 0 : null;
        }

        int CountLabels(int column) => table.Rows.Count(row => keys.Contains(TableRow.ComparisonKey(row[column])));
        int bestColumn = candidates.MaxBy(CountLabels);
        if (CountLabels(bestColumn) > 0)
            return bestColumn;

        var textColumns = candidates.FindAll(column => table.Rows.TrueForAll(row => NumberCells.IsText(row[column])));
        return textColumns.Count > 0 ? textColumns[0] : null;
    }

    private int[] MatchLabelColumn(HeaderedTable table, int? labelColumn, Dimension dimension, bool isOnlyDimension)
    {
        if (labelColumn is { } column)
        {
            var labels = LabelMatcher.LabelsInColumn(table.Rows, column);
            return isOnlyDimension
                ? matcher.MatchEachOnce(dimension, labels)
                : matcher.MatchWithRepeats(dimension, labels);
        }

        if (isOnlyDimension)
            return LabelMatcher.InOrder(table.Rows.Count);

        throw file.Error(
            table.Header.Line,
            $"no column holds the labels of '{dimension.Name}'",
            $"add a column named {dimension.Name}, or read a matrix by leaving out the column's name"
        );
    }

    private void CheckNoElementRepeated(HeaderedTable table, int[] elementOfRow)
    {
        var seen = new HashSet<int>();
        int firstRepeat = Array.FindIndex(elementOfRow, element => !seen.Add(element));
        if (firstRepeat >= 0)
        {
            throw file.Error(
                table.Rows[firstRepeat].Line,
                "this row repeats the labels of an earlier one",
                "give each stratum one row"
            );
        }
    }

    private void CheckMatrixSize(MatrixLayout layout, IReadOnlyList<Dimension> dimensions)
    {
        int rowsNeeded = layout.RowDimension.Count;
        int columnsNeeded = layout.ColumnDimension.Count;
        if (!layout.HasExpectedSize)
        {
            throw file.Error(
                layout.Body[0].Line,
                $"the table has {layout.Body.Count} x {layout.NumberColumns.Count} numbers, "
                    + $"but {DescribeShape(dimensions)} needs {rowsNeeded} x {columnsNeeded}",
                "give a row for each stratum of the first dimension and a column for each of the second, without totals"
            );
        }
    }

    private int[] MatchRowLabels(MatrixLayout layout)
    {
        var dimension = layout.RowDimension;
        if (layout.LabelColumn is not { } column || dimension == MatrixLayout.UnitDimension)
            return LabelMatcher.InOrder(dimension.Count);

        return matcher.MatchEachOnce(dimension, LabelMatcher.LabelsInColumn(layout.Body, column));
    }

    private int[] MatchColumnLabels(MatrixLayout layout)
    {
        var dimension = layout.ColumnDimension;
        if (layout.Header is not { } header || dimension == MatrixLayout.UnitDimension)
            return LabelMatcher.InOrder(dimension.Count);

        if (header.Cells.Length < dimension.Count)
        {
            throw file.Error(
                header.Line,
                $"this row has {Wording.Count(header.Cells.Length, "heading")}, "
                    + $"and there are {dimension.Count} columns of numbers",
                "give each column a heading; if the row is a title, start it with #"
            );
        }
        return matcher.MatchEachOnce(dimension, [.. header.Cells.Select(text => new LabelCell(header.Line, text))]);
    }

    /// <summary>
    /// If a square matrix is labelled on one side only, the other side could follow either those labels or the model.
    /// So the two orders must be the same.
    /// </summary>
    private void CheckOrderIsClear(MatrixLayout layout, int[] rowPositions, int[] columnPositions)
    {
        bool hasColumnLabels = layout.Header is not null;
        bool isLabelledOnOneSide = hasColumnLabels != layout.LabelColumn.HasValue;
        if (layout.RowDimension != layout.ColumnDimension || !isLabelledOnOneSide)
            return;

        int[] labelledPositions = hasColumnLabels ? columnPositions : rowPositions;
        if (labelledPositions.SequenceEqual(LabelMatcher.InOrder(layout.RowDimension.Count)))
            return;

        var firstRow = layout.Header ?? layout.Body[0];
        string labelledSide = hasColumnLabels ? "columns" : "rows";
        string otherSide = hasColumnLabels ? "rows" : "columns";
        throw file.Error(
            firstRow.Line,
            $"only the {labelledSide} are labelled, in another order than '{layout.RowDimension.Name}', "
                + $"so the order of the {otherSide} is unclear",
            "label both the rows and the columns"
        );
    }

    private void WarnOfUnexplainedColumns(MatrixLayout layout, IReadOnlyList<Dimension> dimensions)
    {
        if (layout.UnexplainedColumns.Count == 0)
            return;

        string names = Wording.List(layout.UnexplainedColumns);
        string subject = layout.UnexplainedColumns.Count == 1 ? $"column {names} is" : $"columns {names} are";
        string problem = $"{subject} left out, as no part of {DescribeShape(dimensions)}";
        if (layout.LabelColumn is null && layout.Body.Count > 1)
            problem += ", and the rows are taken in order";

        var firstRow = layout.Header ?? layout.Body[0];
        const string remedy = "use the same labels in the model and the table, or remove what is not needed";
        warn(InputErrors.TableWarning(new Place(file.Path, firstRow.Line), problem, remedy));
    }

    private double[] ReadMatrixColumn(List<TableRow> body, int column)
    {
        string columnName = $"{column + 1}";
        double[] numbers = file.Numbers(body, column, columnName);
        CheckNoneMissing(body, numbers, columnName);
        return numbers;
    }

    private static string DescribeShape(IReadOnlyList<Dimension> dimensions)
    {
        if (dimensions.Count == 0)
            return "a single value";
        return $"[{string.Join(", ", dimensions.Select(dimension => dimension.Name))}]";
    }
}
