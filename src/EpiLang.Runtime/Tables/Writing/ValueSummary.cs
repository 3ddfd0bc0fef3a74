using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>What one quick pass tells about some values. If one is NaN, so is the sum, and the rest is void.</summary>
internal readonly record struct ValueSummary(double Min, double Max, double Sum, bool AreAllWhole)
{
    /// <summary>The width of the vectors is fixed, so that the sum rounds alike on every processor.</summary>
    public static ValueSummary Of(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            return default;

        // The last value is in no pair if their number is odd, so all but the sum start from it.
        var last = Vector128.Create(values[^1]);
        var min = last;
        var max = last;
        var areWhole = Vector128.Equals(last, Vector128.Floor(last));
        var sum = Vector128.CreateScalar(int.IsOddInteger(values.Length) ? values[^1] : 0);
        foreach (var pair in MemoryMarshal.Cast<double, Vector128<double>>(values))
        {
            min = Vector128.MinNative(min, pair);
            max = Vector128.MaxNative(max, pair);
            areWhole &= Vector128.Equals(pair, Vector128.Floor(pair));
            sum += pair;
        }

        bool areAllWhole = areWhole.AsInt64() == Vector128<long>.AllBitsSet;
        return new ValueSummary(Math.Min(min[0], min[1]), Math.Max(max[0], max[1]), Vector128.Sum(sum), areAllWhole);
    }
}
