namespace EpiLang.Tests.Compiler.Backend.Methods;

public class ClassicalRungeKuttaTests
{
    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(KernelKind kernel)
    {
        double[] expected = [127.4428841103, 285.2391607703, 72.6913284112, 514.6266267083];

        MethodChecks.AssertFixedStepsOnSirt(Method.Rk4, kernel, expected);
    }
}
