namespace EpiLang.Tests.Runtime.Integration;

public class StateGuardTests
{
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.Rk4)]
    public void A_blow_up_is_named_with_its_time(Method method)
    {
        // The solution is y = 1 / (1 - t).
        const string model = """
            state y = 1
            y' = y^2
            """;
        var options = new RunOptions { Method = method, To = 2 };

        AssertFails("EPI0402", () => Run(model, options), "'y'", "t = 1");
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Euler)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    public void A_NaN_is_traced_to_its_expression(Method method)
    {
        const string model = """
            state y = 1
            let root = sqrt(2.03 - t)
            y' = root
            """;
        const int lineOfRoot = 2;
        var options = new RunOptions { Method = method, To = 3 };

        var error = AssertFails("EPI0401", () => Run(model, options), "'root'", "t = 2");

        Assert.Equal(lineOfRoot, error.Line);
    }
}
