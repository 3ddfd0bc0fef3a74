using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Tests.Runtime.Tables.Writing;

public class RadixSortTests
{
    [Theory]
    [InlineData("both signs")]
    [InlineData("all sizes")]
    [InlineData("close together, with outliers")]
    [InlineData("counts")]
    [InlineData("constant")]
    public void The_order_is_that_of_a_sort_by_comparisons(string kind)
    {
        var random = new Random(1);
        double Draw(int position) =>
            kind switch
            {
                "both signs" => random.NextDouble() - 0.5,
                "all sizes" => Math.Exp(1600 * (random.NextDouble() - 0.5)),
                "close together, with outliers" => position % 100 == 0 ? -position : 1 + 1e-3 * random.NextDouble(),
                "counts" => random.Next(50_000),
                _ => 0.1,
            };
        double[] values = [.. Enumerable.Range(0, 2047).Select(Draw)];
        double[] expected = [.. values.Order()];

        RadixSort.Sort(values);

        Assert.Equal(expected, values);
    }
}
