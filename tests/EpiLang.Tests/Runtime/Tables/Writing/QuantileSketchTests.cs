using EpiLang.Runtime.Tables.Writing;
using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Runtime.Tables.Writing;

public class QuantileSketchTests
{
    [Fact]
    public void Quantiles_of_many_runs_stay_within_their_bound()
    {
        // Steps of a prime visit each of 0 to count - 1 once, out of order. So each value is its own rank.
        const int count = 1_000_000;
        const int prime = 7919;
        var sketch = new QuantileSketch();
        for (long k = 0; k < count; k++)
            sketch.Add(k * prime % count);

        var quantiles = sketch.Quantiles([0.05, 0.5, 0.95]);

        // Each level of the sketch may move a rank by count / Capacity.
        double levels = Math.Log2(count / QuantileSketch.Capacity);
        double maxRankError = count * levels / QuantileSketch.Capacity;
        AssertClose([0.05 * count, 0.5 * count, 0.95 * count], quantiles, relative: 0, absolute: maxRankError);
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void A_standard_deviation_is_found_where_the_variance_is_out_of_range(double unit)
    {
        var sketch = new QuantileSketch();
        foreach (double value in new[] { 0, 1, 2, 9 })
            sketch.Add(value * unit);

        // The deviations from the mean of 3 are -3, -2, -1 and 6.
        AssertClose(Math.Sqrt(50.0 / 3) * unit, sketch.ComputeMoments().StandardDeviation, relative: 1e-15);
    }

    [Fact]
    public void Quantiles_of_small_counts_are_exact_however_many_they_are()
    {
        double[] probabilities = [0, 0.05, 0.5, 0.95, 1];
        double[] values = Draw(20_001, random => Math.Floor(900 * Math.Pow(random.NextDouble(), 3)));

        var quantiles = SketchOf(values).Quantiles(probabilities);

        var expected = probabilities.Select(level => values.QuantileCustom(level, QuantileDefinition.R7));
        AssertClose(expected, quantiles, relative: 1e-12);
    }

    [Fact]
    public void Tallied_counts_and_sorted_fractions_are_ranked_together()
    {
        double[] counts = Draw(15_000, random => random.Next(1000));
        double[] values = [.. counts, .. Draw(15_000, random => 2000 * random.NextDouble() - 700)];
        double maxRankError =
            (1 + Math.Log2((double)values.Length / QuantileSketch.Capacity)) / QuantileSketch.Capacity;
        double[] probabilities = [0.05, 0.3, 0.5, 0.95];

        var quantiles = SketchOf(values).Quantiles(probabilities);

        var ranks = quantiles.Select(quantile => values.Count(value => value < quantile) / (double)values.Length);
        AssertClose(probabilities, ranks, relative: 0, absolute: maxRankError);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e6, 1)]
    [InlineData(0, 1e200)]
    [InlineData(0, 1e-200)]
    [InlineData(0, 1e-90)]
    [InlineData(0.1, 0)]
    public void Moments_of_many_values_keep_their_digits(double offset, double unit)
    {
        // The numbers 0 to n - 1 have the mean (n - 1) / 2 and the sample variance n (n + 1) / 12.
        const int count = 10_000;
        const int prime = 7919;
        var values = Enumerable.Range(0, count).Select(k => offset + k * prime % count * unit);

        var moments = SketchOf([.. values]).ComputeMoments();

        AssertClose(offset + (count - 1) / 2.0 * unit, moments.Mean, relative: 1e-14);
        AssertClose(Math.Sqrt(count * (count + 1) / 12.0) * unit, moments.StandardDeviation, relative: 1e-12);
    }

    [Fact]
    public void Empty_cells_and_those_between_the_strides_are_left_out()
    {
        var sketch = new QuantileSketch();

        sketch.AddStrided([1, 100, double.NaN, 100, 2, 100, 3, 100, 4, 100, 10], stride: 2);

        Assert.Equal(4, sketch.ComputeMoments().Mean);
        Assert.Equal([1, 3, 10], sketch.Quantiles([0, 0.5, 1]));
    }

    private static double[] Draw(int count, Func<Random, double> draw)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ => draw(random))];
    }

    private static QuantileSketch SketchOf(double[] values)
    {
        var sketch = new QuantileSketch();
        sketch.AddStrided(values, stride: 1);
        return sketch;
    }
}
