using System.Numerics;
using System.Runtime.InteropServices;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Sorts up to a few thousand doubles. A sort by comparisons spends most of its time on branches that the processor
/// guesses wrongly. This one sorts by the three leading bytes in which the values differ, and compares only the ties.
/// </summary>
internal static class RadixSort
{
    private const int DigitBits = 8;
    private const int DigitValues = 1 << DigitBits;
    private const int SortedBits = 3 * DigitBits;

    /// <summary>Fewer values are sorted faster by comparisons.</summary>
    private const int MinValues = 64;

    public static void Sort(Span<double> values)
    {
        if (values.Length < MinValues)
        {
            values.Sort();
            return;
        }

        Span<ulong> keys = stackalloc ulong[values.Length];
        var spare = MemoryMarshal.Cast<double, ulong>(values);
        ulong least = ulong.MaxValue;
        ulong greatest = 0;
        for (int i = 0; i < spare.Length; i++)
        {
            ulong key = ToKey(values[i]);
            spare[i] = key;
            least = Math.Min(least, key);
            greatest = Math.Max(greatest, key);
        }

        int shift = Math.Max(BitOperations.Log2(greatest - least) + 1 - SortedBits, 0);
        SortByDigit(spare, keys, least, shift);
        SortByDigit(keys, spare, least, shift + DigitBits);
        SortByDigit(spare, keys, least, shift + 2 * DigitBits);
        SortTies(keys, least, shift);

        for (int i = 0; i < keys.Length; i++)
            values[i] = FromKey(keys[i]);
    }

    /// <summary>Keys rise as the values do: the sign bit is flipped, and for a negative value the others too.</summary>
    private static ulong ToKey(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }

    private static double FromKey(ulong key) =>
        BitConverter.Int64BitsToDouble((long)key ^ ((~(long)key >> 63) | long.MinValue));

    /// <summary>A counting sort, which keeps the order of keys that have the same digit.</summary>
    private static void SortByDigit(ReadOnlySpan<ulong> keys, Span<ulong> sorted, ulong least, int shift)
    {
        Span<int> places = stackalloc int[DigitValues];
        foreach (ulong key in keys)
            places[(byte)((key - least) >> shift)]++;

        int total = 0;
        foreach (ref int place in places)
        {
            int count = place;
            place = total;
            total += count;
        }

        foreach (ulong key in keys)
        {
            ref int place = ref places[(byte)((key - least) >> shift)];
            sorted[place] = key;
            place++;
        }
    }

    /// <summary>Wherever two keys are still out of order, sorts all those that share their leading bits.</summary>
    private static void SortTies(Span<ulong> keys, ulong least, int shift)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            if (keys[i - 1] <= keys[i])
                continue;

            ulong leadingBits = (keys[i] - least) >> shift;
            int first = i - 1;
            while (first > 0 && (keys[first - 1] - least) >> shift == leadingBits)
                first--;
            while (i + 1 < keys.Length && (keys[i + 1] - least) >> shift == leadingBits)
                i++;
            keys[first..(i + 1)].Sort();
        }
    }
}
