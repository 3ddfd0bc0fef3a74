using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Keeps the rows, for a program or a picture.</summary>
internal sealed class MemorySink(Schema schema) : ITableSink
{
    private const long MostCells = 250_000_000;

    private readonly RowBlock rows = new(schema.Width);

    public void Write(RowBlock block)
    {
        if ((long)(rows.Count + block.Count) * schema.Width > MostCells)
            throw InputErrors.BadOption(
                $"the result has more than {Wording.Count(MostCells)} cells, too many to hold in memory",
                "write it to a file, or choose fewer columns and rows"
            );
        for (int r = 0; r < block.Count; r++)
            block[r].CopyTo(rows.Append());
    }

    public RunResult ToResult(RunReport report) => new(schema, rows, report);
}
