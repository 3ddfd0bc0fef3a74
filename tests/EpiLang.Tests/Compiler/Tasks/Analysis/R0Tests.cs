namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class R0Tests
{
    private const string HostAndVector = """
        parameter a = 0.8, b = 0.6, g = 0.2, u = 0.1, m = 0.4
        compartment S = 0.99, I = 0.01, R, M = 1, V
        infected I, V
        flow S -> I @ a * S * V; flow M -> V @ b * M * I; flow I -> R @ g * I
        flow -> S @ u; flow S -> @ u * S; flow I -> @ u * I; flow R -> @ u * R
        flow -> M @ m; flow M -> @ m * M; flow V -> @ m * V
        """;

    private const string TwoStrains = """
        parameter b1 = 0.9, b2 = 1.4, g1 = 0.3, g2 = 0.5, u = 0.2
        compartment S = 0.98, I1 = 0.01, I2 = 0.01, R
        infected I1, I2
        flow S -> I1 @ b1 * S * I1; flow S -> I2 @ b2 * S * I2; flow I1 -> R @ g1 * I1; flow I2 -> R @ g2 * I2
        flow -> S @ u; flow S -> @ u * S; flow I1 -> @ u * I1; flow I2 -> @ u * I2; flow R -> @ u * R
        """;

    // Arino, McCluskey and van den Driessche (2003).
    private const string LeakyVaccine = """
        parameter beta = 0.5, gamma = 0.1, u = 0.01, p = 0.3, phi = 0.05, theta = 0.02, sigma = 0.1
        compartment S = 0.99, V, I = 0.01, R
        infected I
        flow -> S @ (1 - p) * u; flow -> V @ p * u; flow S -> V @ phi * S; flow V -> S @ theta * V
        flow S -> I @ beta * S * I; flow V -> I @ sigma * beta * V * I; flow I -> R @ gamma * I
        flow S -> @ u * S; flow V -> @ u * V; flow I -> @ u * I; flow R -> @ u * R
        """;

    // Deaths depend on density, so the population settles at its carrying capacity.
    private const string LogisticHosts = """
        parameter beta = 0.5, b = 0.3, d = 0.1, K = 500, g = 0.1, v = 0
        compartment S = 10, I = 1
        infected I
        let N = S + I, death = d + (b - d) * N / K
        flow -> S @ b * N; flow S -> @ death * S; flow I -> @ death * I
        flow S -> I @ beta * S * I / N; flow I -> S @ g * I
        """;

    private const string SaturatingReaction = """
        parameter b = 1
        compartment S = 2, I = 1
        infected I
        flow S + I -> 2 I @ b * S * I / (1 + I)
        flow I -> @ I
        """;

    private const string HalfImmune = """
        parameter b = 2
        compartment S = 9, I = 1, R
        infected I
        disease_free S = 5, R = 5
        flow S -> I @ b * S * I / (S + I + R)
        flow I -> R @ I
        """;

    private const string SeirsWithoutInfectedLine = """
        compartment S = 9, E, I = 1, R
        flow S -> E @ S * I / (S + E + I + R)
        flow E -> I @ E; flow I -> R @ I; flow R -> S @ R
        """;

    private const string WithoutRecovery = """
        compartment S = 9, I = 1
        infected I
        flow S -> I @ S * I
        """;

    [Theory]
    [InlineData("sirt", "beta/(alpha + gamma) + alpha*beta*delta/(eta*(alpha + gamma))", 3.583333333)]
    [InlineData("sir", "beta/gamma", 2)]
    [InlineData("seir_vital", "alpha*beta/((alpha + mu)*(gamma + mu))", 3.663003663)]
    [InlineData("sir_demography", "N*α/(β + μ_I)", 47.16439285)]
    public void R0_of_the_examples(string example, string formula, double value)
    {
        var analysis = LoadExample(example).Analyze();

        Assert.Equal(formula, analysis.R0Expression);
        AssertClose(value, analysis.R0.Value, 1e-9);
    }

    [Theory]
    [InlineData(HostAndVector, "sqrt(a*b/(m*(g + u)))", 2)]
    [InlineData(TwoStrains, "max(b1/(g1 + u), b2/(g2 + u))", 2)]
    [InlineData(LogisticHosts, "beta/(b + g)", 1.25)]
    [InlineData(SaturatingReaction, "3*b", 3)]
    [InlineData(HalfImmune, "0.5*b", 1)]
    public void R0_of_published_structures(string model, string formula, double value)
    {
        var analysis = EpiModel.Parse(model).Analyze();

        Assert.Equal(formula, analysis.R0Expression);
        AssertClose(value, analysis.R0.Value, 1e-7);
    }

    [Fact]
    public void R0_counts_both_the_susceptible_and_the_vaccinated()
    {
        // This is beta (S + sigma V) / (gamma + u) at the disease-free state, where S = 0.3375 and V = 0.6625.
        const double Expected = 1.8352273;

        var analysis = EpiModel.Parse(LeakyVaccine).Analyze();

        Assert.NotNull(analysis.R0Expression);
        AssertClose(Expected, analysis.R0.Value, 1e-7);
    }

    [Theory]
    [MemberData(nameof(SampleModels.BacterialLosses), MemberType = typeof(SampleModels))]
    public void A_negative_inflow_is_a_loss(string loss)
    {
        const double BacteriaPerCase = 10 / 0.2;
        const double CasesPerBacterium = 10_000 / 1e6 / 0.33;

        var analysis = EpiModel.Parse($"{SampleModels.Cholera}flow -> B @ 10 * I; {loss}").Analyze();

        Assert.NotNull(analysis.R0Expression);
        AssertClose(Math.Sqrt(BacteriaPerCase * CasesPerBacterium), analysis.R0.Value, 1e-9);
    }

    [Fact]
    public void A_flow_that_is_both_a_gain_and_a_loss_gives_no_R0()
    {
        var analysis = EpiModel.Parse(SampleModels.Cholera + "flow net: -> B @ 10 * I - 0.33 * B").Analyze();

        Assert.Null(analysis.R0);
        Assert.Contains(analysis.Notes, note => note.Contains("'net' both adds"));
    }

    [Theory]
    [InlineData("flow S -> I @ 0.3 * S * I^0.9 / 1000; flow I -> S @ 0.1 * I")]
    [InlineData("flow S -> I @ 0.3 * S * I / 1000; flow I -> S @ 0.1 * I + (if I > 0 then 1 else 0)")]
    public void A_rate_without_a_slope_at_the_first_case_gives_no_verdict(string flows)
    {
        var analysis = EpiModel.Parse($"compartment S = 999, I = 1; infected I; {flows}").Analyze();

        Assert.Null(analysis.R0);
        Assert.Null(analysis.Equilibria[0].Stability);
        Assert.Contains("with the first case", analysis.Write(TextFormat.Json));
    }

    [Theory]
    [InlineData(SampleModels.Sir, "infected I")]
    [InlineData(SeirsWithoutInfectedLine, "infected E, I")]
    [InlineData(
        SampleModels.Sir + "infected I; flow relapse: R -> I @ 0.01 * R",
        "'relapse' makes new infections with nobody infected, so there is no R0. If 'R'"
    )]
    [InlineData(SampleModels.Sir + "infected I; flow -> I @ 0.01", "nobody infected")]
    [InlineData(WithoutRecovery, "never leave")]
    [InlineData(SampleModels.Sir + "infected I; flow -> S @ 0.1 * S", "does not settle")]
    public void Without_an_R0_the_reason_is_given(string model, string reason)
    {
        var analysis = EpiModel.Parse(model).Analyze();

        Assert.Null(analysis.R0);
        Assert.Contains(analysis.Notes, note => note.Contains(reason));
    }
}
