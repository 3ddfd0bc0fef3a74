namespace EpiLang.Tests.Compiler.Backend.Lowering;

public class UndefinedComparisonsTests
{
    /// <summary>The state x falls through 0 at t = 1.</summary>
    [Theory]
    [InlineData("y' = if sqrt(x) > 2 then 1 else 0", "EPI0401", "t = 1")]
    [InlineData("y' = if t > 0.5 and not log(x) < 2 then 1 else 0", "EPI0401", "t = 1")]
    [InlineData("y' = if sqrt(1 - t) > 2 then 1 else 0", "EPI0401", "t = 1")]
    [InlineData("y' = steps(sqrt(x), 0: 1, 2: 3)", "EPI0401", "t = 1")]
    [InlineData("y' = max(0, min(1, sqrt(x)))", "EPI0401", "t = 1")]
    [InlineData("y' = if y / zero > 1 then 1 else 0", "EPI0401", "division by 0")]
    [InlineData("output high = if sqrt(x + 0.5) > 2 then 1 else 0", "EPI0401", "'high'")]
    [InlineData("state z = if sqrt(zero - 1) > 1 then 1 else 0", "EPI0410", "'z'")]
    [InlineData("at 1.5: y = if sqrt(x) > 2 then 1 else 0", "EPI0410", "t = 1.5")]
    [InlineData("when sqrt(x) > 2: y = 1", "EPI0416", "t = 1")]
    public void A_comparison_with_no_value_stops_the_run(string statement, string code, string mention)
    {
        string model = $"""
            parameter zero = 0
            state x = 1, y
            x' = -1
            {statement}
            """;

        AssertFails(code, () => Run(model, new() { To = 2 }), mention);
    }

    [Theory]
    [InlineData(Method.Euler)]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void So_it_does_when_a_population_dies_out(Method method)
    {
        const string model = """
            compartment I = 5, X
            flow I -> @ 10 * I
            flow alarm: -> X @ if I / (I + X) > 2 then 1 else 0
            """;
        var options = new RunOptions
        {
            Method = method,
            To = 10,
            Seed = 1,
        };

        AssertFails("EPI0401", () => Run(model, options), "'alarm'", "division by 0");
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    public void So_it_does_in_a_flow_that_never_fires(Method method)
    {
        const string model = """
            compartment X
            flow alarm: -> X @ if sqrt(1 - t) > 2 then 1 else 0
            """;

        AssertFails(
            "EPI0401",
            () =>
                Run(
                    model,
                    new()
                    {
                        Method = method,
                        To = 10,
                        Seed = 1,
                    }
                ),
            "'alarm'",
            "root"
        );
    }

    [Theory]
    [InlineData("y' = if t < 1 / zero then 1 else 0", 2)]
    [InlineData("y' = if log(y) < 0 then 1 else 0", 1)]
    [InlineData("y' = if zero > 0 and x / zero > 1 then 1 else 0", 0)]
    [InlineData("when x > 0 and sqrt(x) < 0.5: y = t", 0.75)]
    public void An_infinite_side_or_a_settled_condition_is_no_fault(string statement, double expected)
    {
        string model = $"""
            parameter zero = 0
            state x = 1, y
            x' = -1
            {statement}
            """;

        AssertClose(expected, Run(model, new() { To = 2 }).Last("y"), relative: 1e-9);
    }

    [Fact]
    public void A_scenario_that_computes_no_number_is_not_ignored()
    {
        const string model = """
            parameter k = 1
            state y
            y' = k
            scenario broken { k = sqrt(-k) }
            """;

        AssertFails("EPI0410", () => Run(model, new() { Scenario = "broken" }), "'k'", "scenario");
    }
}
