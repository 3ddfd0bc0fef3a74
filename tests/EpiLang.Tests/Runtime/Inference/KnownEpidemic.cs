using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;

namespace EpiLang.Tests.Runtime.Inference;

/// <summary>
/// A model with its true values, written out a second time in C#. MathNet solves that and draws the noise, so the data
/// owe nothing to the code under test. The models' first guesses are all wrong.
/// </summary>
/// <param name="Name">What the model and its likelihood are.</param>
/// <param name="Model">The model, which observes a column y.</param>
/// <param name="Truth">The true value of each estimate.</param>
/// <param name="Start">The starting state.</param>
/// <param name="Slopes">Gives the derivatives, from the time and the state.</param>
/// <param name="Observe">Draws a datum, from the states at the previous row and at this one.</param>
/// <param name="Spacing">The time between rows.</param>
internal sealed record KnownEpidemic(
    string Name,
    string Model,
    Dictionary<string, double> Truth,
    double[] Start,
    Func<double, Vector<double>, double[]> Slopes,
    Func<Random, Vector<double>, Vector<double>, double> Observe,
    double Spacing
)
{
    private const int Rows = 40;
    private const int StepsPerRow = 100;

    public static readonly KnownEpidemic ReportedCases = new(
        Name: "SIR, poisson incidence",
        Model: """
        parameter beta = 2e-6, gamma = 0.1, rho = 0.5
        compartment S = 99980, I = 20
        flow infection: S -> I @ beta * S * I
        flow I -> @ gamma * I
        estimate beta in 0..1, gamma in 0..5, rho in 0..1
        observe y ~ poisson(rho * incidence(infection))
        """,
        Truth: new()
        {
            ["beta"] = 5e-6,
            ["gamma"] = 0.25,
            ["rho"] = 0.1,
        },
        Start: [99980, 20],
        Slopes: (_, y) => [-5e-6 * y[0] * y[1], 5e-6 * y[0] * y[1] - 0.25 * y[1]],
        Observe: (random, before, now) => Poisson.Sample(random, 0.1 * (before[0] - now[0])),
        Spacing: 2
    );

    public static readonly KnownEpidemic OverdispersedPrevalence = new(
        Name: "SIR, negbin prevalence",
        Model: """
        parameter beta = 1, gamma = 0.5, k = 2
        compartment S = 9990, I = 10
        flow S -> I @ beta * S * I / 10000
        flow I -> @ gamma * I
        estimate beta, gamma, k in 0..1000
        observe y ~ negbin(I, k)
        """,
        Truth: new()
        {
            ["beta"] = 0.6,
            ["gamma"] = 0.2,
            ["k"] = 8,
        },
        Start: [9990, 10],
        Slopes: (_, y) => [-6e-5 * y[0] * y[1], 6e-5 * y[0] * y[1] - 0.2 * y[1]],
        Observe: (random, _, now) => Poisson.Sample(random, Gamma.Sample(random, shape: 8, rate: 8 / now[1])),
        Spacing: 1
    );

    public static readonly KnownEpidemic LatentPeriod = new(
        Name: "SEIR, normal prevalence",
        Model: """
        parameter beta = 0.4, gamma = 0.1, E0 = 5, sd = 50
        compartment S = 10000, E = E0, I
        flow S -> E @ beta * S * I / 10000
        flow E -> I @ E / 3
        flow I -> @ gamma * I
        estimate beta in 0..10, gamma in 0..5, E0 in 0..1000, sd in 0..1000
        observe y ~ normal(I, sd)
        """,
        Truth: new()
        {
            ["beta"] = 0.7,
            ["gamma"] = 0.25,
            ["E0"] = 20,
            ["sd"] = 30,
        },
        Start: [10000, 20, 0],
        Slopes: (_, y) => [-7e-5 * y[0] * y[2], 7e-5 * y[0] * y[2] - y[1] / 3, y[1] / 3 - 0.25 * y[2]],
        Observe: (random, _, now) => Normal.Sample(random, now[2], stddev: 30),
        Spacing: 2
    );

    public static readonly KnownEpidemic Survey = new(
        Name: "SIS, binomial survey",
        Model: """
        parameter beta = 1, gamma = 0.1
        compartment S = 0.99, I = 0.01
        flow S -> I @ beta * S * I
        flow I -> S @ gamma * I
        estimate beta in 0..10, gamma in 0..10
        observe y ~ binomial(200, I)
        """,
        Truth: new() { ["beta"] = 0.5, ["gamma"] = 0.3 },
        Start: [0.01],
        Slopes: (_, y) => [0.5 * (1 - y[0]) * y[0] - 0.3 * y[0]],
        Observe: (random, _, now) => Binomial.Sample(random, p: now[0], n: 200),
        Spacing: 1
    );

    public static readonly KnownEpidemic Seasons = new(
        Name: "seasonal SIRS, lognormal prevalence",
        Model: """
        parameter beta = 0.6, amp = 0.1, phase = 20, sigma = 1
        compartment S = 0.5, I = 0.01, R = 0.49
        flow S -> I @ beta * (1 + amp * cos(2 * pi * (t - phase) / 365)) * S * I
        flow I -> R @ 0.2 * I
        flow R -> S @ R / 200
        estimate beta in 0..5, amp in 0..1, phase in 0..365, sigma in 0..5
        observe y ~ lognormal(I, sigma)
        """,
        Truth: new()
        {
            ["beta"] = 0.4,
            ["amp"] = 0.2,
            ["phase"] = 280,
            ["sigma"] = 0.3,
        },
        Start: [0.5, 0.01],
        Slopes: (t, y) =>
        {
            double infection = 0.4 * (1 + 0.2 * Math.Cos(Math.Tau * (t - 280) / 365)) * y[0] * y[1];
            return [(1 - y[0] - y[1]) / 200 - infection, infection - 0.2 * y[1]];
        },
        Observe: (random, _, now) => LogNormal.Sample(random, Math.Log(now[1]), sigma: 0.3),
        Spacing: 14
    );

    /// <summary>The data end before the peak, so that beta, gamma and rho lie along a curved ridge.</summary>
    public static readonly KnownEpidemic EarlyGrowth = ReportedCases with { Name = "SIR, early growth", Spacing = 0.6 };

    public static readonly KnownEpidemic[] All =
    [
        ReportedCases,
        OverdispersedPrevalence,
        LatentPeriod,
        Survey,
        Seasons,
        EarlyGrowth,
    ];

    /// <summary>The text of a table with the columns t and y.</summary>
    public string Simulate(Random random)
    {
        var vectors = Vector<double>.Build;
        var states = RungeKutta.FourthOrder(
            vectors.Dense(Start),
            start: 0,
            end: Rows * Spacing,
            N: Rows * StepsPerRow + 1,
            (t, y) => vectors.Dense(Slopes(t, y))
        );

        var table = new StringBuilder("t,y\n");
        for (int row = 1; row <= Rows; row++)
        {
            double datum = Observe(random, states[(row - 1) * StepsPerRow], states[row * StepsPerRow]);
            table.Append(CultureInfo.InvariantCulture, $"{row * Spacing:G6},{datum}\n");
        }
        return table.ToString();
    }
}
