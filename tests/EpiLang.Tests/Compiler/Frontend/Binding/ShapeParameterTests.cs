namespace EpiLang.Tests.Compiler.Frontend.Binding;

/// <summary>A parameter that is an index decides the model's shape, in whichever statement it stands.</summary>
public class ShapeParameterTests
{
    private const string Declarations = """
        dimension age = 1..2
        parameter first = 1, k = first, rate[age] = 1
        compartment S[age] = 9, I[age] = 1

        """;

    public static TheoryData<string> UsesAsIndex =>
        [
            "infected I[k]",
            "disease_free S[k] = 5",
            "estimate rate[k]",
            "estimate rate[1] in 0..k; infected I[k]",
            "scenario s { rate[k] = 2 }",
            "observe cases ~ poisson(I[k])",
        ];

    [Theory]
    [MemberData(nameof(UsesAsIndex))]
    public void An_index_and_what_it_is_computed_from_are_shape_parameters(string use)
    {
        var model = Internals.CacheOf(Declarations + use).Declared;

        Assert.Equal(["first", "k"], model.ShapeParameters.Order());
    }

    [Theory]
    [MemberData(nameof(UsesAsIndex))]
    public void An_event_cannot_change_an_index(string use) =>
        AssertFails("EPI0204", () => EpiModel.Parse($"{Declarations}{use}; at 1: k = 2"), "an event cannot change it");

    [Fact]
    public void A_bound_or_a_setting_leaves_its_parameter_free()
    {
        var model = Internals.CacheOf(Declarations + "estimate rate in 0..k; simulate to = k; at 1: k = 2").Declared;

        Assert.Empty(model.ShapeParameters);
    }

    [Fact]
    public void A_size_in_a_scenario_follows_the_parameter_that_it_is_computed_from()
    {
        const string model = """
            parameter m = 2, n = 1
            dimension stage = 1..n
            output stages = count(stage)
            scenario doubled { n = 2 * m }
            """;

        var result = Run(model, new() { Scenario = "doubled", Set = { ["m"] = 4 } });

        Assert.Equal(8, result.Last("stages"));
    }

    [Fact]
    public void A_scenario_cannot_change_one_stratum_of_an_index()
    {
        const string lines = "output x = I[rate[1]]; scenario s { rate[2] = 2 }";

        AssertFails("EPI0219", () => EpiModel.Parse(Declarations + lines), "just some of its strata");
    }
}
