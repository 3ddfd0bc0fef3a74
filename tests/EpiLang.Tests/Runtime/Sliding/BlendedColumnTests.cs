namespace EpiLang.Tests.Runtime.Sliding;

/// <summary>What the columns show while the solution slides.</summary>
public class BlendedColumnTests
{
    /// <summary>Every bed is taken from the start. Each day 20 of the 50 who come to a region find one.</summary>
    private const string FullHospitals = """
        dimension region = 1..20
        compartment H[region] = 200, O
        flow admit[r in region]: -> H[r] @ if H[r] < 200 then 50 else 0
        flow refuse[r in region]: -> O @ if H[r] >= 200 then 50 else 0
        flow [r in region]: H[r] -> @ H[r] / 10
        simulate to = 10
        """;

    [Theory]
    [InlineData("admit[3]", 20)]
    [InlineData("sum(refuse)", 20 * 30)]
    [InlineData("sum(admit)^2 / sum(refuse)", 400.0 * 400 / 600)]
    [InlineData("if admit[3] > 10 then 1 else 0", 1)]
    [InlineData("sum(r in region, if H[r] / 200 > 1 then 1 else 0)", 0)]
    [InlineData("sum(r in region, if H[r] >= 200 then 1 else 0)", 20)]
    [InlineData("if H[3] > 199.999 then 1 else 0", 1)]
    public void An_output_shows_the_blend_in_every_row(string formula, double expected)
    {
        var result = Run($"{FullHospitals}\noutput x = {formula}");

        Assert.All(result["x"], value => AssertClose(expected, value, relative: 1e-12));
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.ImplicitEuler)]
    public void The_guard_of_an_output_holds_on_the_threshold(Method method)
    {
        const string model = """
            compartment H, Q, V
            let open = if H < 100 then 1 else 0
            flow -> H @ 30 * open
            flow H -> @ H / 10
            flow -> Q @ 10
            flow Q -> V @ if Q > 0 then 30 else 0
            output pressure = if H < 100 then 30 / (100 - H) else -1, slack = if H < 100 then sqrt(100 - H) else -1
            output wait = if Q > 0 then V / Q else -1, share = open
            simulate to = 20
            """;

        var result = Run(model, new() { Method = method });

        Assert.All(["pressure", "slack", "wait"], column => Assert.Equal(-1, result.Last(column)));
        AssertClose(10.0 / 30, result.Last("share"), relative: 1e-9);
    }

    [Fact]
    public void Totals_gain_the_blended_rate()
    {
        var result = Run($"{FullHospitals}\noutput total = sum(cumulative(admit)), weekly = sum(incidence(refuse, 7))");

        AssertClose(20 * 20 * 10, result.Last("total"), relative: 1e-12);
        AssertClose(20 * 30 * 7, result.Last("weekly"), relative: 1e-12);
    }

    [Fact]
    public void Doses_from_an_empty_pool_match_what_enters_it()
    {
        const string model = """
            compartment S = 10, R, V
            flow -> S @ 3
            flow -> R @ 1
            flow first: S -> V @ if S + R > 0 then 50 * S / (S + R) else 0
            flow booster: R -> V @ if S + R > 0 then 50 * R / (S + R) else 0
            """;

        var result = Run(model, new() { To = 10, Columns = ["first", "booster"] });

        AssertClose(3, result.Last("first"), relative: 1e-12);
        AssertClose(1, result.Last("booster"), relative: 1e-12);
    }
}
