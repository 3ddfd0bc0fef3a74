namespace EpiLang.Tests.Runtime.Integration;

public class TroughGuardTests
{
    [Theory]
    [InlineData("infected I", Method.Auto)]
    [InlineData("infected I", Method.Stiff)]
    [InlineData("", Method.Auto)]
    public void An_epidemic_comes_back_from_a_deep_trough_on_time(string infectedLine, Method method)
    {
        string model = $"""
            parameter mu = 1 / 25550
            compartment S = 99, I = 1, R
            flow S -> I @ 0.5 * S * I / 100
            flow I -> R @ 0.1 * I
            flow -> S @ mu * 100
            flow S -> @ mu * S
            flow I -> @ mu * I
            flow R -> @ mu * R
            output late = if t > 1000 then I else 0
            simulate to = 13000
            {infectedLine}
            """;
        // The second wave according to SciPy 1.10, at a tolerance of 1e-12.
        const double expectedPeak = 4.524668;
        const double expectedPeakTime = 11529.08;

        var peaks = Run(model, new() { Method = method, Table = Table.Peaks });
        var series = Run(model, new() { Method = method });

        AssertClose(expectedPeak, peaks.Last("peak(late)"), relative: 1e-5);
        AssertClose(expectedPeakTime, peaks.Last("peak_time(late)"), relative: 1e-5);
        Assert.InRange(series["I"].Min(), 1e-300, 1e-60);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    public void An_infection_lost_to_underflow_is_warned_of_if_it_could_return(Method method)
    {
        string model = UnderflowingInfection(laterTransmission: "2");

        var result = Run(model, new() { Method = method });

        Assert.Equal("EPI0420", Assert.Single(result.Diagnostics).Code);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    public void An_infection_lost_to_underflow_is_not_warned_of_if_it_could_not_return(Method method)
    {
        string model = UnderflowingInfection(laterTransmission: "0.5");

        var result = Run(model, new() { Method = method });

        Assert.Empty(result.Diagnostics);
    }

    /// <summary>In each case relative accuracy cannot be had, or a rate is not smooth at 0.</summary>
    [Theory]
    [InlineData("compartment X = 1; flow X -> @ sqrt(X)", 0)]
    [InlineData("state X = 1; X' = if X > 0 then -sqrt(X) else 0", 0)]
    [InlineData("state a = 1, b = 3, X = 1; a' = b - a; b' = a - b; X' = a - 2 + b - 2 - X", 0)]
    [InlineData("compartment X; flow -> X @ 1; flow X -> @ sqrt(X)", 1)]
    public void A_variable_that_starts_or_ends_at_0_reaches_its_equilibrium(string model, double equilibrium)
    {
        var result = Run(model, new() { To = 100 });

        AssertClose(equilibrium, result.Last("X"), relative: 1e-6, absolute: 1e-9);
    }

    /// <summary>I = exp(-t) underflows before t = 800. From then it would grow if transmission exceeds 1.</summary>
    private static string UnderflowingInfection(string laterTransmission) =>
        $"""
            compartment I = 1
            infected I
            flow I -> @ I
            flow -> I @ steps(t, 0: 0, 800: {laterTransmission}) * I
            simulate to = 1000
            """;
}
