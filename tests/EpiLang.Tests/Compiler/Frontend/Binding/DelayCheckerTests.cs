namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class DelayCheckerTests
{
    private const string DelayCode = "EPI0221";

    [Theory]
    [InlineData("output x = «I(t - 2)»")]
    [InlineData("output x = «I(t - 1 / gamma)»")]
    [InlineData("output x = «I[t - 2]»")]
    [InlineData("output x = «delay(I, 2)»")]
    [InlineData("flow f: S -> I @ S; output x = «f(t - 2)»")]
    [InlineData("dimension age = 1..2; compartment E[age]; output x = E[1]«(t -» 2)")]
    [InlineData("dimension age = 1..2; compartment E[age]; output x = «E[1, t - 2]»")]
    public void A_delay_is_called_that(string markedLines) =>
        MarkedModel.AssertOneError(markedLines, DelayCode, "has no delays");

    [Theory]
    [InlineData("output x = «beta»(t - 2)")]
    [InlineData("output x = «S»(1 + cos(t))")]
    public void A_product_is_not_taken_for_a_delay(string markedLines) =>
        MarkedModel.AssertOneError(markedLines, "EPI0204", "to multiply");

    [Fact]
    public void The_stages_in_the_advice_give_the_mean_wait_that_it_states()
    {
        var error = AssertFails(DelayCode, () => EpiModel.Parse("state y = 1; y' = -y(t - 2)"));
        var quotedLines = error
            .Remedy.Split('\'')
            .Where(text => text.Split(' ')[0] is "dimension" or "compartment" or "flow");
        string model = $"""
            {string.Join('\n', quotedLines)}
            flow -> W[1] @ 1
            flow W[10] -> @ 10 / 2 * W[10]
            output waiting = sum(W)
            """;

        var result = Run(model);

        // By Little's law, one arrival in each unit of time leaves as many waiting as the mean wait.
        AssertClose(2, result.Last("waiting"), relative: 1e-6);
    }
}
