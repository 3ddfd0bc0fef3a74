using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.Distributions;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>The cases lie on both sides of the mean 10, where inversion gives way to transformed rejection.</summary>
public class SamplerTests
{
    private const int DrawCount = 400_000;
    private const ulong Seed = 5;

    [Theory]
    [InlineData(0.7)]
    [InlineData(9.9)]
    [InlineData(10)]
    [InlineData(3000)]
    public void Poisson_draws_pass_a_chi_squared_test(double mean)
    {
        var random = Xoshiro.Seeded(Seed, run: 0);

        var draws = new int[DrawCount];
        for (int i = 0; i < draws.Length; i++)
            draws[i] = (int)random.Poisson(mean);

        AssertDistributedAs(k => Poisson.PMF(mean, k), draws);
    }

    [Theory]
    [InlineData(20, 0.3)]
    [InlineData(12, 0.05)]
    [InlineData(25, 0.45)]
    [InlineData(1000, 0.93)]
    [InlineData(100_000_000, 1e-8)]
    [InlineData(100_000_000, 1e-4)]
    public void Binomial_draws_pass_a_chi_squared_test(int trials, double p)
    {
        var random = Xoshiro.Seeded(Seed, run: trials);

        var draws = new int[DrawCount];
        for (int i = 0; i < draws.Length; i++)
            draws[i] = (int)random.Binomial(trials, p);

        AssertDistributedAs(k => Binomial.PMF(p, trials, k), draws);
    }

    /// <summary>Pearson's test, two-sided at the level 0.001, so that too good a fit fails as well.</summary>
    private static void AssertDistributedAs(Func<int, double> probabilityOf, int[] draws)
    {
        const double minExpectedCount = 5;
        const int valuesPastLargestDraw = 50;
        var counts = new int[draws.Max() + valuesPastLargestDraw];
        foreach (int draw in draws)
            counts[draw]++;

        double chiSquared = 0;
        int cellCount = 0;
        for (int k = 0; k < counts.Length; k++)
        {
            double expected = draws.Length * probabilityOf(k);
            if (expected > minExpectedCount)
            {
                chiSquared += Math.Pow(counts[k] - expected, 2) / expected;
                cellCount++;
            }
        }

        Assert.InRange(ChiSquared.CDF(cellCount - 1, chiSquared), 0.0005, 0.9995);
    }
}
