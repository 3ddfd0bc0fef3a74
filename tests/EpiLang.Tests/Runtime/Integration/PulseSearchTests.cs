namespace EpiLang.Tests.Runtime.Integration;

/// <summary>
/// Each expected value is the pulse's integral in closed form. A Gaussian's is its width times sqrt(pi).
/// </summary>
public class PulseSearchTests
{
    private const double SqrtPi = 1.772453850905516;

    [Theory]
    [InlineData("exp(-((t - 50.3) / 0.01)^2)", 0.01 * SqrtPi)]
    [InlineData("1e6 * exp(-((t - 12.345) / 1e-6)^2)", SqrtPi)]
    [InlineData("1 - exp(-((t - 50.3) / 0.01)^2)", 100 - 0.01 * SqrtPi)]
    [InlineData("cos(pi * t / 5) + exp(-((t - 50.3) / 0.01)^2) + exp(-((t - 50.4) / 0.001)^2)", 0.011 * SqrtPi)]
    [InlineData("tanh((t - 50.3) / 0.001) - tanh((t - 50.32) / 0.001)", 0.04)]
    [InlineData("1 / cosh((t - 50.3) / 0.2)^2", 0.4)]
    [InlineData("exp(-((mod(t, 10) - 3.3) / 0.01)^2)", 0.1 * SqrtPi)]
    [InlineData("exp(-(sin(pi * (t - 0.3)) / (pi * 1e-4))^2)", 0.01 * SqrtPi)]
    [InlineData("if y < 1 then exp(-((t - 50.3) / 0.01)^2) else 0", 0.01 * SqrtPi)]
    public void A_narrow_pulse_is_not_stepped_over(string rate, double integral)
    {
        var model = EpiModel.Parse($"state y\ny' = {rate}");

        foreach (var method in (Method[])[Method.Rk45, Method.Stiff])
            AssertClose(integral, model.Run(new() { Method = method, To = 100 }).Last("y"), relative: 1e-5);
    }

    [Fact]
    public void A_pulse_may_follow_a_clock()
    {
        const string model = """
            state age = 3, y
            let distance = (age - 50.3) / 0.01
            age' = 2
            y' = exp(-distance^2)
            """;

        AssertClose(0.005 * SqrtPi, Run(model, new() { To = 100 }).Last("y"), relative: 1e-6);
    }

    [Fact]
    public void Each_stratum_has_its_own_pulse()
    {
        const string model = """
            dimension town = 1..40
            compartment S[town] = 1, V[town]
            flow campaign[k in town]: S[k] -> V[k] @ 100 * S[k] * exp(-((t - 2.1 * k) / 0.005)^2)
            """;

        var result = Run(model, new() { To = 3650, Every = 3650 });

        for (int town = 1; town <= 40; town++)
            AssertClose(Math.Exp(-0.5 * SqrtPi), result.Last($"S[{town}]"), relative: 1e-6);
    }

    [Theory]
    [InlineData("exp(-((t - 50.33) / 0.01)^2)", true)]
    [InlineData("exp(-((t - 50.33) / 0.3)^2)", false)]
    [InlineData("if sin(t) > 0 then sin(t)^0.5 else 0", false)]
    [InlineData("if t > 10.02 then exp(-1 / (t - 10.02)^2) else 0", false)]
    [InlineData("if t > 10 then (1 - exp(10 - t)) / (t - 10) else 1", false)]
    public void A_fixed_step_warns_only_of_a_pulse_that_is_narrower(string rate, bool isWarned)
    {
        string model = $"state y\ny' = {rate}";

        var result = Run(model, new() { Method = Method.Rk4, To = 100 });

        Assert.Equal(isWarned, result.Diagnostics.Any(warning => warning.Code == "EPI0428"));
    }
}
