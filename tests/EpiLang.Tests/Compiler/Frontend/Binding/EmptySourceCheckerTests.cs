namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class EmptySourceCheckerTests
{
    private const string RateDoesNotVanish = "EPI0301";

    [Theory]
    [InlineData("beta * I")]
    [InlineData("100")]
    [InlineData("min(5, beta)")]
    [InlineData("if t > 5 then 1 else 0")]
    public void A_rate_that_takes_from_an_empty_source_is_warned_of(string rate)
    {
        var model = ParseFlowOutOfS(rate);

        Assert.Contains(model.Warnings, warning => warning.Code == RateDoesNotVanish);
    }

    [Theory]
    [InlineData("beta * S * I")]
    [InlineData("if S > 0 then 100 else 0")]
    [InlineData("if S > beta then 100 else 0")]
    [InlineData("min(beta, S)")]
    [InlineData("1 - exp(-beta * S)")]
    [InlineData("S^beta")]
    [InlineData("beta * S - gamma * I")]
    [InlineData("max(0, S - 5)")]
    public void A_rate_that_stops_with_its_source_is_not_warned_of(string rate)
    {
        var model = ParseFlowOutOfS(rate);

        Assert.DoesNotContain(model.Warnings, warning => warning.Code == RateDoesNotVanish);
    }

    private static EpiModel ParseFlowOutOfS(string rate) =>
        EpiModel.Parse($"{MarkedModel.Declarations}flow S -> I @ {rate}");
}
