namespace EpiLang.Runtime.Contract;

/// <summary>What to record of a run: which rows, and which columns.</summary>
/// <param name="Settings">The run's settings, with this recording's own table and spacing of rows.</param>
/// <param name="ColumnSet">A position in <see cref="CompiledModel.ColumnSets"/>.</param>
internal sealed record Recording(RunSettings Settings, int ColumnSet = 0)
{
    /// <summary>If this is set, it gives the rows in place of the settings.</summary>
    public RowSchedule? Schedule { get; init; }
}
