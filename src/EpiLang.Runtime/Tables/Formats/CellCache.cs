using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>
/// Remembers what was worked out for recent cells, since the dates and places of a long table repeat. Its memory is
/// fixed. A dictionary's lookup by span is not precompiled, and took a fifth of the time for a large file.
/// </summary>
/// <param name="compute">Works out the value for a cell that is not remembered.</param>
internal sealed class CellCache<T>(Func<string, T> compute)
{
    private const int SlotBits = 15;

    // The constants of the FNV-1a hash.
    private const uint HashBasis = 2166136261;
    private const uint HashPrime = 16777619;

    /// <summary>Each text has one slot, by its hash, and takes it from whatever was there.</summary>
    private readonly Slot?[] slots = new Slot?[1 << SlotBits];

    // Optimised at once, since a large file would be half read before the runtime did it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Get(ReadOnlySpan<char> cell)
    {
        uint hash = HashBasis;
        foreach (char character in cell)
            hash = (hash ^ character) * HashPrime;

        ref var slot = ref slots[(hash ^ (hash >> SlotBits)) % (1 << SlotBits)];
        if (slot is null || !cell.SequenceEqual(slot.Text))
        {
            string text = cell.ToString();
            slot = new Slot(text, compute(text));
        }
        return slot.Value;
    }

    public void Clear() => Array.Clear(slots);

    private sealed record Slot(string Text, T Value);
}
