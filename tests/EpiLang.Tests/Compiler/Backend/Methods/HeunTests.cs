namespace EpiLang.Tests.Compiler.Backend.Methods;

public class HeunTests
{
    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(KernelKind kernel)
    {
        double[] expected = [128.2921731892, 285.6493176269, 72.6594832986, 513.3990258853];

        MethodChecks.AssertFixedStepsOnSirt(Method.Heun, kernel, expected);
    }
}
