using System.Buffers;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Some consecutive rows of a result. A block is filled, encoded, written and then used again.</summary>
internal sealed class RowBlock(int width)
{
    private double[] cells = [];

    /// <summary>The number of rows.</summary>
    public int Count { get; private set; }

    /// <summary>Where <see cref="ITableSink.Encode"/> leaves its output for <see cref="ITableSink.Write"/>.</summary>
    public ArrayBufferWriter<byte> Bytes { get; } = new();

    public Span<double> this[int row] => cells.AsSpan(row * width, width);

    /// <summary>The cells of this row and of all later ones.</summary>
    public Span<double> CellsFrom(int row) => cells.AsSpan(row * width, (Count - row) * width);

    /// <summary>Sets the number of rows. Added rows are not cleared, so the caller must fill every cell.</summary>
    public void Resize(int rows)
    {
        int cellCount = rows * width;
        if (cells.Length < cellCount)
            Array.Resize(ref cells, Math.Max(cellCount, 2 * cells.Length));
        Count = rows;
    }

    /// <summary>Adds a row, and returns it for the caller to fill.</summary>
    public Span<double> Append()
    {
        Resize(Count + 1);
        return this[Count - 1];
    }
}
