namespace EpiLang.Tests.Compiler.Backend.Methods;

public class ExplicitEulerTests
{
    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(KernelKind kernel)
    {
        double[] expected = [127.9627282103, 307.2158493448, 75.6146964083, 489.2067260366];

        MethodChecks.AssertFixedStepsOnSirt(Method.Euler, kernel, expected);
    }

    [Fact]
    public void A_long_step_on_a_stiff_model_overdraws_a_compartment()
    {
        var model = LoadExample("stiff");
        var options = new RunOptions { Method = Method.Euler, Dt = 0.5 };

        AssertFails("EPI0404", () => model.Run(options), "'W'", "smaller --dt");
    }
}
