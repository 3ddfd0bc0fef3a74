using System.Globalization;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>A result in memory, with the rows and columns that the command writes.</summary>
public sealed class RunResult : RunReport
{
    private readonly Dictionary<string, int> columnPositions = [];

    internal RunResult(Schema schema, RowBlock rows, RunReport report)
        : base(report.Diagnostics, report.FailedRuns, report.Seed)
    {
        Schema = schema;
        Rows = rows;
        Columns = [.. schema.Columns.Select(column => column.Name)];
        for (int position = 0; position < Columns.Count; position++)
            columnPositions.Add(Columns[position], position);
    }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount => Rows.Count;

    internal Schema Schema { get; }

    internal RowBlock Rows { get; }

    /// <summary>
    /// A copy of a column, with NaN for an empty cell. For <c>scenario</c> and <c>date</c>, use <see cref="Text"/>.
    /// </summary>
    public double[] this[string column]
    {
        get
        {
            int position = PositionOf(column);
            var values = new double[RowCount];
            for (int row = 0; row < values.Length; row++)
                values[row] = Rows[row][position];
            return values;
        }
    }

    /// <summary>A column as text.</summary>
    public string[] Text(string column)
    {
        var kind = Schema.Columns[PositionOf(column)].Kind;
        return Array.ConvertAll(this[column], cell => CellText(cell, kind));
    }

    private int PositionOf(string column)
    {
        if (columnPositions.TryGetValue(column, out int position))
            return position;

        throw InputErrors.BadOption(
            $"the result has no column '{column}'",
            Wording.Suggest(column, Columns, $"its columns are {Wording.List(Columns)}")
        );
    }

    private string CellText(double cell, ColumnKind kind)
    {
        if (double.IsNaN(cell))
            return "";

        return kind switch
        {
            ColumnKind.Label => Schema.LabelAt(cell),
            ColumnKind.Date => Schema.DateTextAt(cell),
            _ => cell.ToString(CultureInfo.InvariantCulture),
        };
    }
}
