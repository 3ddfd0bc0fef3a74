namespace EpiLang.Tests.Compiler.Backend.Compiling;

public class FaultTracerTests
{
    [Theory]
    [InlineData("sqrt(x - 3)", "the square root of a negative number, since 'x - 3' is -2")]
    [InlineData("(x - 3)^1.5", "a fractional power of a negative number")]
    [InlineData("log(x - 1)", "the logarithm of 0")]
    [InlineData("2 / (x - 1)", "a division by 0, since 'x - 1' is 0")]
    [InlineData("asin(2 * x)", "outside -1 to 1")]
    [InlineData("exp(1000 * x)", "too large")]
    public void The_operation_at_fault_is_named(string rate, string cause)
    {
        string model = $"""
            compartment x = 1, y
            flow culprit: -> y @ {rate}
            """;

        AssertFails("EPI0401", () => Run(model), "'culprit'", cause);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    [InlineData(Method.Binomial)]
    public void Neither_a_guarded_let_nor_a_flow_downstream_is_blamed(Method method)
    {
        const string model = """
            dimension age = [young, old]
            parameter last[age] = [9, 2.03]
            compartment S[age] = 1000, I[age]
            let unused = sqrt(t - 50)
            flow recovery[a in age]: I[a] -> @ I[a] + (if t > 50 then unused else 0)
            flow infection[a in age]: S[a] -> I[a] @ S[a] * sqrt(last[a] - t)
            """;

        AssertFails("EPI0401", () => Run(model, new() { Method = method, To = 3 }), "'infection[old]'", "t = 2");
    }

    [Fact]
    public void A_step_that_overshoots_is_blamed_on_the_step()
    {
        const string model = """
            compartment I = 100
            flow I -> @ 30 * I^1.1
            """;

        AssertFails("EPI0401", () => Run(model, new() { Method = Method.Rk4 }), "takes 'I' below 0", "smaller --dt");
    }

    [Fact]
    public void A_parameter_is_not_blamed_for_one_that_it_reads()
    {
        const string model = """
            parameter beta = 2 * gamma, gamma = log(days), days = 0
            state y
            y' = beta
            """;

        AssertFails("EPI0410", () => Run(model), "'gamma' is infinite", "the logarithm of 0");
    }

    [Fact]
    public void A_flow_that_takes_pairs_is_not_told_to_vanish_with_its_source()
    {
        const string model = """
            compartment S = 3, P
            flow 2 S -> P @ S
            """;

        AssertFails("EPI0403", () => Run(model, new() { Method = Method.Gillespie, Seed = 1 }), "if S >= 2");
    }
}
