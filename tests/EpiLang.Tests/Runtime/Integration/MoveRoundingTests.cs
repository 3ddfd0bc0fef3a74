namespace EpiLang.Tests.Runtime.Integration;

public class MoveRoundingTests
{
    [Theory]
    [InlineData("[20, 20]", Method.Gillespie, "removes")]
    [InlineData("[1e6, 20]", Method.TauLeap, "removes")]
    [InlineData("[1e6, 40]", Method.Binomial, "changes")]
    public void A_share_that_rounding_spoils_is_warned_of(string sizes, Method method, string effect)
    {
        var warning = Assert.Single(Vaccinate(sizes, method).Diagnostics);

        Assert.Equal("EPI0425", warning.Code);
        Assert.Contains($"rounding to whole people {effect}", warning.Message);
    }

    [Theory]
    [InlineData("[1000, 0]", Method.Gillespie)]
    [InlineData("[20, 20]", Method.Auto)]
    public void One_that_it_barely_changes_is_not(string sizes, Method method) =>
        Assert.Empty(Vaccinate(sizes, method).Diagnostics);

    private static RunResult Vaccinate(string sizes, Method method)
    {
        string model = $"""
            dimension town = [big, small]
            compartment S[town] = {sizes}, V[town]
            every 1 from 1: move 0.02 * S[k] from S[k in town] to V[k]
            simulate to = 50, seed = 1
            """;
        return Run(model, new() { Method = method });
    }
}
