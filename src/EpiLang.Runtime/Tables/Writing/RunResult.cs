using System.Globalization;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>What a study has to say besides its table.</summary>
public class RunReport
{
    internal RunReport(IReadOnlyList<Diagnostic> diagnostics, long failedRuns, ulong? seed) =>
        (Diagnostics, FailedRuns, Seed) = (diagnostics, failedRuns, seed);

    /// <summary>The warnings, and the errors of the first runs that failed.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>How many runs of a sweep or ensemble failed and left empty cells. A single run that fails throws instead.</summary>
    public long FailedRuns { get; }

    /// <summary>The seed of a stochastic run, whether given or drawn.</summary>
    public ulong? Seed { get; }
}

/// <summary>A result in memory, with the rows and columns that the command writes.</summary>
public sealed class RunResult : RunReport
{
    private readonly Dictionary<string, int> positions;

    internal RunResult(Schema schema, RowBlock rows, RunReport report)
        : base(report.Diagnostics, report.FailedRuns, report.Seed)
    {
        (Schema, Rows) = (schema, rows);
        Columns = [.. schema.Columns.Select(column => column.Name)];
        positions = Columns.Index().ToDictionary(column => column.Item, column => column.Index);
    }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount => Rows.Count;

    internal Schema Schema { get; }

    internal RowBlock Rows { get; }

    /// <summary>A copy of a column, with NaN for an empty cell. For <c>scenario</c> and <c>date</c>, use <see cref="Text"/>.</summary>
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
    public string[] Text(string column) => Array.ConvertAll(this[column], value => double.IsNaN(value)
                ? ""
                : Schema.Columns[PositionOf(column)].Kind switch
                {
                    ColumnKind.Label => Schema.Labels[(int)value],
                    ColumnKind.Date => RunSettings.DateText(Schema.Origin.GetValueOrDefault(), value),
                    _ => value.ToString(CultureInfo.InvariantCulture),
                });

    private int PositionOf(string column) =>
        positions.TryGetValue(column, out int position)
            ? position
            : throw InputErrors.BadOption(
                $"the result has no column '{column}'",
                Wording.Suggest(column, Columns, $"its columns are {Wording.List(Columns)}")
            );
}
