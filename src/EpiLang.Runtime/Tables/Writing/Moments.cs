using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>The mean and the standard deviation of a stream of values.</summary>
internal struct Moments()
{
    /// <summary>That of the largest power of two that a double holds.</summary>
    private const int MaxScaleExponent = 1023;

    // Between these sizes, deviations can be squared and summed without scaling.
    private const double MinUnscaled = 1e-100;
    private const double MaxUnscaled = 1e100;

    private double mean;

    /// <summary>Each deviation is multiplied by <see cref="scale"/> before it is squared.</summary>
    private double sumOfSquaredDeviations;

    /// <summary>
    /// Brings the largest deviation near 1, so that the squares of very large or very small values stay in range.
    /// It is a power of two, and so changes no digit.
    /// </summary>
    private double scale = Math.ScaleB(1, MaxScaleExponent);

    public long Count { get; private set; }

    public readonly double Mean => Count == 0 ? double.NaN : mean;

    /// <summary>The sample standard deviation.</summary>
    public readonly double StandardDeviation =>
        Count < 2 ? double.NaN : Math.Sqrt(sumOfSquaredDeviations / (Count - 1)) / scale;

    /// <summary>This is Welford's update.</summary>
    public void AddEach(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Count++;
            double deviationFromOldMean = value - mean;
            mean += deviationFromOldMean / Count;
            ScaleDownFor(deviationFromOldMean);
            sumOfSquaredDeviations += deviationFromOldMean * scale * ((value - mean) * scale);
        }
    }

    /// <summary>
    /// Adds an even number of values, without a division for each. The deviations are taken from a rough mean, and
    /// their sum corrects for its rounding, which is known as the corrected two-pass algorithm.
    /// </summary>
    public void AddBatch(ReadOnlySpan<double> values, ValueSummary summary)
    {
        double range = summary.Max - summary.Min;
        bool canSquareRange = range is 0 or (> MinUnscaled and < MaxUnscaled);
        bool needsNoScaling = canSquareRange && Math.Abs(summary.Sum) < MaxUnscaled;
        if (!needsNoScaling)
        {
            AddEach(values);
            return;
        }

        double roughMean = Math.Clamp(summary.Sum / values.Length, summary.Min, summary.Max);
        var centre = Vector128.Create(roughMean);
        var deviations = Vector128<double>.Zero;
        var squares = Vector128<double>.Zero;
        foreach (var pair in MemoryMarshal.Cast<double, Vector128<double>>(values))
        {
            var deviation = pair - centre;
            deviations += deviation;
            squares += deviation * deviation;
        }

        double correction = Vector128.Sum(deviations) / values.Length;
        double batchSquares = Vector128.Sum(squares) - correction * correction * values.Length;
        ScaleDownFor(range);
        Combine(values.Length, meanDifference: roughMean - mean + correction, Math.Max(batchSquares, 0));
    }

    private void Combine(int batchCount, double meanDifference, double batchSquares)
    {
        ScaleDownFor(meanDifference);
        double share = (double)batchCount / (Count + batchCount);
        double scaledDifference = meanDifference * scale;
        sumOfSquaredDeviations += batchSquares * scale * scale + scaledDifference * scaledDifference * Count * share;
        mean += meanDifference * share;
        Count += batchCount;
    }

    private void ScaleDownFor(double deviation)
    {
        bool isTooLarge = Math.Abs(deviation) * scale > 2;
        if (!isTooLarge)
            return;

        double newScale = Math.ScaleB(1, -Math.ILogB(deviation));
        double ratio = newScale / scale;
        sumOfSquaredDeviations *= ratio * ratio;
        scale = newScale;
    }
}
