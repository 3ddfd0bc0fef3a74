namespace EpiLang.Tests.Runtime.Integration;

/// <summary>Rates that change with time are followed, however brief the change and however long the step.</summary>
public class BreakpointTests
{
    [Theory]
    [InlineData("if 100 <= t < 101 then S else 0")]
    [InlineData("S * steps(t, 0: 0, 100: 1, 101: 0)")]
    [InlineData("S * ramp(t, 100: 0, 101: 1, 102: 0)")]
    [InlineData("if abs(t - 100.5) < 0.5 then S else 0")]
    [InlineData("if (t - 100) * (t - 101) < 0 then S else 0")]
    [InlineData("if floor(t) == 100 then S else 0")]
    [InlineData("S * max(0, 1 - abs(t - 100))")]
    [InlineData("S * exp(-pi * (t - 100)^2)")]
    public void A_short_intervention_is_never_stepped_over(string rate)
    {
        // Each pulse has the area 1, and so vaccinates 1000 (1 - 1/e).
        const double vaccinated = 632.12056;
        var model = EpiModel.Parse(
            $"""
            compartment S = 1000, V
            flow S -> V @ {rate}
            simulate to = 365, every = 365
            """
        );

        double VaccinatedBy(Method method, double? dt = null) =>
            model.Run(new() { Method = method, Dt = dt }).Last("V");

        AssertClose(vaccinated, VaccinatedBy(Method.Auto), relative: 0, absolute: 1e-4);
        AssertClose(vaccinated, VaccinatedBy(Method.Stiff), relative: 0, absolute: 1e-4);
        AssertClose(vaccinated, VaccinatedBy(Method.Rk4, dt: 0.3), relative: 0, absolute: 0.1);
        AssertClose(vaccinated, VaccinatedBy(Method.Heun, dt: 0.007), relative: 0, absolute: 0.02);
    }

    // Two years are 104 weeks and 2 days. In the last case the windows begin where t^2 is 400,000 and 500,000.
    [Theory]
    [InlineData("mod(t, 7) < 5", 104 * 5 + 2)]
    [InlineData("mod(t, 7) >= 6.999", 0.104)]
    [InlineData("sin(2 * pi * t / 365) > cos(pi / 365)", 2)]
    [InlineData("mod(t^2, 100000) < 1000 and t > 600", 0.790076 + 0.706754)]
    public void No_window_of_a_repeating_condition_is_lost(string condition, double daysTrue)
    {
        var model = EpiModel.Parse(
            $"""
            state x
            x' = if {condition} then 1 else 0
            simulate to = 730
            """
        );

        foreach (var method in new[] { Method.Auto, Method.Euler })
        {
            var result = model.Run(new() { Method = method, Table = Table.Final });

            AssertClose(daysTrue, result.Last("x"), relative: 1e-6);
        }
    }

    [Fact]
    public void A_breakpoint_moves_with_its_parameter()
    {
        var model = ModelWithStepOnDay();

        var result = model.Run(new() { Vary = { ["day"] = [10, 20.25, 50] }, Table = Table.Final });

        AssertClose([50 - 10, 50 - 20.25, 0], result["x"], relative: 1e-12);
    }

    [Fact]
    public void A_parameter_that_puts_breakpoints_out_of_order_is_refused()
    {
        var model = ModelWithStepOnDay();

        var error = AssertFails("EPI0212", () => model.Run(new() { Set = { ["day"] = 60 } }));

        Assert.Equal(2, error.Line);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Heun)]
    public void Ramps_and_steps_follow_a_long_table(Method method)
    {
        using var scratch = new Scratch();
        scratch.Write("m.csv", AlternatingTable(firstDay: new DateOnly(2020, 3, 1), days: 60));
        string path = scratch.Write(
            "m.epi",
            """
            state x, y
            x' = ramp(t, read("m.csv", "index"))
            y' = steps(t, read("m.csv", "Index"))
            simulate from = 2020-02-29, to = 62, dt = 0.7
            """
        );

        var result = EpiModel.Load(path).Run(new() { Method = method, Table = Table.Final });

        // The areas before the table, within it, where the mean is 1, and after it.
        AssertClose(0.5 + 59 + 3, result.Last("x"), relative: 1e-12);
        AssertClose(0.5 + 60 + 1.5, result.Last("y"), relative: 1e-12);
    }

    private static EpiModel ModelWithStepOnDay() =>
        EpiModel.Parse(
            """
            parameter day = 10
            state x; x' = steps(t, 0: 0, day: 1, 50: 0)
            """
        );

    /// <summary>Daily values that alternate between 0.5 and 1.5, with decimal commas and the last day first.</summary>
    private static string AlternatingTable(DateOnly firstDay, int days)
    {
        var rows = Enumerable.Range(0, days).Select(day => $"{firstDay.AddDays(day):dd/MM/yyyy};{day % 2},5\n");
        return "date;index\n" + string.Concat(rows.Reverse());
    }
}
