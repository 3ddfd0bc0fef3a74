namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class ElasticitiesTests
{
    /// <summary>R0 is the larger of b1/g and b2/g. With many stages it has no formula.</summary>
    private const string TwoStrains = """
        parameter b1 = 0.4, b2 = 0.4, g = 0.2, n = 1
        dimension stage = 1..n
        compartment S = 1000, A[stage], B
        infected A, B
        flow S -> A[1] @ b1 * S * sum(A) / 1000
        flow S -> B @ b2 * S * B / 1000
        flow [k in stage where k < n]: A[k] -> A[k + 1] @ n * g * A[k]
        flow A[n] -> @ n * g * A[n]
        flow B -> @ g * B
        """;

    [Theory]
    [InlineData(1)]
    [InlineData(70)]
    public void At_a_tie_both_sides_are_given(int stages)
    {
        var analysis = EpiModel.Parse(TwoStrains).Analyze(new() { Set = { ["n"] = stages } });

        Assert.Equal(
            new Dictionary<string, double>
            {
                ["b1"] = 1,
                ["b2"] = 1,
                ["g"] = -1,
            },
            analysis.Elasticities
        );
        Assert.Contains(analysis.Notes, note => note.EndsWith("is 0 for b1 and 0 for b2.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(70)]
    public void Near_a_tie_only_the_stronger_strain_counts(int stages)
    {
        var analysis = EpiModel.Parse(TwoStrains).Analyze(new() { Set = { ["n"] = stages, ["b2"] = 0.40001 } });

        Assert.Equal(
            new Dictionary<string, double>
            {
                ["b1"] = 0,
                ["b2"] = 1,
                ["g"] = -1,
            },
            analysis.Elasticities
        );
        Assert.DoesNotContain(analysis.Notes, note => note.Contains("corner"));
    }

    [Fact]
    public void A_definition_too_large_to_write_out_is_differenced()
    {
        const string Model = """
            dimension visit = 1..400
            parameter q = 1e-3, g = 0.2
            parameter beta = sum(a in visit, sum(b in visit, q^2 / (a + b)))
            compartment S = 999, I = 1
            infected I
            flow S -> I @ beta * S * I
            flow I -> @ g * I
            """;

        var analysis = EpiModel.Parse(Model).Analyze();

        AssertClose(2, analysis.Elasticities["q"], 1e-6);
    }
}
