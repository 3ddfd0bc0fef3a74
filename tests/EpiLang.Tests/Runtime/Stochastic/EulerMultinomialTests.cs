using MathNet.Numerics.Distributions;
using static EpiLang.Tests.Support.Moments;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>Each behaviour is held of the unrolled kernel and, with ballast, of the stepper over arrays.</summary>
public class EulerMultinomialTests
{
    /// <summary>So many states make a model too large to unroll.</summary>
    private const string Ballast = "dimension ballast = 1..120; compartment Ballast[ballast]";

    private const string Seasonal = """
        parameter beta = 0.9, phase = 0
        compartment S = 3000, I = 3, R, D
        flow -> S @ 2
        flow infection: S -> I @ beta * (1 + 0.5 * cos(t / 3 + phase)) * S * I / 3000
        flow I -> R @ (if I > 200 then 0.5 else 0.3) * I
        flow I -> D @ 0.02 * I
        flow I -> S @ 0.01 * I
        when I > 300: beta = 0.6
        at 7.13: move S / 10 from S to R
        output cases = incidence(infection, 2)
        simulate to = 30, dt = 0.25
        """;

    private const string Reintroduced = """
        compartment S = 200, I = 1, R
        flow S -> I @ 0.006 * S * I
        flow I -> R @ I
        when R > 20: S = S + 5
        every 10 from 10: I = I + 1
        simulate to = 35, dt = 0.5
        """;

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void An_epidemic_has_the_probabilities_of_its_Markov_chain(string ballast)
    {
        const int population = 14;
        const int steps = 6;
        string model = $"""
            compartment S = 12, I = 2, R
            flow S -> I @ 0.3 * (1 + sin(t)) * S * I
            flow I -> R @ 0.8 * I
            output both = 15 * S + I
            simulate to = 3, dt = 0.5
            {ballast}
            """;
        var chances = new double[(population + 1) * (population + 1)];
        chances[12 * (population + 1) + 2] = 1;
        for (int step = 0; step < steps; step++)
            chances = StepOfChain(chances, population, middle: 0.5 * step + 0.25);

        double[] states = FinalValues(model, "both", Method.Binomial, runs: 30_000);

        GoodnessOfFit.AssertFits(first: 0, chances, states);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void Each_of_many_exits_takes_its_binomial_share(string ballast)
    {
        const int people = 400;
        double[] rates = [0.6, 0, 0.01, 0.25, 0.14];
        string model = $"""
            compartment I = {people}, X0, X1, X2, X3, X4
            flow I -> X0 @ 0.6 * I; flow I -> X1 @ 0 * I; flow I -> X2 @ 0.01 * I
            flow I -> X3 @ 0.25 * I; flow I -> X4 @ 0.14 * I
            simulate to = 1.3, dt = 1, method = binomial, runs = 10000, seed = 2
            {ballast}
            """;

        var result = Run(model, new() { Table = Table.Final, Columns = ["X0", "X1", "X2", "X3", "X4"] });

        // The rates add up to 1, and a constant hazard is exact for any steps.
        Assert.All(result["X1"], count => Assert.Equal(0, count));
        foreach (int exit in (int[])[0, 2, 3, 4])
        {
            double p = rates[exit] * (1 - Math.Exp(-1.3));
            double[] probabilities = [.. Enumerable.Range(0, people + 1).Select(k => Binomial.PMF(p, people, k))];
            GoodnessOfFit.AssertFits(first: 0, probabilities, result[$"X{exit}"]);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void Births_and_deaths_leave_a_Poisson_number(string ballast)
    {
        string model = $"""
            compartment X
            flow -> X @ 100
            flow X -> @ 0.2 * X
            simulate to = 5, dt = 0.5
            {ballast}
            """;

        // Those born in a step survive each later one with the probability exp(-0.1).
        double mean = Enumerable.Range(0, 10).Sum(laterSteps => 50 * Math.Exp(-0.1 * laterSteps));

        double[] counts = FinalValues(model, "X", Method.Binomial, runs: 10_000);

        GoodnessOfFit.AssertFits(first: 0, [.. Enumerable.Range(0, 600).Select(k => Poisson.PMF(mean, k))], counts);
    }

    [Theory]
    [InlineData(Seasonal, 2)]
    [InlineData(Seasonal, 4)]
    [InlineData(Seasonal, 8)]
    [InlineData(Seasonal + "\nevery 1 from 1: phase = R / 1000", 4)]
    [InlineData(Reintroduced, 4)]
    public void A_lane_has_the_bits_of_a_single_run(string model, int vectorSize)
    {
        RunResult RunWith(int size) =>
            Run(
                model,
                new()
                {
                    Method = Method.Binomial,
                    Runs = 70,
                    Seed = 3,
                    VectorSize = size,
                }
            );

        var single = RunWith(size: 1);
        var onLanes = RunWith(vectorSize);

        Assert.Equal(single.Diagnostics.Select(d => d.ToString()), onLanes.Diagnostics.Select(d => d.ToString()));
        foreach (string column in (string[])["S", "I", "R"])
            Assert.Equal(single[column], onLanes[column]);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void Rows_on_the_grid_do_not_change_a_run_that_dies_out_and_starts_again(string ballast)
    {
        const int runs = 40;
        RunResult RunFor(Table table) =>
            Run(
                $"{Reintroduced}\n{ballast}",
                new()
                {
                    Method = Method.Binomial,
                    Runs = runs,
                    Seed = 3,
                    Table = table,
                }
            );

        var series = RunFor(Table.Series);
        var final = RunFor(Table.Final);

        Assert.Equal(final["R"], series["R"].Where((_, row) => series["t"][row] == 35));
    }

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void A_finished_epidemic_takes_no_more_steps(string ballast)
    {
        // Step by step, this would take hours.
        string model = $"""
            compartment I = 5, R
            flow I -> R @ I
            simulate to = 1e9, every = 1e9, dt = 0.1
            {ballast}
            """;

        double[] recovered = FinalValues(model, "R", Method.Binomial, runs: 20);

        Assert.All(recovered, count => Assert.Equal(5, count));
    }

    [Theory]
    [InlineData("compartment I = 5; flow I -> @ 1", "EPI0403")]
    [InlineData("compartment I = 5; flow I -> @ (3 - t) * I / 100", "EPI0412")]
    [InlineData("compartment I = 5; flow I -> @ sqrt(3 - t) * I / 100", "EPI0401")]
    [InlineData("compartment I = 50; flow I -> @ 3 * I", "EPI0424")]
    public void Lanes_and_arrays_give_the_same_errors_and_warnings(string model, string code)
    {
        var options = new RunOptions
        {
            Method = Method.Binomial,
            Runs = 9,
            Seed = 1,
            To = 50,
        };

        foreach (string text in (string[])[model, $"{model}\n{Ballast}"])
        {
            var diagnostics = DiagnosticsOf(() => Run(text, options));

            Assert.Contains(diagnostics, diagnostic => diagnostic.Code == code);
        }
    }

    [Fact]
    public void A_flow_that_takes_two_people_is_refused()
    {
        const string model = """
            compartment A = 5, B = 5, C
            flow A + B -> C @ A * B
            """;

        var error = Assert.Throws<EpiLangException>(() => Run(model, new() { Method = Method.Binomial, Runs = 9 }));

        Assert.Contains("more than one person", error.Diagnostics[0].ToString());
    }

    private static IReadOnlyList<Diagnostic> DiagnosticsOf(Func<RunResult> run)
    {
        try
        {
            return run().Diagnostics;
        }
        catch (EpiLangException failure)
        {
            return failure.Diagnostics;
        }
    }

    /// <summary>The chance of s susceptible and i infectious people is at s * (population + 1) + i.</summary>
    private static double[] StepOfChain(double[] chances, int population, double middle)
    {
        const double h = 0.5;
        var later = new double[chances.Length];
        for (int state = 0; state < chances.Length; state++)
        {
            if (chances[state] == 0)
                continue;

            var (s, i) = Math.DivRem(state, population + 1);
            double infectionRisk = 1 - Math.Exp(-h * 0.3 * (1 + Math.Sin(middle)) * i);
            double recoveryRisk = 1 - Math.Exp(-h * 0.8);
            for (int infected = 0; infected <= s; infected++)
            {
                for (int recovered = 0; recovered <= i; recovered++)
                {
                    double chance = Binomial.PMF(infectionRisk, s, infected) * Binomial.PMF(recoveryRisk, i, recovered);
                    later[(s - infected) * (population + 1) + i + infected - recovered] += chances[state] * chance;
                }
            }
        }
        return later;
    }
}
