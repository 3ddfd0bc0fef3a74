using EpiLang.Runtime.Tables.Writing;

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
        AssertClose(Math.Sqrt(50.0 / 3) * unit, sketch.StandardDeviation, relative: 1e-15);
    }
}
