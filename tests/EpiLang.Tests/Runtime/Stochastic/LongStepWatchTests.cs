using System.Text.RegularExpressions;

namespace EpiLang.Tests.Runtime.Stochastic;

public class LongStepWatchTests
{
    private const string RatesPerYear = """
        compartment S = 99900, I = 100, R
        flow S -> I @ 146 * S * I / 100000
        flow I -> R @ 73 * I
        simulate to = 2, every = 1, method = binomial, seed = 1
        """;

    [Fact]
    public void A_step_of_many_stays_is_warned_of_with_a_step_that_will_do()
    {
        var warning = Assert.Single(Run(RatesPerYear).Diagnostics);
        double suggested = ParseNumber(Regex.Match(warning.ToString(), @"--dt (\S+)").Groups[1].Value);

        var again = Run(RatesPerYear, new() { Dt = suggested });

        // The final size at R0 = 2 is 79.7%.
        Assert.Equal("EPI0424", warning.Code);
        Assert.Empty(again.Diagnostics);
        AssertClose(79_700, again.Last("R"), relative: 0.01);
    }

    [Theory]
    [InlineData("flow S -> V @ 0.5 * S")]
    [InlineData("flow S -> V @ if S > 0 then 500 else 0")]
    public void A_short_step_is_not(string flow)
    {
        string model = $"""
            compartment S = 20000, V
            {flow}
            simulate method = binomial, seed = 1
            """;

        var result = Run(model);

        Assert.Empty(result.Diagnostics);
        Assert.Equal(20_000, result.Last("V"));
    }
}
