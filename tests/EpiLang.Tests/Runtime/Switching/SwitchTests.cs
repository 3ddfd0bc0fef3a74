namespace EpiLang.Tests.Runtime.Switching;

/// <summary>Conditions on the state: finding their crossings, and sliding along their thresholds.</summary>
public class SwitchTests
{
    // The mean of sin^2 is 1/2. The sine turns positive at 0 and then every 2 pi. The parabola has the area 4/3.
    [Theory]
    [InlineData("y' = sin(2 * pi * t)^2", 10_000, 5000)]
    [InlineData("state x; x' = 1; when sin(x) > 0: y = y + 1", 1000, 160)]
    [InlineData("state x; x' = 1; y' = max(0, 1 - (x - 50)^2)", 100, 4.0 / 3)]
    public void Cycles_and_clocks_are_followed(string equations, double to, double expected)
    {
        var result = Run($"state y; {equations}", new() { To = to, Table = Table.Final });

        AssertClose(expected, result.Last("y"), relative: 1e-5);
    }

    [Theory]
    [InlineData("when abs(X - 50.3) < 0.001: n = n + 1")]
    [InlineData("when max(X - 50.3, 50.3 - X) < 0.001: n = n + 1")]
    [InlineData("flow -> n @ max(0, 1 - abs(X - 50))")]
    public void A_narrow_band_of_the_state_is_not_stepped_over(string addsOneInBand)
    {
        var model = EpiModel.Parse(
            $"""
            compartment X, n
            flow -> X @ 1
            {addsOneInBand}
            """
        );

        foreach (var method in new[] { Method.Auto, Method.Stiff })
        {
            var result = model.Run(new() { Method = method, Table = Table.Final });

            AssertClose(1, result.Last("n"), relative: 1e-6);
        }
    }

    [Fact]
    public void A_threshold_that_is_passed_only_just_is_found()
    {
        // The threshold lies just under the peak of I, so it is crossed close to the time of that peak.
        const double peakTime = 15.3859906;
        string model = $"""
            {File.ReadAllText(ExamplePath("sirt"))}
            state hit
            when I > 354.8475: hit = t
            """;

        var result = Run(model, new() { Table = Table.Final });

        AssertClose(peakTime, result.Last("hit"), relative: 0, absolute: 0.01);
    }

    [Fact]
    public void A_rate_that_switches_on_its_own_threshold_slides_and_leaves_again()
    {
        const string model = """
            compartment H
            flow in: -> H @ if H > 20 then 0 else max(0, 10 - t / 2)
            flow H -> @ if H > 0 then 2 else 0
            output total = cumulative(in)
            """;

        var result = Run(model, new() { To = 20 });

        // The 20 beds stay full while admissions of 10 - t/2 could exceed the discharges of 2, which is until t = 16.
        // After that 4 beds fall free. All who were admitted are among the 16 left or the 40 discharged.
        AssertClose(20, result.At(5, "H"), relative: 1e-7);
        AssertClose(20, result.At(16, "H"), relative: 1e-7);
        AssertClose(16, result.Last("H"), relative: 1e-7);
        AssertClose(16 + 40, result.Last("total"), relative: 1e-7);
        Assert.Equal("EPI0421", Assert.Single(result.Diagnostics).Code);
    }
}
