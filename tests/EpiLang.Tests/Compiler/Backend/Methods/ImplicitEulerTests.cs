namespace EpiLang.Tests.Compiler.Backend.Methods;

public class ImplicitEulerTests
{
    [Theory]
    [InlineData(KernelKind.Unrolled)]
    [InlineData(KernelKind.OverArrays)]
    public void The_steps_on_SIRT_give_the_reference_values(KernelKind kernel)
    {
        double[] expected = [127.7061507555, 265.6885919536, 69.5794669293, 537.0257903616];

        MethodChecks.AssertFixedStepsOnSirt(Method.ImplicitEuler, kernel, expected);
    }

    [Fact]
    public void A_stiff_model_is_solved_at_a_step_that_explicit_Euler_cannot_take()
    {
        var model = LoadExample("stiff");
        var adaptive = model.Run();

        var result = model.Run(new() { Method = Method.ImplicitEuler, Dt = 0.5 });

        AssertClose(adaptive.Last("R"), result.Last("R"), relative: 0.03);
    }

    [Fact]
    public void The_solver_pivots_when_it_must()
    {
        // At h = 1 the matrix I - h J is [[0, -1], [-1, 1]], whose first pivot is 0. It takes (-1, -1) to (1, 0).
        const string model = """
            state x = 1, y = 0
            x' = x + y
            y' = x
            """;
        var options = new RunOptions
        {
            Method = Method.ImplicitEuler,
            Dt = 1,
            To = 1,
        };

        var result = Run(model, options);

        AssertClose([-1, -1], MethodChecks.Row(result, t: 1, ["x", "y"]), relative: 1e-12);
    }

    [Fact]
    public void Newton_says_when_it_fails()
    {
        // The equation of the first step, z = 1 + z^2 / 2, has no real root.
        const string model = """
            state y = 1
            y' = y^2
            """;
        var options = new RunOptions
        {
            Method = Method.ImplicitEuler,
            Dt = 0.5,
            To = 1,
        };

        AssertFails("EPI0405", () => Run(model, options), "t = 0.5", "residual", "try a smaller --dt");
    }
}
