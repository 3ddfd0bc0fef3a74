using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>
/// Finds the layout of a matrix whose row labels are not in its first column, or that has further columns, such as
/// totals or notes. Its columns are told apart by their headings or by their content, and never by their places.
/// </summary>
internal sealed class MatrixColumns
{
    /// <summary>The usual headings of a column of totals, as <see cref="TableRow.ComparisonKey"/> gives them.</summary>
    private static readonly string[] TotalHeadings = ["TOTAL", "TOTALS", "SUM", "ALL", "ROW SUM", "ROW TOTAL"];

    private readonly Dimension rowDimension;
    private readonly Dimension columnDimension;
    private readonly TableRow? header;
    private readonly List<TableRow> body;

    private MatrixColumns(Dimension rowDimension, Dimension columnDimension, TableRow? header, List<TableRow> body)
    {
        this.rowDimension = rowDimension;
        this.columnDimension = columnDimension;
        this.header = header;
        this.body = body;
    }

    /// <summary>Returns null if the table could be read in two ways, or in none.</summary>
    public static MatrixLayout? TryDetect(List<TableRow> rows, Dimension rowDimension, Dimension columnDimension)
    {
        int headerCount = rows.Count - rowDimension.Count;
        if (headerCount is not (0 or 1))
            return null;

        var header = headerCount == 1 ? rows[0] : null;
        var body = rows[headerCount..];
        int width = body[0].Cells.Length;
        if (width <= columnDimension.Count || body.Exists(row => row.Cells.Length != width))
            return null;

        MatrixLayout? LayoutUnder(TableRow? headings) =>
            new MatrixColumns(rowDimension, columnDimension, headings, body).FindLayout();

        if (header is null || header.Cells.Length == width)
            return LayoutUnder(header);
        if (header.Cells.Length != width - 1)
            return null;

        // One heading is missing, at either end. No doubtful column is allowed then, since it may be the rest of a
        // number that was cut at a decimal comma.
        MatrixLayout?[] readings =
        [
            LayoutUnder(header with { Cells = ["", .. header.Cells] }),
            LayoutUnder(header with { Cells = [.. header.Cells, ""] }),
        ];
        return Array.FindAll(readings, layout => layout is { UnexplainedColumns: [] }) is [var only] ? only : null;
    }

    private MatrixLayout? FindLayout()
    {
        List<int> others = [.. Enumerable.Range(0, body[0].Cells.Length)];
        var namedColumns = FindColumnsNamedAfterStrata(others);
        others.RemoveAll(column => namedColumns?.Contains(column) == true);

        var labelColumns = FindLabelColumns(others, areNumbersKnown: namedColumns is not null);
        if (labelColumns.Exists(column => !KeysIn(column).SequenceEqual(KeysIn(labelColumns[0]))))
            return null;
        others.RemoveAll(labelColumns.Contains);

        var numberColumns = namedColumns ?? others.FindAll(MayHoldValues);
        bool hasLabels = labelColumns.Count > 0;
        if (!CanBeTheMatrix(numberColumns, areNamed: namedColumns is not null, hasLabels))
            return null;
        others.RemoveAll(numberColumns.Contains);

        bool isAllNamed = hasLabels && namedColumns is not null;
        var unexplained = others.FindAll(column => !IsPlainlyExtra(column, isAllNamed));
        return new MatrixLayout(
            rowDimension,
            columnDimension,
            header is null ? null : header with { Cells = [.. numberColumns.Select(HeadingOf)] },
            body,
            LabelColumn: hasLabels ? labelColumns[0] : null,
            numberColumns
        )
        {
            UnexplainedColumns = unexplained.ConvertAll(NameOf),
        };
    }

    /// <summary>The columns headed by the labels of the strata, or null unless each stratum has exactly one.</summary>
    private List<int>? FindColumnsNamedAfterStrata(List<int> columns)
    {
        if (columnDimension == MatrixLayout.UnitDimension)
            return null;

        var keys = LabelMatcher.KeysOf(columnDimension);
        var named = columns.FindAll(column => keys.Contains(HeadingKeyOf(column)));
        return LabelMatcher.AreLabelsOf(columnDimension, [.. named.Select(HeadingOf)]) ? named : null;
    }

    /// <summary>
    /// The column headed by the dimension's name, or else those with the most of its labels. One wrong label does not
    /// disqualify a column, so that it is reported as that.
    /// </summary>
    private List<int> FindLabelColumns(List<int> candidates, bool areNumbersKnown)
    {
        if (rowDimension == MatrixLayout.UnitDimension)
            return [];

        var named = candidates.FindAll(column => HeadingKeyOf(column) == TableRow.ComparisonKey(rowDimension.Name));
        if (named.Count > 0)
            return named;

        var keys = LabelMatcher.KeysOf(rowDimension);
        int CountLabels(int column)
        {
            // Any column of numbers may hold a few labels by chance.
            bool holdsText = CellsIn(column).Any(NumberCells.IsText);
            bool holdsAllLabels = areNumbersKnown && !IsRowNumbering(column) && keys.SetEquals(KeysIn(column));
            return holdsText || holdsAllLabels ? KeysIn(column).Count(keys.Contains) : 0;
        }

        int mostLabels = candidates.Max(CountLabels);
        return mostLabels == 0 ? [] : candidates.FindAll(column => CountLabels(column) == mostLabels);
    }

    /// <summary>A column with a heading and only missing values counts, so that another is not taken for it.</summary>
    private bool MayHoldValues(int column)
    {
        bool lacksItsValues = HeadingOf(column).Length > 0 && CellsIn(column).All(cell => TableRow.IsMissing(cell));
        return lacksItsValues || (CellsIn(column).Any(NumberCells.LooksNumeric) && !IsRowNumbering(column));
    }

    private bool CanBeTheMatrix(List<int> numberColumns, bool areNamed, bool hasLabels)
    {
        bool holdNumbers = numberColumns.TrueForAll(column => !CellsIn(column).All(NumberCells.IsText));
        if (numberColumns.Count != columnDimension.Count || !holdNumbers)
            return false;
        if (header is null)
            return hasLabels && !numberColumns.TrueForAll(column => NumberCells.IsText(body[0][column]));

        // A first row of numbers that name no strata is more likely one row too many than a header.
        return areNamed || numberColumns.TrueForAll(column => NumberCells.IsText(HeadingOf(column)));
    }

    /// <summary>Whether leaving a column out cannot be a mistake. Text may be labels until those are found.</summary>
    private bool IsPlainlyExtra(int column, bool isAllNamed)
    {
        bool isEmpty = CellsIn(column).All(cell => cell.Length == 0);
        bool isNotes = isAllNamed && !CellsIn(column).Any(NumberCells.LooksNumeric);
        return isEmpty || isNotes || IsRowNumbering(column) || TotalHeadings.Contains(HeadingKeyOf(column));
    }

    /// <summary>R and pandas number the rows in a first column without a heading.</summary>
    private bool IsRowNumbering(int column) =>
        column == 0 && header?[0] == "" && LabelMatcher.IsNumbering([.. CellsIn(column)]);

    private string NameOf(int column) => HeadingOf(column).Length > 0 ? $"'{HeadingOf(column)}'" : $"{column + 1}";

    private string HeadingOf(int column) => header?[column] ?? "";

    private string HeadingKeyOf(int column) => TableRow.ComparisonKey(HeadingOf(column));

    private IEnumerable<string> CellsIn(int column) => body.Select(row => row[column]);

    private IEnumerable<string> KeysIn(int column) => CellsIn(column).Select(TableRow.ComparisonKey);
}
