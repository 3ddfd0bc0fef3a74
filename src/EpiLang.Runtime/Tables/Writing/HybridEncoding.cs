using System.Buffers;
using System.Buffers.Binary;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Parquet's "RLE/bit-packing hybrid", for small whole numbers. A value that repeats is written once with its count,
/// and other values are packed in groups of eight, with no more bits than they need.
/// </summary>
internal static class HybridEncoding
{
    private const int GroupSize = 8;

    /// <summary>The number of groups that a header of one byte can count.</summary>
    private const int MaxPackedGroups = 63;

    public static void Write(ArrayBufferWriter<byte> output, ReadOnlySpan<ushort> values, int bitWidth)
    {
        while (!values.IsEmpty)
        {
            int count;
            if (StartsWithRepeats(values))
            {
                int firstOther = values.IndexOfAnyExcept(values[0]);
                count = firstOther < 0 ? values.Length : firstOther;
                WriteRepeats(output, values[0], count, bitWidth);
            }
            else
            {
                count = CountToPack(values);
                WritePacked(output, values[..count], bitWidth);
            }
            values = values[count..];
        }
    }

    public static void WriteRepeats(ArrayBufferWriter<byte> output, ushort value, int count, int bitWidth)
    {
        ThriftWriter.WriteVarint(output, (ulong)count << 1);
        BinaryPrimitives.WriteUInt16LittleEndian(output.GetSpan(sizeof(ushort)), value);
        output.Advance((bitWidth + 7) / 8);
    }

    private static bool StartsWithRepeats(ReadOnlySpan<ushort> values) =>
        values.Length >= GroupSize
        && values[GroupSize - 1] == values[0]
        && !values[..GroupSize].ContainsAnyExcept(values[0]);

    /// <summary>Only the very last group may be short.</summary>
    private static int CountToPack(ReadOnlySpan<ushort> values)
    {
        int limit = Math.Min(values.Length, MaxPackedGroups * GroupSize);
        int count = GroupSize;
        while (count < limit && !StartsWithRepeats(values[count..]))
            count += GroupSize;
        return Math.Min(count, limit);
    }

    private static void WritePacked(ArrayBufferWriter<byte> output, ReadOnlySpan<ushort> values, int bitWidth)
    {
        int groups = (values.Length + GroupSize - 1) / GroupSize;
        ThriftWriter.WriteVarint(output, ((ulong)groups << 1) | 1);

        // A group takes as many bytes as a value takes bits.
        int size = groups * bitWidth;
        var packed = output.GetSpan(size + sizeof(uint));
        packed[..size].Clear();

        int position = 0;
        ulong pending = 0;
        int pendingBits = 0;
        foreach (ushort value in values)
        {
            pending |= (ulong)value << pendingBits;
            pendingBits += bitWidth;
            if (pendingBits < 32)
                continue;

            BinaryPrimitives.WriteUInt32LittleEndian(packed[position..], (uint)pending);
            position += sizeof(uint);
            pending >>= 32;
            pendingBits -= 32;
        }
        BinaryPrimitives.WriteUInt32LittleEndian(packed[position..], (uint)pending);
        output.Advance(size);
    }
}
