namespace EpiLang.Tests.Compiler.Symbolic.Expressions;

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
    [InlineData("at if sqrt(p) > 1 then 2 else 5: x[1] = 1", "EPI0411", "the time")]
    [InlineData("at steps(sqrt(p), 0: 2, 1: 5): x[1] = 1", "EPI0411", "the time")]
    [InlineData("every (if sqrt(p) > 1 then 2 else 5): x[1] = 1", "EPI0411", "the period")]
    [InlineData("every 1 from (if sqrt(p) > 1 then 2 else 5): x[1] = 1", "EPI0411", "the first time")]
    [InlineData("every 1 from -1 / (p + 1): x[1] = 1", "EPI0411", "-infinity")]
    [InlineData("every 1 from sqrt(p): x[1] = 1", "EPI0411", "the first time")]
    [InlineData("every 1 from 0 to (if sqrt(p) > 1 then 2 else 5): x[1] = 1", "EPI0411", "the last time")]
    [InlineData("flow f: -> x[1] @ 1; output y = incidence(f, if sqrt(p) > 1 then 2 else 5)", "EPI0410", "window")]
    [InlineData("dimension b = 1..(if sqrt(p) > 1 then 2 else 5)", "EPI0205", "a dimension")]
    [InlineData("simulate dt = if sqrt(p) > 1 then 2 else 5", "EPI0205", "'dt'")]
    [InlineData("output y = x[if sqrt(p) > 1 then 1 else 2]", "EPI0214", "no value")]
    [InlineData("output y[i in a] = x[if sqrt(2 - i) > 1 then 1 else 2]", "EPI0214", "when i is 3")]
    [InlineData("flow [i in a where sqrt(i - 2) < 1]: -> x[i] @ 1", "EPI0214", "when i is 1")]
    [InlineData("at 1: x[i in a where not log(2 - i) > 0] = 1", "EPI0214", "when i is 3")]
    [InlineData("flow [i in a where sqrt(p) < i]: -> x[i] @ 1", "EPI0401", "sqrt")]
    public void It_is_refused_in_times_and_in_what_decides_strata(string statement, string code, string mention)
    {
        string model = $"""
            parameter p = -1
            dimension a = 1..3
            compartment x[a]
            {statement}
            """;

        AssertFails(code, () => Run(model, new() { To = 10 }), mention);
    }

    [Fact]
    public void A_disease_free_value_that_rests_on_it_gives_no_R0()
    {
        const string model = """
            parameter p = -1
            compartment S = 10, I = 1
            infected I
            flow S -> I @ S * I
            flow I -> @ I
            disease_free S = if sqrt(p) > 1 then 2 else 5
            """;

        Assert.Null(EpiModel.Parse(model).Analyze().R0);
    }

    [Fact]
    public void Times_and_strata_may_be_settled_by_another_part_of_the_condition()
    {
        const string model = """
            parameter p = -1
            dimension a = 1..(if p > 0 and sqrt(p) > 1 then 2 else 3)
            compartment x[a]
            at if p < 0 or sqrt(p) > 1 then 2 else 5: x[i in a where i > 1 and sqrt(i - 2) < 1] = t
            """;

        var result = Run(model, new() { To = 10 });

        Assert.Equal([0, 2, 0], [result.Last("x[1]"), result.Last("x[2]"), result.Last("x[3]")]);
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
