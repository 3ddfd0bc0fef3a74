using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>
/// Where the numbers and the labels of a matrix are in a file. Labels are optional on both sides and may themselves
/// be numbers, so they are recognised by their text and by the size that the model expects.
/// </summary>
/// <param name="RowDimension">The dimension that has a stratum for each row.</param>
/// <param name="ColumnDimension">The dimension that has a stratum for each column.</param>
/// <param name="Header">The headings of the columns of numbers, if they have any.</param>
/// <param name="Body">The rows of numbers, which all have the same number of cells.</param>
/// <param name="LabelColumn">The position of the column that labels the rows, if there is one.</param>
/// <param name="NumberColumns">The positions of the columns that make up the matrix.</param>
internal sealed record MatrixLayout(
    Dimension RowDimension,
    Dimension ColumnDimension,
    TableRow? Header,
    List<TableRow> Body,
    int? LabelColumn,
    List<int> NumberColumns
)
{
    /// <summary>A vector is read as a matrix that has this dimension, of one stratum, on its other side.</summary>
    public static readonly Dimension UnitDimension = new(name: "", first: 1, count: 1);

    /// <summary>The names of the columns that are left out, although they may have been meant to be read.</summary>
    public List<string> UnexplainedColumns { get; init; } = [];

    public bool HasExpectedSize => Body.Count == RowDimension.Count && NumberColumns.Count == ColumnDimension.Count;

    /// <summary>Finds the layout of a matrix over two dimensions, or of a vector over one.</summary>
    public static MatrixLayout Detect(TableFile file, List<TableRow> allRows, IReadOnlyList<Dimension> dimensions)
    {
        var rows = WithoutEmptyMargins(WithoutProse(file, allRows, dimensions));
        var (rowDimension, columnDimension) = Orient(rows, dimensions);

        var header = StartsWithHeader(rows, rowDimension, columnDimension) ? rows[0] : null;
        var body = header is null ? rows : rows[1..];
        CheckEqualWidths(file, body);

        bool hasRowLabels = RowsStartWithLabels(body, header, rowDimension, columnDimension);
        int firstNumberColumn = hasRowLabels ? 1 : 0;
        var usual = new MatrixLayout(
            rowDimension,
            columnDimension,
            HeadingsOfNumbers(header, columnDimension),
            body,
            LabelColumn: hasRowLabels ? 0 : null,
            NumberColumns: [.. Enumerable.Range(firstNumberColumn, body[0].Cells.Length - firstNumberColumn)]
        );
        return usual.IsConvincing() ? usual : MatrixColumns.TryDetect(rows, rowDimension, columnDimension) ?? usual;
    }

    /// <summary>They are counted from the right, since the corner cell may be missing.</summary>
    private static TableRow? HeadingsOfNumbers(TableRow? header, Dimension columnDimension) =>
        header is null ? null : header with { Cells = [.. header.Cells.TakeLast(columnDimension.Count)] };

    /// <summary>Whether the size is right, each column holds numbers, and the headings do not look shifted.</summary>
    private bool IsConvincing()
    {
        if (!HasExpectedSize || NumberColumns.Exists(column => Body.TrueForAll(row => NumberCells.IsText(row[column]))))
            return false;

        var keys = LabelMatcher.KeysOf(ColumnDimension);
        int labelCount = Header?.Cells.Count(cell => keys.Contains(TableRow.ComparisonKey(cell))) ?? 0;
        bool isNumbered = Header is not null && LabelMatcher.IsNumbering(Header.Cells);
        return labelCount == 0 || labelCount == ColumnDimension.Count || isNumbered;
    }

    /// <summary>
    /// Drops the footnotes first, so that the last row shows how wide the table is, and then the titles.
    /// </summary>
    private static List<TableRow> WithoutProse(
        TableFile file,
        List<TableRow> allRows,
        IReadOnlyList<Dimension> dimensions
    )
    {
        var rows = allRows.ToList();
        while (rows.Count > 1 && file.IsProse(rows[^1]))
            rows.RemoveAt(rows.Count - 1);

        while (rows.Count > 1 && StartsWithTitle(file, rows, dimensions))
            rows.RemoveAt(0);
        return rows;
    }

    private static bool StartsWithTitle(TableFile file, List<TableRow> rows, IReadOnlyList<Dimension> dimensions)
    {
        int expectedRowCount = dimensions[0].Count;
        var firstRow = rows[0];
        if (rows.Count > expectedRowCount && CannotBeHeader(firstRow, dimensions))
            return true;
        if (rows.Count == expectedRowCount + 1 && IsPartOfHeader(firstRow, dimensions))
            return false;

        bool holdsOnlyNumbers = firstRow.Cells.All(NumberCells.LooksNumeric);
        if (holdsOnlyNumbers || !HasShapeOfTitle(file, firstRow, tableWidth: rows[^1].FilledCount))
            return false;

        // Several cells, as in "Contacts, by age", may be a damaged header. They go only if there is a row to spare.
        bool hasRowToSpare = rows.Count > expectedRowCount + 1;
        return file.IsProse(firstRow) || file.IsSpaceSeparated || hasRowToSpare;
    }

    /// <summary>Whether a row of text has too few cells to head the columns, and names no stratum.</summary>
    private static bool CannotBeHeader(TableRow row, IReadOnlyList<Dimension> dimensions)
    {
        if (dimensions.Count != 2 || row.FilledCount >= dimensions[1].Count || !NumberCells.IsText(row[0]))
            return false;

        string[] keys = Array.ConvertAll(row.Cells, TableRow.ComparisonKey);
        return !dimensions.Any(dimension => LabelMatcher.KeysOf(dimension).Overlaps(keys));
    }

    /// <summary>Dropping a row such as ",adult" would hide that the columns may be in another order.</summary>
    private static bool IsPartOfHeader(TableRow row, IReadOnlyList<Dimension> dimensions)
    {
        if (dimensions is not [_, { Labels: not null } columnDimension])
            return false;

        var filledCells = row.Cells.Where(cell => cell.Length > 0);
        return LabelMatcher.KeysOf(columnDimension).IsSupersetOf(filledCells.Select(TableRow.ComparisonKey));
    }

    private static bool HasShapeOfTitle(TableFile file, TableRow row, int tableWidth)
    {
        // Above one or two columns a title is about as wide as the table, so its text must tell.
        // An empty corner, as in ",size", marks a header.
        if (tableWidth <= 2)
            return file.IsProse(row) && row[0].Length > 0;

        // A header may lack its corner cell, but no more. A title that is cut at spaces has a cell for each word.
        bool isTooNarrow = row.FilledCount < tableWidth - 1;
        bool isTooWide = file.IsSpaceSeparated && row.FilledCount > tableWidth;
        return isTooNarrow || isTooWide;
    }

    /// <summary>Drops the empty columns on both sides, as of a matrix that starts in column B of a sheet.</summary>
    private static List<TableRow> WithoutEmptyMargins(List<TableRow> rows)
    {
        int start = rows.Min(row => row.FirstFilledColumn);
        int end = rows.Max(row => row.FilledWidth);
        return rows.ConvertAll(row => row.Only([.. Enumerable.Range(start, Math.Min(end, row.Cells.Length) - start)]));
    }

    private static (Dimension OfRows, Dimension OfColumns) Orient(
        List<TableRow> rows,
        IReadOnlyList<Dimension> dimensions
    )
    {
        if (dimensions.Count == 2)
            return (dimensions[0], dimensions[1]);
        if (dimensions.Count == 1 && IsRowVector(rows, dimensions[0]))
            return (UnitDimension, dimensions[0]);
        return (dimensions[0], UnitDimension);
    }

    /// <summary>
    /// Whether a vector is written across, as "10,20,30" with or without a header, and not downwards.
    /// </summary>
    private static bool IsRowVector(List<TableRow> rows, Dimension dimension)
    {
        bool fitsInOneRow = rows.Count <= 2 && rows[^1].Cells.Length >= dimension.Count;
        if (!fitsInOneRow)
            return false;

        // With two strata, "child,adult" above "10,20" has the same shape as "child,10" above "adult,20".
        bool fitsInOneColumnToo = rows.Count == 2 && dimension.Count <= 2;
        return !fitsInOneColumnToo || LabelMatcher.AreLabelsOf(dimension, rows[0].Cells);
    }

    private static bool StartsWithHeader(List<TableRow> rows, Dimension rowDimension, Dimension columnDimension)
    {
        if (rows.Count == 1)
            return false;

        string[] cells = rows[0].Cells;
        string corner = rows[0][0];

        // As "1,2" above "child,10,20".
        bool hasNoCorner = cells.Length == rows[^1].Cells.Length - 1;

        // As ",1,2".
        bool hasEmptyCorner = corner.Length == 0;

        // As "child,adult".
        bool holdsOnlyText = cells.All(NumberCells.IsText);

        // As "age,1,2".
        bool hasLabelsAfterCorner = NumberCells.IsText(corner) && LabelMatcher.AreLabelsOf(columnDimension, cells[1..]);

        // As "1,2" above two more rows, where the model expects two in all.
        bool isExtraRowOfLabels =
            rows.Count == rowDimension.Count + 1 && LabelMatcher.AreLabelsOf(columnDimension, cells);

        return hasNoCorner || hasEmptyCorner || holdsOnlyText || hasLabelsAfterCorner || isExtraRowOfLabels;
    }

    private static void CheckEqualWidths(TableFile file, List<TableRow> body)
    {
        int width = body[^1].Cells.Length;
        if (body.Find(row => row.Cells.Length != width) is { } ragged)
        {
            throw file.Error(
                ragged.Line,
                $"this row has {Wording.Count(ragged.Cells.Length, "cell")}, and the last has {width}",
                "give every row the same number of cells"
            );
        }
    }

    private static bool RowsStartWithLabels(
        List<TableRow> body,
        TableRow? header,
        Dimension rowDimension,
        Dimension columnDimension
    )
    {
        int width = body[0].Cells.Length;
        if (width <= 1)
            return false;

        string[] firstCells = [.. body.Select(row => row[0])];

        // As "child,10,20".
        bool holdOnlyText = firstCells.All(NumberCells.IsText);

        // As "1,10,20" below ",1,2" or "1,2".
        bool haveNoHeading = header is not null && (header.Cells.Length < width || header[0].Length == 0);

        // As "1,10,20" and "2,30,40", where the model expects two columns.
        bool areExtraColumnOfLabels =
            width == columnDimension.Count + 1 && LabelMatcher.AreLabelsOf(rowDimension, firstCells);

        return holdOnlyText || haveNoHeading || areExtraColumnOfLabels;
    }
}
