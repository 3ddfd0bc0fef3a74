namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class AnalysisTests
{
    public static TheoryData<string> Examples => [.. ExampleNames];

    [Theory]
    [MemberData(nameof(Examples))]
    public Task Each_example_is_explained_as_recorded(string example)
    {
        string text = LoadExample(example).Analyze().Write();

        return Verify(text).UseDirectory("Snapshots").UseFileName(example);
    }

    [Fact]
    public void The_JSON_of_a_closed_SIR_holds_its_final_size_and_thresholds()
    {
        // With R0 = 2, the attack rate solves 1 - r = exp(-2 r), and the threshold is 1 - 1/2. The final size is a
        // little above 1000 r, since the first case is not vanishingly small.
        const double AttackRate = 0.79681213;
        const double HerdImmunityThreshold = 0.5;
        const double FinalRecovered = 797.1540996;

        var json = Scratch.RunEpilang("analyze", ExamplePath("sir"), "--format", "json").Json;

        AssertClose(FinalRecovered, json.GetProperty("final_size").GetProperty("R").GetDouble(), 1e-8);
        AssertClose(AttackRate, json.GetProperty("attack_rate_limit").GetDouble(), 1e-8);
        AssertClose(HerdImmunityThreshold, json.GetProperty("herd_immunity_threshold").GetDouble(), 1e-8);
        Assert.Equal("S + I + R", json.GetProperty("conserved")[0].GetString());
        Assert.Equal(-1, json.GetProperty("r0").GetProperty("elasticities").GetProperty("gamma").GetDouble());
    }

    [Fact]
    public void R0_above_1_means_an_unstable_disease_free_state_and_an_endemic_one() =>
        ForRandomEpidemics(text =>
        {
            var analysis = EpiModel.Parse(text).Analyze();

            bool canInvade = analysis.R0 > 1;
            Assert.Equal(canInvade ? Stability.Unstable : Stability.Stable, analysis.Equilibria[0].Stability);
            Assert.Equal(canInvade, analysis.Equilibria.Any(equilibrium => equilibrium.IsEndemic.Value));
        });

    [Fact]
    public void Each_formula_gives_its_number_when_it_is_pasted_into_the_model() =>
        ForRandomEpidemics(text =>
        {
            var formulas = FormulasOf(EpiModel.Parse(text).Analyze());
            var outputLines = formulas.Select((formula, k) => $"\noutput f{k} = {formula.Text}");

            var result = Run(text + string.Concat(outputLines), new() { To = 0 });

            var computed = formulas.Select((_, k) => result.Last($"f{k}"));
            AssertClose(formulas.Select(formula => formula.Value), computed, relative: 1e-7, absolute: 1e-9);
        });

    private static void ForRandomEpidemics(Action<string> check) =>
        RandomModels.Epidemic(closed: false).ForSeeded(30, check);

    private static List<(string Text, double Value)> FormulasOf(EpiLang.Analysis analysis)
    {
        var formulas = new List<(string Text, double Value)>();
        foreach (var equilibrium in analysis.Equilibria.Where(equilibrium => equilibrium.Expressions is not null))
        {
            foreach (var (name, value) in equilibrium.State)
                formulas.Add((equilibrium.Expressions[name], value));
        }

        if (analysis.R0Expression is not null)
            formulas.Add((analysis.R0Expression, analysis.R0.Value));
        return formulas;
    }
}
