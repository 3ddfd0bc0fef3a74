using System.Numerics;

namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class AnalysisTests
{
    private const string Cholera =
        "parameter growth = 0.1; compartment S = 9999, I = 1, B; infected I, B; flow S -> I @ B / (1e6 + B) * S; flow I -> @ 0.2 * I";

    private const string Sir =
        "parameter beta = 0.5, gamma = 0.25\ncompartment S = 999, I = 1, R\nflow S -> I @ beta * S * I / 1000\nflow I -> R @ gamma * I\n";

    public static TheoryData<string> Examples => [.. ExampleNames];

    [Theory]
    [MemberData(nameof(Examples))]
    public Task Analysed(string example) =>
        Verify(Example(example).Analyze().Write()).UseDirectory("Snapshots").UseFileName(example);

    [Theory]
    [InlineData("flow B -> @ 0.33 * B")]
    [InlineData("flow -> B @ (growth - 0.43) * B")]
    [InlineData("flow -> B @ (growth - 0.38) * B; flow B -> @ 0.05 * B")]
    public void A_negative_inflow_is_a_loss(string loss)
    {
        var model = EpiModel.Parse($"{Cholera}; flow -> B @ 10 * I; {loss}");
        Assert.NotNull(model.Analyze().R0Expression);
        Close(Math.Sqrt(10 * 0.01 / (0.2 * 0.33)), model.Analyze().R0.Value, 1e-9);
        Close(Math.Sqrt(10 * 0.009999 / (0.2 * 0.33)), model.Run(new() { To = 0, Columns = ["Rt"] }).Last("Rt"), 1e-9);
    }

    [Theory]
    [InlineData("flow S -> I @ 0.3 * S * I^0.9 / 1000; flow I -> S @ 0.1 * I")]
    [InlineData("flow S -> I @ 0.3 * S * I / 1000; flow I -> S @ 0.1 * I + (if I > 0 then 1 else 0)")]
    public void A_rate_without_a_slope_at_the_first_case_gives_no_verdict(string flows)
    {
        var analysis = EpiModel.Parse($"compartment S = 999, I = 1; infected I; {flows}").Analyze();
        Assert.Equal((null, null), (analysis.R0, analysis.Equilibria[0].Stability));
        Assert.Contains("with the first case", analysis.Write(TextFormat.Json));
    }

    [Fact]
    public void A_flow_that_is_both_a_gain_and_a_loss_gives_no_R0()
    {
        var model = EpiModel.Parse($"{Cholera}; flow net: -> B @ 10 * I - 0.33 * B");
        Assert.Null(model.Analyze().R0);
        Assert.Contains(model.Analyze().Notes, note => note.Contains("'net' both adds"));
        Fails("EPI0414", () => model.Run(new() { Columns = ["Rt"] }), "'net'");
    }

    [Theory]
    [InlineData("sirt", "beta/(alpha + gamma) + alpha*beta*delta/(eta*(alpha + gamma))", 3.583333333)]
    [InlineData("sir", "beta/gamma", 2)]
    [InlineData("seir_vital", "alpha*beta/((alpha + mu)*(gamma + mu))", 3.663003663)]
    [InlineData("sir_demography", "N*α/(β + μ_I)", 47.16439285)]
    public void R0_of_the_examples(string example, string formula, double value)
    {
        var analysis = Example(example).Analyze();
        Assert.Equal(formula, analysis.R0Expression);
        Close(value, analysis.R0.Value, 1e-9);
    }

    [Fact]
    public void The_final_size_of_a_closed_SIR()
    {
        var json = Scratch.Epilang("analyze", ExamplePath("sir"), "--format", "json").Json;
        Close(
            [797.1540996, 0.79681213, 0.5],
            [
                json.GetProperty("final_size").GetProperty("R").GetDouble(),
                json.GetProperty("attack_rate_limit").GetDouble(),
                json.GetProperty("herd_immunity_threshold").GetDouble(),
            ],
            1e-8
        );
        Assert.Equal("S + I + R", json.GetProperty("conserved")[0].GetString());
        Assert.Equal(-1, json.GetProperty("r0").GetProperty("elasticities").GetProperty("gamma").GetDouble());
    }

    [Fact]
    public void With_demography_the_endemic_state_is_the_stable_one()
    {
        var equilibria = Example("sir_demography").Analyze().Equilibria;
        Assert.Equal(
            [(false, Stability.Unstable), (true, Stability.Stable)],
            equilibria.Select(each => (each.IsEndemic.Value, each.Stability.Value))
        );
        Close(
            [1000, 0, 0, 21.20243556, 0.702673353, 97458.16269],
            equilibria.SelectMany(each => each.State.Values),
            1e-9
        );
        Close(
            [
                0.880917808,
                0,
                -1.3699e-7,
                0,
                -1.3699e-5,
                0,
                -1.3699e-7,
                0,
                -3.2305251e-4,
                3.4588047e-3,
                -3.2305251e-4,
                -3.4588047e-3,
            ],
            equilibria.SelectMany(each => Parts(each.Eigenvalues)),
            1e-7
        );
        Assert.Equal("(β + μ_I)/α", equilibria[1].Expressions["S"]);
        Assert.Equal(
            Stability.Stable,
            Assert.Single(Example("sir_demography").Analyze(new() { Set = { ["α"] = 1e-5 } }).Equilibria).Stability
        );
    }

    [Fact]
    public void SIRS_spirals_once_its_total_is_removed()
    {
        var endemic = EpiModel.Parse(Sir + "infected I\nflow R -> S @ 0.01 * R").Analyze().Equilibria[^1];
        Close(
            [500, 19.2308, 480.7692, -0.00981, 0.04903, -0.00981, -0.04903],
            [.. endemic.State.Values, .. Parts(endemic.Eigenvalues)],
            0,
            1e-4
        );
        Assert.Equal((Stability.Stable, "1000*gamma/beta"), (endemic.Stability, endemic.Expressions["S"]));
    }

    [Fact]
    public void At_the_threshold_there_is_no_verdict() =>
        Assert.Equal(
            Stability.Critical,
            Assert
                .Single(
                    EpiModel
                        .Parse(
                            "parameter b = 0.3\ncompartment S = 29, I = 1\ninfected I\nflow S -> I @ b * S * I / 30\nflow I -> S @ 0.1 * 3 * I"
                        )
                        .Analyze()
                        .Equilibria
                )
                .Stability
        );

    [Theory]
    [InlineData(
        2,
        "sqrt(a*b/(m*(g + u)))",
        """
            parameter a = 0.8, b = 0.6, g = 0.2, u = 0.1, m = 0.4
            compartment S = 0.99, I = 0.01, R, M = 1, V
            infected I, V
            flow S -> I @ a * S * V; flow M -> V @ b * M * I; flow I -> R @ g * I
            flow -> S @ u; flow S -> @ u * S; flow I -> @ u * I; flow R -> @ u * R
            flow -> M @ m; flow M -> @ m * M; flow V -> @ m * V
            """
    )]
    [InlineData(
        2,
        "max(b1/(g1 + u), b2/(g2 + u))",
        """
            parameter b1 = 0.9, b2 = 1.4, g1 = 0.3, g2 = 0.5, u = 0.2
            compartment S = 0.98, I1 = 0.01, I2 = 0.01, R
            infected I1, I2
            flow S -> I1 @ b1 * S * I1; flow S -> I2 @ b2 * S * I2; flow I1 -> R @ g1 * I1; flow I2 -> R @ g2 * I2
            flow -> S @ u; flow S -> @ u * S; flow I1 -> @ u * I1; flow I2 -> @ u * I2; flow R -> @ u * R
            """
    )]
    [InlineData(
        1.8352273,
        null,
        """
            # Arino, McCluskey and van den Driessche (2003)
            parameter beta = 0.5, gamma = 0.1, u = 0.01, p = 0.3, phi = 0.05, theta = 0.02, sigma = 0.1
            compartment S = 0.99, V, I = 0.01, R
            infected I
            flow -> S @ (1 - p) * u; flow -> V @ p * u; flow S -> V @ phi * S; flow V -> S @ theta * V
            flow S -> I @ beta * S * I; flow V -> I @ sigma * beta * V * I; flow I -> R @ gamma * I
            flow S -> @ u * S; flow V -> @ u * V; flow I -> @ u * I; flow R -> @ u * R
            """
    )]
    [InlineData(
        1.25,
        "beta/(b + g)",
        """
            # Deaths depend on density, so the population settles at its carrying capacity.
            parameter beta = 0.5, b = 0.3, d = 0.1, K = 500, g = 0.1, v = 0
            compartment S = 10, I = 1
            infected I
            let N = S + I, death = d + (b - d) * N / K
            flow -> S @ b * N; flow S -> @ death * S; flow I -> @ death * I; flow S -> I @ beta * S * I / N; flow I -> S @ g * I
            """
    )]
    [InlineData(
        3,
        "3*b",
        "parameter b = 1\ncompartment S = 2, I = 1\ninfected I\nflow S + I -> 2 I @ b * S * I / (1 + I)\nflow I -> @ I"
    )]
    [InlineData(
        1,
        "0.5*b",
        "parameter b = 2\ncompartment S = 9, I = 1, R\ninfected I\ndisease_free S = 5, R = 5\nflow S -> I @ b * S * I / (S + I + R)\nflow I -> R @ I"
    )]
    public void R0_of_published_structures(double value, string? formula, string model)
    {
        var analysis = EpiModel.Parse(model).Analyze();
        Close(value, analysis.R0.Value, 1e-7);
        Assert.Equal(formula ?? analysis.R0Expression ?? "a formula", analysis.R0Expression);
    }

    [Fact]
    public void A_backward_bifurcation_has_an_unstable_endemic_state()
    {
        // SIS in which the infected are more infectious together: 0.5 (1 + 10 I)(1 - I) = 1.
        var equilibria = EpiModel
            .Parse(
                "compartment S = 0.9, I = 0.1\ninfected I\nflow S -> I @ 0.5 * (1 + 10 * I) * S * I\nflow I -> S @ I"
            )
            .Analyze()
            .Equilibria;
        Assert.Equal(
            [Stability.Stable, Stability.Unstable, Stability.Stable],
            equilibria.Select(each => each.Stability.Value)
        );
        Close(
            [0, (9 - Math.Sqrt(41)) / 20, (9 + Math.Sqrt(41)) / 20],
            equilibria.Select(each => each.State["I"]),
            1e-12
        );
    }

    [Theory]
    [InlineData(Sir, "infected I")]
    [InlineData(
        "compartment S = 9, E, I = 1, R\nflow S -> E @ S * I / (S + E + I + R); flow E -> I @ E; flow I -> R @ I; flow R -> S @ R",
        "infected E, I"
    )]
    [InlineData(
        Sir + "infected I\nflow relapse: R -> I @ 0.01 * R",
        "'relapse' makes new infections with nobody infected, so there is no R0. If 'R'"
    )]
    [InlineData(Sir + "infected I\nflow -> I @ 0.01", "nobody infected")]
    [InlineData("compartment S = 9, I = 1\ninfected I\nflow S -> I @ S * I", "never leave")]
    [InlineData(Sir + "infected I\nflow -> S @ 0.1 * S", "does not settle")]
    public void Without_an_R0_the_reason_is_given(string model, string reason)
    {
        var analysis = EpiModel.Parse(model).Analyze();
        Assert.Null(analysis.R0);
        Assert.Contains(analysis.Notes, note => note.Contains(reason));
    }

    [Fact]
    public void R0_is_above_1_exactly_when_the_disease_free_state_is_unstable_and_formulas_give_the_numbers() =>
        RandomModels
            .Epidemic(closed: false)
            .ForSeeded(30, text =>
            {
                var analysis = EpiModel.Parse(text).Analyze();
                Assert.Equal(analysis.R0 > 1 ? Stability.Unstable : Stability.Stable, analysis.Equilibria[0].Stability);
                Assert.Equal(analysis.R0 > 1, analysis.Equilibria.Any(each => each.IsEndemic.Value));
                var formulas = analysis
                    .Equilibria.Where(each => each.Expressions is not null)
                    .SelectMany(each => each.State.Select(pair => (Text: each.Expressions[pair.Key], pair.Value)))
                    .ToList();
                if (analysis.R0Expression is not null)
                    formulas.Add((analysis.R0Expression, analysis.R0.Value));
                var values = Run(
                    text + string.Concat(formulas.Select((formula, k) => $"\noutput f{k} = {formula.Text}")),
                    new() { To = 0 }
                );
                Close(
                    formulas.Select(formula => formula.Value),
                    formulas.Select((_, k) => values.Last($"f{k}")),
                    1e-7,
                    1e-9
                );
            });

    [Fact]
    public void Rt_is_1_at_the_peak_of_the_infected()
    {
        var (result, peaks) = (
            Example("sird").Run(new() { Columns = ["Rt", "S", "N"] }),
            Example("sird").Run(new() { Table = Table.Peaks })
        );
        Close(result["S"].Zip(result["N"], (s, n) => 0.4 * s / n / 0.11), result["Rt"], 1e-12);
        Close(1, Example("sird").Run(new() { Columns = ["Rt"], To = peaks.Last("peak_time(I)") }).Last("Rt"), 1e-6);
    }

    [Fact]
    public void A_Lyapunov_candidate_is_refuted_or_left_unproven()
    {
        Assert.Contains("It is not a Lyapunov function", EpiModel.Parse(Sir).Analyze(lyapunov: "I").Write());
        Assert.Contains(
            "That is no proof",
            EpiModel.Parse(Sir).Analyze(new() { Set = { ["beta"] = 0.25 } }, "I").Write().Replace('\n', ' ')
        );
        Assert.Contains("V' = -gamma*I", EpiModel.Parse(Sir).Analyze(lyapunov: "S + I").Write());
    }

    private static IEnumerable<double> Parts(IEnumerable<Complex> values) =>
        values.SelectMany(value => new[] { value.Real, value.Imaginary });
}
