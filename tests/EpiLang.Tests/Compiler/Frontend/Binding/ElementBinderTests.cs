namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class ElementBinderTests
{
    [Theory]
    [InlineData(
        """
            dimension d = 1..3
            compartment X[d]
            output x = X[«4»]
            """,
        "EPI0214",
        "1 to 3"
    )]
    [InlineData(
        """
            dimension d = 1..3
            compartment X[d]
            output x = «X»
            """,
        "EPI0214",
        "sum(X)"
    )]
    [InlineData(
        """
            dimension d = 1..3
            compartment X[d]
            flow [a in d]: X[a] -> X[«a + 1»] @ X[a]
            """,
        "EPI0214",
        "when a is 3"
    )]
    [InlineData(
        """
            dimension d = 1..3; dimension e = 1..3
            compartment X[d]
            output x[a in e] = X[«a»]
            """,
        "EPI0214",
        "'e'"
    )]
    [InlineData(
        """
            dimension d = [beta, other]
            compartment X[d]
            output x = X[«beta»]
            """,
        "EPI0214",
        "quotes"
    )]
    [InlineData(
        """
            dimension d = [child, adult]
            compartment X[d]
            output x = X[«chlid»]
            """,
        "EPI0214",
        "'child'"
    )]
    public void A_wrong_subscript_gives_one_error_at_its_place(string markedLines, string code, string advice) =>
        MarkedModel.AssertOneError(markedLines, code, advice);

    [Theory]
    [InlineData("dimension d = [a, «a»]", "EPI0215", "twice")]
    [InlineData(
        """
            dimension d = 1..3
            parameter C[d, d] = «[[1, 2], [3, 4]]»
            """,
        "EPI0216",
        "2 x 2 values, but [d, d] needs 3 x 3"
    )]
    [InlineData(
        """
            dimension d = 1..100000
            compartment «X[d, d]»
            """,
        "EPI0217",
        "2,000,000"
    )]
    public void A_wrong_dimension_or_shape_gives_one_error_at_its_place(
        string markedLines,
        string code,
        string advice
    ) => MarkedModel.AssertOneError(markedLines, code, advice);

    [Fact]
    public void A_number_that_could_be_a_label_or_a_position_is_refused()
    {
        const string model = """
            dimension age = ["0", "1", "5"]
            compartment S[age]
            output one = S[1]
            """;

        AssertFails("EPI0214", () => EpiModel.Parse(model));
    }

    [Fact]
    public void Comparing_indices_whose_labels_differ_is_refused()
    {
        const string model = """
            dimension g = [x, y]
            dimension h = [y, x]
            compartment S[g]
            output same = sum(i in g, sum(j in h where i == j, S[i]))
            """;

        AssertFails("EPI0214", () => EpiModel.Parse(model));
    }
}
