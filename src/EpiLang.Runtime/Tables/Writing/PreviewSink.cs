namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Keeps the first rows of a table, and counts them all.</summary>
internal sealed class PreviewSink(Schema schema, int maxRows) : ITableSink
{
    private readonly RowBlock firstRows = new(schema.Width);

    public long TotalRows { get; private set; }

    public void Write(RowBlock block)
    {
        for (int row = 0; row < block.Count && firstRows.Count < maxRows; row++)
            block[row].CopyTo(firstRows.Append());
        TotalRows += block.Count;
    }

    public RunResult ToResult(RunReport report) => new(schema, firstRows, report);
}
