using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>
/// Reads a whole table, with or without labels above and beside it, as the values of a family. They come back with the
/// last index running fastest, whatever their order in the table.
/// </summary>
internal sealed class MatrixReader(TableFile file)
{
    private readonly LabelMatcher matcher = new(file);

    /// <summary>One dimension takes a single row or column.</summary>
    public double[] Read(IReadOnlyList<Dimension> dimensions)
    {
        var layout = MatrixLayout.Detect(file, LoadRows(), dimensions);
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

    /// <summary>
    /// A filter picks one of several matrices that stand below each other. Its columns are no part of it.
    /// </summary>
    private List<TableRow> LoadRows()
    {
        if (file.Query.Where.Count == 0)
        {
            using var cursor = file.OpenRows();
            return file.Load(cursor);
        }

        string[] filterNames = [.. file.Query.Where.Select(condition => condition.Column)];
        var table = HeaderedTable.Read(file, filterNames);
        int[] otherColumns = [.. table.Columns.Except(filterNames.Select(table.RequireColumn))];
        return [.. table.Rows.Prepend(table.Header).Select(row => row.Only(otherColumns))];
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
                    + $"but {StrataColumnReader.DescribeShape(dimensions)} needs {rowsNeeded} x {columnsNeeded}",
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
        string problem = $"{subject} left out, as no part of {StrataColumnReader.DescribeShape(dimensions)}";
        if (layout.LabelColumn is null && layout.Body.Count > 1)
            problem += ", and the rows are taken in order";

        var firstRow = layout.Header ?? layout.Body[0];
        const string remedy = "use the same labels in the model and the table, or remove what is not needed";
        file.WarnAt(firstRow.Line, problem, remedy);
    }

    private double[] ReadMatrixColumn(List<TableRow> body, int column)
    {
        string columnName = $"{column + 1}";
        double[] numbers = new NumberColumn(file, body, column, columnName).ReadAll();
        StrataColumnReader.CheckNoneMissing(file, body, numbers, columnName);
        return numbers;
    }
}
