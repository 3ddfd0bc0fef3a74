namespace EpiLang.Tests.Runtime.Sliding;

/// <summary>Slides on which compartments stay empty, because doses take whoever enters them.</summary>
public class EmptyCompartmentTests
{
    [Theory]
    [InlineData("S[a] > 0 and sum(b in group, if b < a then S[b] else 0) <= 0")]
    [InlineData("S[a] > 0 and sum(b in group, if b < a and S[b] > 0 then 1 else 0) == 0")]
    [InlineData("S[a] > 0 and sum(b in group, if b < a then S[b] else 0) == 0")]
    public void The_next_group_gets_what_is_left(string isNextInLine)
    {
        string model = $"""
            dimension group = 1..4
            compartment S[group] = 900, V[group]
            flow [a in group]: -> S[a] @ 10
            flow [a in group]: S[a] -> V[a] @ if {isNextInLine} then 100 else 0
            """;

        var result = Run(model, new() { To = 50 });

        // Each group that is done still takes 10 doses a day. The 5000 doses cover three groups of 1400.
        double[] vaccinated = [.. Enumerable.Range(1, 4).Select(group => result.Last($"V[{group}]"))];
        AssertClose([1400, 1400, 1400, 800], vaccinated, relative: 1e-9);
        Assert.Equal(0, result.Last("S[3]"));
        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.Code == "EPI0427");
    }

    [Theory]
    [InlineData(1, Method.Auto)]
    [InlineData(3, Method.Stiff)]
    public void Doses_are_shared_over_a_pool_that_is_empty(int preference, Method method)
    {
        string model = $"""
            compartment S = 900, I = 100, R, V
            let pool = {preference} * S + R
            flow I -> R @ 0.2 * I
            flow -> S @ 1
            flow S -> V @ if pool > 0 then 50 * {preference} * S / pool else 0
            flow R -> V @ if pool > 0 then 50 * R / pool else 0
            """;

        var result = Run(model, new() { To = 40, Method = method });

        double stillInfected = 100 * Math.Exp(-0.2 * 40);
        AssertClose(1000 + 40 - stillInfected, result.Last("V"), relative: 1e-9);
        Assert.Equal(0, result.Last("S") + result.Last("R"));
    }

    [Fact]
    public void An_empty_pool_fills_again_when_doses_run_short()
    {
        const string model = """
            dimension group = 1..20
            compartment S[group], V[group]
            flow [a in group]: -> S[a] @ a
            flow [a in group]: S[a] -> V[a] @ if sum(S) > 0 then steps(t, 0: 300, 10: 105) * S[a] / sum(S) else 0
            """;

        var result = Run(model, new() { To = 20 });

        // From t = 10 the doses cover half of the 210 who arrive each day, in every group alike.
        AssertClose(20 * 10 / 2, result.Last("S[20]"), relative: 1e-6);
    }

    [Fact]
    public void Too_long_a_chain_of_priorities_is_refused_with_a_remedy_that_works()
    {
        static string Model(string rate) =>
            $"""
                dimension group = 1..13
                compartment S[group], V[group]
                let ahead[a in group] = sum(b in group, if b < a then S[b] else 0)
                flow [a in group]: -> S[a] @ 1
                flow [a in group]: S[a] -> V[a] @ {rate}
                simulate to = 100
                """;

        AssertFails("EPI0415", () => Run(Model("if S[a] > 0 and ahead[a] <= 0 then 100 else 0")), "min(1, S)");
        var gradual = Run(Model("100 * min(1, S[a]) * max(0, 1 - ahead[a])"));

        AssertClose(100, gradual.Last("V[13]"), relative: 1e-3);
    }
}
