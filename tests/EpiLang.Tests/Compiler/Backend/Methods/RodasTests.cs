namespace EpiLang.Tests.Compiler.Backend.Methods;

public class RodasTests
{
    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(KernelKind kernel) =>
        MethodChecks.AssertAdaptiveStepsOnSirt(Method.Stiff, kernel);

    [Fact]
    public void The_order_is_4_between_the_steps_too() => MethodChecks.AssertOrderBetweenSteps(Method.Stiff, order: 4);

    [Fact]
    public void Rates_that_vary_with_time_are_followed()
    {
        // The solution is y = exp(t^2), and the run ends at t = 1.
        var model = LoadExample("growth");

        var result = model.Run(new() { Method = Method.Stiff });

        AssertClose(Math.E, result.Last("y"), relative: 1e-8);
    }

    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void Auto_changes_to_it_and_solves_Robertsons_problem_in_few_steps(KernelKind kernel)
    {
        const string robertson = """
            compartment A = 1, B, C
            flow A -> B @ 0.04 * A
            flow 2 B -> B + C @ 3e7 * B^2
            flow B + C -> A + C @ 1e4 * B * C
            simulate to = 1e5
            """;
        double[] expected = [1.786592114e-2, 7.27475147e-8, 0.9821340061];
        string model = MethodChecks.ForKernel(kernel, robertson);
        var options = new RunOptions { Table = Table.Final };

        var result = Run(model, options);
        double steps = MethodChecks.CountSteps(model, options);

        AssertClose(expected, MethodChecks.Row(result, t: 1e5, ["A", "B", "C"]), relative: 1e-6);
        Assert.InRange(steps, 1, 5000);
    }
}
