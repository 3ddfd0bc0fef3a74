namespace EpiLang.Tests.Runtime.Integration;

/// <summary>A flow of 100 a day empties a compartment of 1000 at t = 10.</summary>
public class DrainTests
{
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.Euler)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    public void A_constant_drain_is_warned_of_and_then_stopped(Method method)
    {
        var model = EpiModel.Parse(
            """
            compartment S = 1000, V
            flow shots: S -> V @ 100
            """
        );

        Assert.Equal("EPI0301", Assert.Single(model.Warnings).Code);
        AssertFails("EPI0403", () => model.Run(new() { Method = method }), "'S'", "'shots'", "t = 10:");
    }

    [Fact]
    public void A_guarded_drain_stops_at_zero()
    {
        const string model = """
            compartment S = 1000, V
            flow S -> V @ if S > 0 then 100 else 0
            """;

        var result = Run(model);

        // There is a row for each day.
        Assert.All(result["S"][11..], left => Assert.Equal(0, left));
        Assert.All(result["V"][10..], vaccinated => AssertClose(1000, vaccinated, relative: 1e-13));
    }
}
