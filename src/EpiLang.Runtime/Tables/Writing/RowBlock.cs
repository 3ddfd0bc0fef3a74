using System.Buffers;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Some consecutive rows of a result. It is filled, encoded, written and then used again.</summary>
internal sealed class RowBlock(int width)
{
    private double[] cells = [];

    public int Count { get; private set; }

    /// <summary>For a sink to keep its encoding in.</summary>
    public ArrayBufferWriter<byte> Bytes { get; } = new();

    public Span<double> this[int row] => cells.AsSpan(row * width, width);

    public void Resize(int rows)
    {
        if (cells.Length < rows * width)
            Array.Resize(ref cells, Math.Max(rows * width, 2 * cells.Length));
        Count = rows;
    }

    public Span<double> Append()
    {
        Resize(Count + 1);
        return this[Count - 1];
    }
}

/// <summary>Takes a result, a block at a time.</summary>
internal interface ITableSink
{
    /// <summary>Does what needs no order. Several threads call it at once.</summary>
    void Encode(RowBlock block) { }

    /// <summary>Takes the encoded blocks one at a time, in order.</summary>
    void Write(RowBlock block);

    void Finish() { }
}
