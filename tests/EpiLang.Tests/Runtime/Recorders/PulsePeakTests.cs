namespace EpiLang.Tests.Runtime.Recorders;

/// <summary>The solver has no reason of its own to slow down for a pulse that no rate has.</summary>
public class PulsePeakTests
{
    [Theory]
    [InlineData("if 20 <= t < 21 then 1 else 0", Method.Auto, 20)]
    [InlineData("steps(t, 0: 0, 20.01: 1, 20.02: 0)", Method.Rk4, 20.01)]
    [InlineData("steps(t, 0: 0, 20.01: 1, 20.02: 0)", Method.Gillespie, 20.01)]
    [InlineData("ramp(t, 30: 0, 30.1: 1, 30.2: 0)", Method.Auto, 30.1)]
    [InlineData("exp(-(t - 200)^2)", Method.Auto, 200)]
    public void A_peak_is_found_in_a_pulse_that_only_an_output_has(string unitPulse, Method method, double peakTime)
    {
        string model = $"""
            compartment X
            flow -> X @ 1
            output q = {unitPulse}
            simulate to = 365, seed = 1
            """;

        var peaks = Run(model, new() { Method = method, Table = Table.Peaks });

        AssertClose(1, peaks.Last("peak(q)"), relative: 1e-7);
        AssertClose(peakTime, peaks.Last("peak_time(q)"), relative: 1e-7);
    }
}
