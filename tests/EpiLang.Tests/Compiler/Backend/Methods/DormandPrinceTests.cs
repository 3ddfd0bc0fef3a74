namespace EpiLang.Tests.Compiler.Backend.Methods;

public class DormandPrinceTests
{
    [Theory]
    [InlineData(Method.Auto, KernelKind.Unrolled)]
    [InlineData(Method.Rk45, KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(Method method, KernelKind kernel) =>
        MethodChecks.AssertAdaptiveStepsOnSirt(method, kernel);

    [Fact]
    public void The_order_is_5_between_the_steps_too() => MethodChecks.AssertOrderBetweenSteps(Method.Rk45, order: 5);
}
