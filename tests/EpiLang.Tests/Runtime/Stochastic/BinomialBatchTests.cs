using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Tests.Support.Moments;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>The cases lie on both sides of the total hazard 32, where inversion gives way to rejection.</summary>
public class BinomialBatchTests
{
    /// <summary>This is no multiple of a vector's size.</summary>
    private const int DrawCount = 200_001;

    /// <summary>The number of trials, and the odds of a success.</summary>
    public static TheoryData<double, double> Cases =>
        new()
        {
            { 1, 0.01 },
            { 1, 1 },
            { 1, 1.3 },
            { 2, 30 },
            { 12, 0.05 },
            { 20, 0.4 },
            { 46, 1 },
            { 47, 1 },
            { 47, 1.001 },
            { 300, 0.11 },
            { 300, 0.12 },
            { 1000, 13 },
            { 1e5, 1e6 },
            { 1e7, 0.02 },
            { 1e8, 1e-8 },
            { 1e12, 1e-15 },
            { 1e12, 3.1e-11 },
            { 1e12, 3.3e-11 },
            { 1e12, 1e-4 },
            { 1e12, 1e10 },
            { 1e12, 1e12 },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Departures_are_binomial(double trials, double odds)
    {
        var batch = NewBatch(DrawCount, trials, chance: trials * AccurateMath.LogOnePlus(odds));

        batch.DrawDepartures(DrawCount);

        AssertBinomial(trials, odds, batch.Counts[..DrawCount]);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Draws_with_odds_are_binomial(double trials, double odds)
    {
        var batch = NewBatch(DrawCount, trials, odds);

        batch.DrawWithOdds(DrawCount);

        AssertBinomial(trials, odds, batch.Counts[..DrawCount]);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.9)]
    [InlineData(31.9)]
    [InlineData(32)]
    [InlineData(3000)]
    [InlineData(1e8)]
    public void Departures_from_an_unlimited_number_are_Poisson(double mean)
    {
        var batch = NewBatch(DrawCount, BinomialBatch.Unlimited, mean);

        batch.DrawDepartures(DrawCount);

        AssertFollows(k => mean / (k + 1), mean, Math.Sqrt(mean), double.MaxValue, batch.Counts[..DrawCount]);
    }

    [Fact]
    public void A_huge_even_draw_has_the_binomial_moments()
    {
        const double trials = 1e12;
        var batch = NewBatch(DrawCount, trials, chance: 1);

        batch.DrawWithOdds(DrawCount);

        AssertMoments(trials / 2, trials / 4, batch.Counts[..DrawCount]);
    }

    [Theory]
    [InlineData(0, 5, 0)]
    [InlineData(7, 0, 0)]
    [InlineData(7, double.NaN, 0)]
    [InlineData(7, 1e-310, 0)]
    [InlineData(7, 1e300, 7)]
    [InlineData(1e12, double.PositiveInfinity, 1e12)]
    public void Certain_outcomes_are_exact(double trials, double chance, double expected)
    {
        const int drawCount = 101;
        var departures = NewBatch(drawCount, trials, chance);
        var withOdds = NewBatch(drawCount, trials, chance);

        departures.DrawDepartures(drawCount);
        withOdds.DrawWithOdds(drawCount);

        Assert.All(departures.Counts[..drawCount], count => Assert.Equal(expected, count));
        Assert.All(withOdds.Counts[..drawCount], count => Assert.Equal(expected, count));
    }

    [Fact]
    public void A_draw_does_not_depend_on_the_others_in_its_batch()
    {
        const int drawCount = 5000;
        var random = new Random(1);
        var together = NewBatch(drawCount, trials: 0, chance: 0);
        var alone = new BinomialBatch(capacity: 1);
        var expected = new double[drawCount];
        for (int i = 0; i < drawCount; i++)
        {
            together.Trials[i] = Math.Floor(Math.Pow(10, 5 * random.NextDouble() - 0.5));
            together.Chances[i] = together.Trials[i] * Math.Pow(10, 1 - 5 * random.NextDouble());
            alone.Trials[0] = together.Trials[i];
            alone.Chances[0] = together.Chances[i];
            alone.Seeds[0] = together.Seeds[i];
            alone.DrawDepartures(drawCount: 1);
            expected[i] = alone.Counts[0];
        }

        together.DrawDepartures(drawCount);

        Assert.Equal(expected, together.Counts[..drawCount]);
    }

    private static BinomialBatch NewBatch(int drawCount, double trials, double chance)
    {
        var batch = new BinomialBatch(drawCount);
        Array.Fill(batch.Trials, trials);
        Array.Fill(batch.Chances, chance);

        var step = new StepData(size: 0, lanes: 1);
        Xoshiro.ForRun(step).Seed(seed: 5, run: BitConverter.DoubleToInt64Bits(Math.Round(trials * chance, 3)));
        SplitMix.TakeSeeds(step, batch.Seeds);
        return batch;
    }

    private static void AssertBinomial(double n, double odds, double[] draws)
    {
        double mean = n * odds / (1 + odds);
        AssertFollows(k => odds * (n - k) / (k + 1), mean, Math.Sqrt(mean / (1 + odds)), maxValue: n, draws);
    }

    /// <summary>The probabilities follow from the ratio P(k + 1) / P(k), and from their total being 1.</summary>
    private static void AssertFollows(
        Func<double, double> ratio,
        double mean,
        double standardDeviation,
        double maxValue,
        double[] draws
    )
    {
        double reach = 8 * standardDeviation + 8;
        double first = Math.Max(0, Math.Floor(mean - reach));
        double last = Math.Min(maxValue, Math.Ceiling(mean + reach));
        var weights = new List<double> { 1 };
        for (double k = first; k < last; k++)
            weights.Add(weights[^1] * ratio(k));

        double total = weights.Sum();
        GoodnessOfFit.AssertFits(first, weights.ConvertAll(weight => weight / total), draws);
    }
}
