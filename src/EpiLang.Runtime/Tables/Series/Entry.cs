using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>One value of a series. It is NaN where a report was due, and is missing or was skipped.</summary>
/// <param name="When">Its time, and what it covers if that is known.</param>
/// <param name="Value">The number.</param>
/// <param name="Row">The row that holds it, or the first of those that were added or counted.</param>
internal sealed record Entry(RowTime When, double Value, TableRow Row)
{
    public double Time => When.Time;

    public bool HasValue => !double.IsNaN(Value);

    /// <summary>The time of the report before this one, if the table has one.</summary>
    public double? PreviousTime { get; init; }

    public Entry WithoutValue() => this with { Value = double.NaN };
}
