using System.Numerics;
using System.Runtime.InteropServices;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>Numbers the distinct values of a column in the order in which they appear, if they are few.</summary>
internal sealed class ValueDictionary
{
    /// <summary>A larger limit makes more columns small, but wastes more time on those that pass it.</summary>
    private const int MaxEntries = 1 << 13;

    /// <summary>With fewer cells for each entry, a dictionary saves little.</summary>
    private const int MinCellsPerEntry = 2;

    /// <summary>The hash table stays this sparse, so that most values are found at the first try.</summary>
    private const int SlotsPerEntry = 4;

    /// <summary>2^64 divided by the golden ratio, for Fibonacci hashing.</summary>
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    private const ushort EmptySlot = ushort.MaxValue;

    private readonly ulong[] entryBits = new ulong[MaxEntries];
    private readonly ushort[] allSlots = new ushort[MaxEntries * SlotsPerEntry];
    private int entryCount;

    public ReadOnlySpan<double> Entries => MemoryMarshal.Cast<ulong, double>(entryBits.AsSpan(0, entryCount));

    /// <summary>Finds the position of each value in <see cref="Entries"/>, or gives up if there are too many.</summary>
    public bool TryEncode(ReadOnlySpan<double> values, Span<ushort> positions)
    {
        int maxEntries = Math.Min(MaxEntries, values.Length / MinCellsPerEntry);
        if (maxEntries == 0)
            return false;

        var slots = allSlots.AsSpan(0, (int)BitOperations.RoundUpToPowerOf2((uint)maxEntries) * SlotsPerEntry);
        slots.Fill(EmptySlot);
        int hashShift = 64 - BitOperations.Log2((uint)slots.Length);
        var entries = entryBits;
        entryCount = 0;

        for (int i = 0; i < values.Length; i++)
        {
            // Whole numbers differ only in their high bits, so those are folded down before they are multiplied.
            ulong bits = BitConverter.DoubleToUInt64Bits(values[i]);
            int slot = (int)(((bits ^ (bits >> 32)) * HashMultiplier) >> hashShift);
            while (slots[slot] != EmptySlot && entries[slots[slot]] != bits)
                slot = (slot + 1) & (slots.Length - 1);

            if (slots[slot] == EmptySlot)
            {
                if (entryCount == maxEntries)
                    return false;

                entries[entryCount] = bits;
                slots[slot] = (ushort)entryCount;
                entryCount++;
            }
            positions[i] = slots[slot];
        }
        return true;
    }
}
