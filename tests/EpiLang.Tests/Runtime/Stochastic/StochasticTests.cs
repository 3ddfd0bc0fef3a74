using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Runtime.Stochastic;

public class StochasticTests
{
    // Past this many states, gillespie uses its dependency graph.
    private const string Ballast = "\ndimension ballast = 1..120\ncompartment Ballast[ballast]\n";

    [Theory]
    [InlineData(Method.Gillespie, "", 40_000)]
    [InlineData(Method.Gillespie, Ballast, 4000)]
    [InlineData(Method.TauLeap, "", 4000)]
    public void SIR_follows_the_exact_law_of_its_jump_chain(Method method, string extra, int runs)
    {
        double[] sizes = Run(
            File.ReadAllText(ExamplePath("sir")) + extra,
            new()
            {
                Method = method,
                Runs = runs,
                Seed = 1,
                To = 1e9,
                Table = Table.Final,
                Columns = ["R"],
            }
        )["R"];
        Close(0.502065, sizes.Count(size => size < 100) / (double)runs, 0, 3.5 * 0.5 / Math.Sqrt(runs));
        Close(397.066, sizes.Mean(), 0, 3.5 * 397.212 / Math.Sqrt(runs));
        Close(397.212, sizes.StandardDeviation(), 0.005);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    public void The_distance_from_the_ODE_falls_as_the_root_of_N(Method method)
    {
        double Distance(double n)
        {
            RunResult Solve(Method by) =>
                Example("sir")
                    .Run(
                        new()
                        {
                            Method = by,
                            Runs = by == method ? 200 : null,
                            Seed = 2,
                            Every = 10,
                            Set = { ["N"] = n, ["I0"] = n / 100 },
                        }
                    );
            double[] ode = Solve(Method.Auto)["R"];
            return Solve(method)["R"]
                    .Chunk(ode.Length)
                    .Select(run => run.Zip(ode, (a, b) => Math.Abs(a - b)).Max() / n)
                    .Median() * Math.Sqrt(n);
        }
        Close([1, 1], [Distance(1e3) / Distance(1e4), Distance(1e5) / Distance(1e4)], 0.25);
    }

    [Fact]
    public void Competing_exits_are_drawn_together()
    {
        var result = Run(
            "compartment I = 1000, A, B\nflow I -> A @ I\nflow I -> B @ I",
            new()
            {
                Method = Method.Binomial,
                Dt = 1,
                To = 1,
                Runs = 4000,
                Seed = 3,
                Table = Table.Final,
            }
        );
        Close([432.33, 432.33], [result["A"].Mean(), result["B"].Mean()], 0, 3.5 * 15.7 / Math.Sqrt(4000));
        Assert.All(result["A"].Zip(result["B"], result["I"]), row =>
            Assert.True(row.Third >= 0 && row.First + row.Second + row.Third == 1000)
        );
    }

    [Theory]
    [InlineData(Method.Gillespie, "2 * t", "")]
    [InlineData(Method.Gillespie, "2 * t", Ballast)]
    [InlineData(Method.Gillespie, "10 + 10 * sin(2 * pi * t)", "")]
    [InlineData(Method.Gillespie, "ramp(t, 2: 0, 3: 100, 4: 0)", "")]
    [InlineData(Method.Gillespie, "rate", "parameter rate = 0\nat 9: rate = 100")]
    [InlineData(Method.TauLeap, "2 * t", "")]
    [InlineData(Method.TauLeap, "if 5 <= t < 5.01 then 10000 else 0", "")]
    [InlineData(Method.Binomial, "2 * t", "")]
    public void Arrivals_whose_rate_varies_are_Poisson(Method method, string rate, string extra)
    {
        double[] counts = Run(
            $"compartment X\nflow -> X @ {rate}\n{extra}",
            new()
            {
                Method = method,
                To = 10,
                Runs = 2000,
                Seed = 4,
                Table = Table.Final,
                Columns = ["X"],
            }
        )["X"];
        Close(100, counts.Mean(), 0, 3.5 * 10 / Math.Sqrt(2000));
        Close(100, counts.Variance(), 3.5 * Math.Sqrt(2 / 2000.0));
    }

    [Theory]
    [InlineData(0, 0.7)]
    [InlineData(0, 9.9)]
    [InlineData(0, 10)]
    [InlineData(0, 3000)]
    [InlineData(20, 0.3)]
    [InlineData(12, 0.05)]
    [InlineData(25, 0.45)]
    [InlineData(1000, 0.93)]
    [InlineData(100_000_000, 1e-8)]
    [InlineData(100_000_000, 1e-4)]
    public void Samplers_pass_a_chi_squared_test(int trials, double parameter)
    {
        const int draws = 400_000;
        var (random, counts) = (new ulong[4], new Dictionary<int, int>());
        new Xoshiro(random).Seed(5, trials);
        for (int k = 0; k < draws; k++)
        {
            int value = (int)(
                trials == 0 ? new Xoshiro(random).Poisson(parameter)
                : k % 2 == 0 ? new Xoshiro(random).Binomial(trials, parameter)
                : new Xoshiro(random).Leavers(trials, -trials * Math.Log(1 - parameter))
            );
            counts[value] = counts.GetValueOrDefault(value) + 1;
        }
        var cells = Enumerable
            .Range(0, counts.Keys.Max() + 50)
            .Select(k =>
                (
                    Seen: counts.GetValueOrDefault(k),
                    Due: draws * (trials == 0 ? Poisson.PMF(parameter, k) : Binomial.PMF(parameter, trials, k))
                )
            )
            .Where(cell => cell.Due > 5)
            .ToList();
        Assert.InRange(
            ChiSquared.CDF(cells.Count - 1, cells.Sum(cell => Math.Pow(cell.Seen - cell.Due, 2) / cell.Due)),
            0.0005,
            0.9995
        );
    }

    [Fact]
    public void Waiting_times_are_the_logarithms_of_the_generators_numbers()
    {
        var random = new Xoshiro(new ulong[4]);
        random.Seed(9, 1);
        double[] times = Run(
            "compartment X\nflow -> X @ 1",
            new()
            {
                Method = Method.Gillespie,
                EveryEvent = true,
                Seed = 9,
            }
        )["t"];
        for (int k = 1; k < times.Length - 1; k++, random.NextBits())
            Close(times[k - 1] + random.Exponential(), times[k], 1e-15);
        Assert.InRange(times.Length, 60, 140);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void Events_and_incidence_count_whole_people(Method method)
    {
        const string model =
            "compartment S = 1001, I, V\nstate hit\nflow f: S -> I @ 0.05 * S\nat 3: move S / 3 from S to V\nwhen I >= 300: hit = I\noutput week = incidence(f, 7)";
        var result = Run(
            model,
            new()
            {
                Method = method,
                Seed = 6,
                To = 30,
            }
        );
        Assert.All(result["V"], v => Assert.True(double.IsInteger(v)));
        Assert.Equal(result["I"].Select((total, day) => total - result["I"][Math.Max(day - 7, 0)]), result["week"]);
        Assert.InRange(result.Last("hit"), 300, method == Method.Gillespie ? 300 : 320);
    }

    [Theory]
    [InlineData("compartment I = 0.5; flow I -> @ I", "EPI0410", "whole people")]
    [InlineData("compartment I = 5; flow -> I @ 4.5 - I", "EPI0412", "each direction")]
    [InlineData("compartment I = 5; flow I -> @ 1", "EPI0403", "vanish")]
    [InlineData("compartment I, N; flow -> I @ I / N", "EPI0401", "division by 0")]
    [InlineData("state y; y' = 1", "EPI0413", "flows")]
    public void What_cannot_be_a_jump_process_says_what_to_do(string model, string code, string advice)
    {
        foreach (
            var (method, extra) in new[]
            {
                (Method.Gillespie, ""),
                (Method.Gillespie, Ballast),
                (Method.TauLeap, ""),
                (Method.Binomial, ""),
            }
        )
            Fails(code, () => Run(model + extra, new() { Method = method, Seed = 1 }), advice);
    }
}
