using System.Globalization;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Reads a value for each stratum from a table. Labels that match the dimension's are matched by name.</summary>
internal sealed class StrataTables(TableFile file, Action<Diagnostic> warn)
{
    /// <summary>The different texts of a column, in the order in which they first appear.</summary>
    public string[] Labels(string name)
    {
        var table = HeaderedTable.Of(file, [name]);
        int column = table.Require(name);
        return table.Rows.Find(row => row[column].Length == 0) is { } blank
            ? throw file.Error(blank.Line, $"this row has no label in column '{name}'", "fill it in, or remove the row")
            : [.. table.Rows.Select(row => row[column]).DistinctBy(TableRow.Key)];
    }

    /// <summary>A column with a row for each stratum. With several dimensions, each needs a column of labels.</summary>
    public double[] Column(string name, IReadOnlyList<Dimension> dimensions)
    {
        var table = HeaderedTable.Of(file, [name]);
        int column = table.Require(name),
            size = Dimension.SizeOf(dimensions);
        if (table.Rows.Count != size)
            throw file.Error(
                table.Header.Line,
                $"column '{name}' has {Wording.Count(table.Rows.Count, "row")}, but {Shape(dimensions)} needs {size}",
                "give one row for each stratum, and no row of totals"
            );
        double[] numbers = Complete(table.Rows, table.Numbers(column), $"'{name}'");

        var elements = new int[size];
        var used = new List<int> { column };
        foreach (var dimension in dimensions)
        {
            int? labels = FindLabels(table, dimension, used);
            if (labels is null && dimensions.Count > 1)
                throw file.Error(
                    table.Header.Line,
                    $"no column holds the labels of '{dimension.Name}'",
                    $"add a column named {dimension.Name}, or read a matrix by leaving out the column's name"
                );
            int[] positions = labels is { } found
                ? Positions(dimension, [.. table.Rows.Select(row => (row.Line, row[found]))], dimensions.Count == 1)
                : [.. Enumerable.Range(0, size)];
            used.Add(labels ?? -1);
            for (int r = 0; r < size; r++)
                elements[r] = elements[r] * dimension.Count + positions[r];
        }
        var values = Enumerable.Repeat(double.NaN, size).ToArray();
        for (int r = 0; r < size; r++)
            values[elements[r]] = double.IsNaN(values[elements[r]])
                ? numbers[r]
                : throw file.Error(
                    table.Rows[r].Line,
                    "this row repeats the labels of an earlier one",
                    "give each stratum one row"
                );
        return values;
    }

    /// <summary>A whole table, with or without labels above and to the left. One dimension takes a single row or column.</summary>
    public double[] Matrix(IReadOnlyList<Dimension> dimensions)
    {
        var rows = Block(dimensions);
        var single = new Dimension("", 1, 1);
        bool isRow =
            dimensions.Count == 1
            && rows.Count <= 2
            && rows[^1].Cells.Length >= dimensions[0].Count
            && (dimensions[0].Count > 2 || rows.Count == 1 || IsLabels(rows[0].Cells, dimensions[0]));
        var (down, across) =
            dimensions.Count == 2 ? (dimensions[0], dimensions[1])
            : isRow ? (single, dimensions[0])
            : (dimensions[0], single);
        int width = rows[^1].Cells.Length;

        bool hasHeader =
            rows.Count > 1
            && (
                rows[0].Cells.Length == width - 1
                || rows[0][0].Length == 0
                || rows[0].Cells.All(IsText)
                || (IsText(rows[0][0]) && IsLabels([.. rows[0].Cells.Skip(1)], across))
                || (rows.Count == down.Count + 1 && IsLabels(rows[0].Cells, across))
            );
        var body = hasHeader ? rows[1..] : rows;
        if (body.Find(row => row.Cells.Length != width) is { } ragged)
            throw file.Error(
                ragged.Line,
                $"this row has {Wording.Count(ragged.Cells.Length, "cell")}, and the last has {width}",
                "give every row the same number of cells"
            );
        bool hasLabels =
            width > 1
            && (
                body.TrueForAll(row => IsText(row[0]))
                || (hasHeader && (rows[0].Cells.Length < width || rows[0][0].Length == 0))
                || (width == across.Count + 1 && IsLabels([.. body.Select(row => row[0])], down))
            );
        int skip = hasLabels ? 1 : 0;
        if (body.Count != down.Count || width - skip != across.Count)
            throw file.Error(
                body[0].Line,
                $"the table has {body.Count} x {width - skip} numbers, but {Shape(dimensions)} needs {down.Count} x {across.Count}",
                "give a row for each stratum of the first dimension and a column for each of the second, without totals"
            );

        int[] rowAt =
            hasLabels && down != single
                ? Positions(down, [.. body.Select(row => (row.Line, row[0]))], true)
                : [.. Enumerable.Range(0, down.Count)];
        int[] columnAt =
            hasHeader && across != single
                ? Positions(
                    across,
                    [.. rows[0].Cells.TakeLast(across.Count).Select(cell => (rows[0].Line, cell))],
                    true
                )
                : [.. Enumerable.Range(0, across.Count)];
        // In a square table labelled on one side only, the other side follows the same order.
        if (
            down == across
            && hasHeader != hasLabels
            && !(hasHeader ? columnAt : rowAt).SequenceEqual(Enumerable.Range(0, down.Count))
        )
            throw file.Error(
                rows[0].Line,
                $"only the {(hasHeader ? "columns" : "rows")} are labelled, in another order than '{down.Name}', so the order of the {(hasHeader ? "rows" : "columns")} is unclear",
                "label both the rows and the columns"
            );

        var values = new double[down.Count * across.Count];
        for (int c = 0; c < across.Count; c++)
        {
            double[] numbers = Complete(body, file.Numbers(body, c + skip, $"{c + skip + 1}"), $"{c + skip + 1}");
            for (int r = 0; r < down.Count; r++)
                values[rowAt[r] * across.Count + columnAt[c]] = numbers[r];
        }
        return values;
    }

