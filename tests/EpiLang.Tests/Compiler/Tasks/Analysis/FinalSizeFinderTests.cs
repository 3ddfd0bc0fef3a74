namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class FinalSizeFinderTests
{
    [Theory]
    [InlineData("")]
    [InlineData("at 20: pace = 0.1")]
    public void A_large_model_obeys_the_final_size_relation(string slowing)
    {
        string model = $"""
            dimension town = 1..160
            parameter pace = 1
            compartment S[town] = 999, I[town] = 1
            infected I
            flow [k in town]: S[k] -> I[k] @ pace * 0.4 * S[k] * I[k] / 1000
            flow [k in town]: I[k] -> @ pace * 0.2 * I[k]
            {slowing}
            """;

        double left = EpiModel.Parse(model).Analyze().FinalSize["S[7]"];

        // Kermack and McKendrick's relation, which a change of pace leaves as it is.
        AssertClose(2 * (1000 - left) / 1000, Math.Log(999 / left), 1e-8);
    }

    [Fact]
    public void An_epidemic_that_starts_after_a_long_rest_is_followed_accurately()
    {
        const string Model = """
            dimension town = 1..160
            parameter contact = 0
            compartment S[town] = 1000, I[town] = 1
            infected I
            flow [k in town]: S[k] -> I[k] @ contact * S[k] * I[k] / 1000
            flow [k in town]: I[k] -> @ 0.2 * I[k]
            at 180: contact = 0.4
            simulate to = 100
            """;

        double left = EpiModel.Parse(Model).Analyze().FinalSize["S[7]"];

        // Kermack and McKendrick's relation, for a vanishing number of first cases.
        AssertClose(2 * (1000 - left) / 1000, Math.Log(1000 / left), 1e-8);
    }
}
