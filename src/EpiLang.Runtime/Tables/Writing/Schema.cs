using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

internal enum ColumnKind
{
    Number,
    Integer,

    /// <summary>The cell is a position in <see cref="Schema.Labels"/>.</summary>
    Label,

    /// <summary>The cell is a time, shown as the date that many days after <see cref="Schema.Origin"/>.</summary>
    Date,
}

internal sealed record Column(string Name, ColumnKind Kind = ColumnKind.Number);

/// <summary>The columns of a result. Every cell is a double, and NaN is an empty one.</summary>
/// <param name="Columns">In order: what tells the runs apart, then the time, then the quantities.</param>
/// <param name="FirstQuantity">The position of the first quantity.</param>
/// <param name="Labels">The names of the scenarios.</param>
/// <param name="Origin">The date of t = 0.</param>
internal sealed record Schema(
    IReadOnlyList<Column> Columns,
    int FirstQuantity,
    IReadOnlyList<string> Labels,
    DateOnly? Origin
)
{
    public int Width => Columns.Count;

    public Schema Checked()
    {
        var seen = new HashSet<string>();
        return Columns.FirstOrDefault(column => !seen.Add(column.Name)) is { } twice
            ? throw InputErrors.BadOption(
                $"two columns would be named '{twice.Name}'",
                "rename that quantity in the model, or choose other columns with --columns"
            )
            : this;
    }
}
