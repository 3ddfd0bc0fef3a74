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
}
