using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>The stochastic methods, against laws that are known exactly.</summary>
public class StochasticTests
{
    /// <summary>Idle states that make a model too large to unroll, for <see cref="GillespieDirect"/>.</summary>
    private const string Ballast = """
        dimension ballast = 1..120
        compartment Ballast[ballast]
        """;

    /// <summary>How many standard errors an estimate may lie from the exact value.</summary>
    private const double MaxStandardErrors = 3.5;

    [Theory]
    [InlineData(Method.Gillespie, "", 40_000)]
    [InlineData(Method.Gillespie, Ballast, 4000)]
    [InlineData(Method.TauLeap, "", 4000)]
    public void SIR_follows_the_exact_law_of_its_jump_chain(Method method, string extraLines, int runs)
    {
        // The exact law of the final size, for 1000 people, one first case and R0 = 2.
        const double shareUnder100 = 0.502065;
        const double meanSize = 397.066;
        const double sizeDeviation = 397.212;
        string model = $"""
            {File.ReadAllText(ExamplePath("sir"))}
            {extraLines}
            """;
        var options = new RunOptions
        {
            Method = method,
            Runs = runs,
            Seed = 1,
            To = 1e9,
            Table = Table.Final,
            Columns = ["R"],
        };

        double[] sizes = Run(model, options)["R"];

        double[] isUnder100 = Array.ConvertAll(sizes, size => size < 100 ? 1.0 : 0.0);
        AssertMeanIs(shareUnder100, standardDeviation: 0.5, isUnder100);
        AssertMeanIs(meanSize, sizeDeviation, sizes);
        AssertClose(sizeDeviation, sizes.StandardDeviation(), relative: 0.005);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    public void The_distance_from_the_ODE_falls_as_the_root_of_N(Method method)
    {
        double ScaledDistance(double population) => MedianDistanceFromOde(method, population) * Math.Sqrt(population);

        double small = ScaledDistance(1e3);
        double medium = ScaledDistance(1e4);
        double large = ScaledDistance(1e5);

        AssertClose(medium, small, relative: 0.25);
        AssertClose(medium, large, relative: 0.25);
    }

    [Fact]
    public void Competing_exits_are_drawn_together()
    {
        const string model = """
            compartment I = 1000, A, B
            flow I -> A @ I
            flow I -> B @ I
            simulate method = binomial, dt = 1, to = 1, runs = 4000, seed = 3
            """;

        var result = Run(model, new() { Table = Table.Final });

        // Each exit is binomial, with 1000 trials and the probability (1 - exp(-2)) / 2.
        const double mean = 432.33;
        const double standardDeviation = 15.7;
        AssertMeanIs(mean, standardDeviation, result["A"]);
        AssertMeanIs(mean, standardDeviation, result["B"]);
        foreach (var (a, b, left) in result["A"].Zip(result["B"], result["I"]))
        {
            Assert.True(left >= 0);
            Assert.Equal(1000, a + b + left);
        }
    }

    [Theory]
    [InlineData(Method.Gillespie, "2 * t", "")]
    [InlineData(Method.Gillespie, "2 * t", Ballast)]
    [InlineData(Method.Gillespie, "10 + 10 * sin(2 * pi * t)", "")]
    [InlineData(Method.Gillespie, "ramp(t, 2: 0, 3: 100, 4: 0)", "")]
    [InlineData(Method.Gillespie, "rate", "parameter rate = 0; at 9: rate = 100")]
    [InlineData(Method.TauLeap, "2 * t", "")]
    [InlineData(Method.TauLeap, "if 5 <= t < 5.01 then 10000 else 0", "")]
    [InlineData(Method.Binomial, "2 * t", "")]
    public void Arrivals_whose_rate_varies_are_Poisson(Method method, string rate, string extraLines)
    {
        // Each rate has this integral up to t = 10. It is both the mean and the variance of the count.
        const double integral = 100;
        const int runs = 2000;
        string model = $"""
            compartment X
            flow -> X @ {rate}
            {extraLines}
            """;
        var options = new RunOptions
        {
            Method = method,
            To = 10,
            Runs = runs,
            Seed = 4,
            Table = Table.Final,
            Columns = ["X"],
        };

        double[] counts = Run(model, options)["X"];

        double relativeErrorOfVariance = Math.Sqrt(2.0 / runs);
        AssertMeanIs(integral, Math.Sqrt(integral), counts);
        AssertClose(integral, counts.Variance(), relative: MaxStandardErrors * relativeErrorOfVariance);
    }

    [Fact]
    public void The_kernel_draws_the_same_waiting_times_as_the_generator()
    {
        const string model = """
            compartment X
            flow -> X @ 1
            simulate method = gillespie, seed = 9
            """;
        var random = Xoshiro.Seeded(seed: 9, run: 1);

        double[] times = Run(model, new() { EveryEvent = true })["t"];

        // About 100 jumps lie between the rows for the start and the end.
        Assert.InRange(times.Length, 60, 140);
        for (int jump = 1; jump < times.Length - 1; jump++)
        {
            AssertClose(times[jump - 1] + random.Exponential(), times[jump], relative: 1e-15);

            // Each jump uses a second number, to choose its flow.
            random.NextBits();
        }
    }

    // Only a fixed step may pass the threshold.
    [Theory]
    [InlineData(Method.Gillespie, 0)]
    [InlineData(Method.TauLeap, 0)]
    [InlineData(Method.Binomial, 20)]
    public void Events_and_incidence_count_whole_people(Method method, int maxOvershoot)
    {
        const string model = """
            compartment S = 1001, I, V
            state hit
            flow f: S -> I @ 0.05 * S
            at 3: move S / 3 from S to V
            when I >= 300: hit = I
            output week = incidence(f, 7)
            simulate to = 30, seed = 6
            """;

        var result = Run(model, new() { Method = method });

        double[] infected = result["I"];
        var weeklyGains = infected.Select((total, day) => total - infected[Math.Max(day - 7, 0)]);
        Assert.All(result["V"], vaccinated => Assert.True(double.IsInteger(vaccinated)));
        Assert.Equal(weeklyGains, result["week"]);
        Assert.InRange(result.Last("hit"), 300, 300 + maxOvershoot);
    }

    [Theory]
    [InlineData("compartment I = 0.5; flow I -> @ I", "EPI0410", "whole people")]
    [InlineData("compartment I = 5; flow -> I @ 4.5 - I", "EPI0412", "each direction")]
    [InlineData("compartment I = 5; flow I -> @ 1", "EPI0403", "vanish")]
    [InlineData("compartment I, N; flow -> I @ I / N", "EPI0401", "division by 0")]
    [InlineData("state y; y' = 1", "EPI0413", "flows")]
    public void What_cannot_be_a_jump_process_says_what_to_do(string model, string code, string advice)
    {
        void AssertRefused(string text, Method method) =>
            AssertFails(code, () => Run(text, new() { Method = method, Seed = 1 }), advice);

        AssertRefused(model, Method.Gillespie);
        AssertRefused($"{model}\n{Ballast}", Method.Gillespie);
        AssertRefused(model, Method.TauLeap);
        AssertRefused(model, Method.Binomial);
    }

    private static void AssertMeanIs(double expected, double standardDeviation, double[] sample)
    {
        double standardError = standardDeviation / Math.Sqrt(sample.Length);
        AssertClose(expected, sample.Mean(), relative: 0, absolute: MaxStandardErrors * standardError);
    }

    /// <summary>The median, over 200 runs of SIR, of the largest gap from the ODE in the share recovered.</summary>
    private static double MedianDistanceFromOde(Method method, double population)
    {
        double[] Recovered(Method solver, int? runs)
        {
            var options = new RunOptions
            {
                Method = solver,
                Runs = runs,
                Seed = 2,
                Every = 10,
                Set = { ["N"] = population, ["I0"] = population / 100 },
            };
            return LoadExample("sir").Run(options)["R"];
        }

        double[] ode = Recovered(Method.Auto, runs: null);
        var paths = Recovered(method, runs: 200).Chunk(ode.Length);
        var largestGaps = paths.Select(path => path.Zip(ode, (drawn, exact) => Math.Abs(drawn - exact)).Max());
        return largestGaps.Median() / population;
    }
}
