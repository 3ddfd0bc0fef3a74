using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Keeps the rows in memory, for a calling program or a picture.</summary>
internal sealed class MemorySink(Schema schema) : ITableSink
{
    /// <summary>This many doubles take 2 GB.</summary>
    private const long MaxCells = 250_000_000;

    private readonly RowBlock rows = new(schema.Width);

    public void Write(RowBlock block)
    {
        long cellCount = (long)(rows.Count + block.Count) * schema.Width;
        if (cellCount > MaxCells)
        {
            throw InputErrors.BadOption(
                $"the result has more than {Wording.Count(MaxCells)} cells, too many to hold in memory",
                "write it to a file, or choose fewer columns and rows"
            );
        }

        for (int row = 0; row < block.Count; row++)
            block[row].CopyTo(rows.Append());
    }

    public RunResult ToResult(RunReport report) => new(schema, rows, report);
}
