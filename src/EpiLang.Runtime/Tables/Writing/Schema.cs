using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// The columns of a result. Every cell is a double, and NaN is an empty one.
/// Shard manifests store this record, so the names of its members are part of their format.
/// </summary>
/// <param name="Columns">First the columns that tell the runs apart, then the time, then the quantities.</param>
/// <param name="FirstQuantity">The position of the first quantity.</param>
/// <param name="Labels">The texts that a column of labels can hold, such as the names of the scenarios.</param>
/// <param name="Origin">The date of t = 0, in a model that has dates.</param>
internal sealed record Schema(
    IReadOnlyList<Column> Columns,
    int FirstQuantity,
    IReadOnlyList<string> Labels,
    DateOnly? Origin
)
{
    public int Width => Columns.Count;

    /// <summary>Returns this schema, or throws if two of its columns have the same name.</summary>
    public Schema RequireUniqueNames()
    {
        var names = new HashSet<string>();
        var duplicate = Columns.FirstOrDefault(column => !names.Add(column.Name));
        if (duplicate is null)
            return this;

        throw InputErrors.BadOption(
            $"two columns would be named '{duplicate.Name}'",
            "rename that quantity in the model, or choose other columns with --columns"
        );
    }

    /// <summary>The text for a cell of a <see cref="ColumnKind.Label"/> column.</summary>
    public string LabelAt(double cell) => Labels[(int)cell];

    /// <summary>The text for a cell of a <see cref="ColumnKind.Date"/> column.</summary>
    public string DateTextAt(double cell) => RunSettings.DateText(Origin.GetValueOrDefault(), cell);
}

/// <summary>One column of a result.</summary>
internal sealed record Column(string Name, ColumnKind Kind = ColumnKind.Number);

/// <summary>What the double in each cell of a column stands for.</summary>
internal enum ColumnKind
{
    Number,

    /// <summary>The cell is the number of a run.</summary>
    Integer,

    /// <summary>The cell is a position in <see cref="Schema.Labels"/>.</summary>
    Label,

    /// <summary>
    /// The cell repeats the time in the column before it, and is shown as the date that many days after
    /// <see cref="Schema.Origin"/>.
    /// </summary>
    Date,
}