    private static bool IsText(string cell) => cell.Length > 0 && !NumberCells.LooksNumeric(cell);

    private static string Shape(IReadOnlyList<Dimension> dimensions) =>
        dimensions.Count == 0 ? "a single value" : $"[{string.Join(", ", dimensions.Select(d => d.Name))}]";

    private static bool IsLabels(string[] cells, Dimension dimension) =>
        cells.Length == dimension.Count
        && (
            IsCounting(cells)
            || cells.Select(TableRow.Key).ToHashSet().SetEquals(dimension.AllLabels.Select(TableRow.Key))
        );

    private static bool IsCounting(string[] cells) =>
        cells is ["0" or "1", ..]
        && cells
            .Select((cell, i) => cell == (i + cells[0][0] - '0').ToString(CultureInfo.InvariantCulture))
            .All(holds => holds);

    /// <summary>The rows of the table proper, without titles, footnotes and empty margins.</summary>
    private List<TableRow> Block(IReadOnlyList<Dimension> dimensions)
    {
        var rows = file.Rows.ToList();
        while (rows.Count > 1 && file.IsProse(rows[^1]))
            rows.RemoveAt(rows.Count - 1);
        int width = rows[^1].Filled;
        while (
            rows.Count > 1
            && (
                width > 2
                    ? rows[0].Filled < width - 1 || (file.IsSpaceSeparated && rows[0].Filled > width)
                    : file.IsProse(rows[0]) && rows[0][0].Length > 0
            )
            && !rows[0].Cells.All(NumberCells.LooksNumeric)
            && (file.IsProse(rows[0]) || file.IsSpaceSeparated || rows.Count > dimensions[0].Count + 1)
        )
        {
            rows.RemoveAt(0);
        }
        int left = rows.Min(row => Array.FindIndex(row.Cells, cell => cell.Length > 0)),
            right = rows.Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0)) + 1;
        return rows.ConvertAll(row => row with { Cells = row.Cells[left..Math.Min(right, row.Cells.Length)] });
    }

    private static int? FindLabels(HeaderedTable table, Dimension dimension, List<int> used)
    {
        if (table.Find(dimension.Name) is { } named && !used.Contains(named))
            return named;
        var keys = dimension.AllLabels.Select(TableRow.Key).ToHashSet();
        var others = Enumerable.Range(0, table.Header.Cells.Length).Except(used).ToList();
        int Matches(int column) => table.Rows.Count(row => keys.Contains(TableRow.Key(row[column])));
        // Numbers are labels only if the first column holds them all, since any column may hold a few by chance.
        if (dimension.Labels is null)
            return others is [0, ..] && keys.SetEquals(table.Rows.Select(row => TableRow.Key(row[0]))) ? 0 : null;
        if (others.Count > 0 && others.MaxBy(Matches) is var best && Matches(best) > 0)
            return best;
        return others.Where(column => table.Rows.TrueForAll(row => IsText(row[column]))).Cast<int?>().FirstOrDefault();
    }

    private int[] Positions(Dimension dimension, (int Line, string Text)[] labels, bool eachOnce)
    {
        var known = dimension
            .AllLabels.Select((label, position) => (Key: TableRow.Key(label), position))
            .DistinctBy(label => label.Key)
            .ToDictionary(label => label.Key, label => label.position);
        int[] positions = [.. labels.Select(label => known.GetValueOrDefault(TableRow.Key(label.Text), -1))];
        int unknown = Array.IndexOf(positions, -1);
        if (
            eachOnce
            && unknown >= 0
            && (
                IsCounting([.. labels.Select(label => label.Text)])
                || Array.TrueForAll(positions, position => position < 0)
            )
        )
        {
            if (dimension.Labels is not null && IsText(labels[0].Text))
                warn(
                    InputErrors.DoubtfulTable(
                        new Place(file.Path, labels[0].Line),
                        $"no label here, such as '{labels[0].Text}', is one of '{dimension.Name}', so they are taken in order",
                        "use the same labels in the model and the table, and they are matched by name"
                    )
                );
            return [.. Enumerable.Range(0, labels.Length)];
        }
        if (unknown >= 0)
            throw file.Error(
                labels[unknown].Line,
                $"'{labels[unknown].Text}' is not a label of '{dimension.Name}'",
                Wording.Suggest(
                    labels[unknown].Text,
                    dimension.AllLabels,
                    $"its labels are {Wording.List(dimension.AllLabels)}"
                )
            );
        var seen = new HashSet<int>();
        return eachOnce && Array.FindIndex(positions, position => !seen.Add(position)) is >= 0 and var twice
            ? throw file.Error(
                labels[twice].Line,
                $"the label '{labels[twice].Text}' appears twice",
                "give each stratum once"
            )
            : positions;
    }

    private double[] Complete(List<TableRow> rows, double[] numbers, string column) =>
        Array.FindIndex(numbers, double.IsNaN) is >= 0 and var gap
            ? throw file.Error(
                rows[gap].Line,
                $"column {column} has no value in this row",
                "every stratum needs a number; write 0 if that is meant"
            )
            : numbers;
}
