using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// Puts the rows of one run into its chunk, for one feed, each after the run's keys and its time.
/// Runs on lanes write at the same time, so each reserves its rows as it starts. A streamed run appends them instead.
/// </summary>
internal sealed class RowWriter(WorkerContext context, int feedIndex, double[] keys) : IRowTarget
{
    private readonly RowFeed feed = context.Feeds[feedIndex];
    private readonly bool isStreaming = context.Plan.IsStreaming;
    private readonly int firstQuantity = context.Feeds[feedIndex].Schema.FirstQuantity;
    private Chunk chunk = new([]);
    private int firstReservedRow;
    private long rowsWritten;

    /// <summary>The chunk's rows for this feed.</summary>
    private RowBlock Block { get; set; } = new(width: 0);

    public void BeginRun(Chunk ofChunk)
    {
        chunk = ofChunk;
        Block = chunk.Rows[feedIndex];
        rowsWritten = 0;
        if (isStreaming)
            return;

        firstReservedRow = Block.Count;
        Block.Resize(firstReservedRow + (int)feed.Times.Count);
    }

    public void Add(double t, ReadOnlySpan<double> values)
    {
        Span<double> cells = isStreaming ? AppendRow() : Block[firstReservedRow + (int)rowsWritten];
        rowsWritten++;

        // The columns between the keys and the quantities are the time and the date, and both hold t.
        for (int column = 0; column < firstQuantity; column++)
            cells[column] = column < keys.Length ? keys[column] : t;

        // Rows are short, so a loop is quicker than a call to copy them.
        var quantities = cells.Slice(firstQuantity, values.Length);
        for (int column = 0; column < values.Length; column++)
            quantities[column] = values[column];
    }

    /// <summary>
    /// Empties the quantities of a run that failed: in all its rows, or if it streams, in those still to come.
    /// </summary>
    public void LeaveEmpty()
    {
        var empty = new double[feed.Schema.Width - firstQuantity];
        Array.Fill(empty, double.NaN);

        var settings = feed.Recording.Settings;
        if (settings.EveryEvent)
        {
            Add(settings.To, empty);
            return;
        }

        if (!isStreaming)
            rowsWritten = 0;
        while (rowsWritten < feed.Times.Count)
            Add(feed.Times[rowsWritten], empty);
    }

    private Span<double> AppendRow()
    {
        if ((long)Block.Count * feed.Schema.Width >= WorkPlan.MaxCellsHeld)
            context.WriteRowsSoFar(chunk);
        return Block.Append();
    }
}
