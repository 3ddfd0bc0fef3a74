namespace EpiLang.Tests.Runtime.Integration;

/// <summary>When 'at', 'every' and 'when' fire, what they do, and how their mistakes are reported.</summary>
public class EventTests
{
    public static TheoryData<Method> AllMethods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void An_event_fires_once_and_its_row_shows_it(Method method)
    {
        var model = EpiModel.Parse(
            """
            compartment S = 1000, V
            at 10 { S = S / 2; V = V + S / 2 }
            simulate to = 20, every = 1
            """
        );

        foreach (double dt in new[] { 1, 0.3, 0.125 })
        {
            var result = model.Run(new() { Method = method, Dt = dt });

            Assert.Equal(0, result.At(9, "V"));
            Assert.Equal(500, result.At(10, "V"));
            Assert.Equal(500, result.At(20, "V"));
        }
    }

    [Theory]
    [InlineData(Method.Euler, true)]
    [InlineData(Method.Auto, false)]
    public void An_event_that_the_hops_of_fixed_steps_repeat_is_warned_of(Method method, bool isRepeated)
    {
        const string model = """
            state x, y, firings
            x' = if x < 1 then 1 else -1
            y' = 0.01
            when x + y > 1.5: firings = firings + 1
            simulate to = 100, dt = 0.07
            """;

        var result = Run(model, new() { Method = method });

        Assert.Equal(isRepeated, result.Last("firings") > 1);
        Assert.Equal(isRepeated, result.Diagnostics.Any(warning => warning.Code == "EPI0426"));
    }

    [Fact]
    public void A_condition_that_ends_at_another_event_does_not_fire_again()
    {
        const string model = """
            state firings, other
            when t <= 5: firings = firings + 1
            at 5: other = 1
            simulate to = 8
            """;

        Assert.Equal(1, Run(model).Last("firings"));
    }

    [Fact]
    public void Dates_count_from_the_start()
    {
        const string model = """
            state x
            at 2020-03-01: x = t
            simulate from = 2020-02-27, to = 2020-03-02, method = rk4, dt = 0.1, every = 1
            """;

        var result = Run(model);

        Assert.Equal(["2020-02-27", "2020-02-28", "2020-02-29", "2020-03-01", "2020-03-02"], result.Text("date"));
        Assert.Equal([0, 0, 0, 3, 3], result["x"]);
    }

    [Fact]
    public void Repeated_moves_take_what_is_there()
    {
        const string model = """
            compartment S = 250, V
            every 7 from 30 to 90: move 100 from S to V
            """;
        double[] days = [29, 30, 36, 37, 44, 100];

        var result = Run(model);

        Assert.Equal([0, 100, 100, 200, 250, 250], days.Select(day => result.At(day, "V")));
    }

    [Fact]
    public void Events_at_one_time_run_in_file_order_and_may_trigger_others()
    {
        const string model = """
            state x, y
            when x > 3: x = 10 * x
            when t >= 0: x = 1
            at 0.3: x = x + 1
            every 0.1 from 0.3 to 0.3: x = 2 * x
            at 0.1 + 0.2: y = x
            """;

        var result = Run(model, new() { To = 1, Every = 0.1 });

        // At 0.3, x becomes 2 and then 4. That sets off the first event, which comes before the last.
        Assert.Equal(1, result.At(0, "x"));
        Assert.Equal(40, result.At(0.3, "x"));
        Assert.Equal(40, result.At(0.3, "y"));
    }

    [Theory]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Rk4, 1e-5)]
    public void A_condition_fires_each_time_it_turns_true(Method method, double tolerance)
    {
        const string model = """
            state x = 1, count, last
            x' = -x
            when x < 0.5 { x = 1; count = count + 1; last = t }
            """;
        double halfLife = Math.Log(2);
        const int halfLivesInRun = 14;

        var result = Run(model, new() { To = 10, Method = method });

        AssertClose(halfLivesInRun, result.Last("count"), tolerance);
        AssertClose(halfLivesInRun * halfLife, result.Last("last"), tolerance);
    }

    [Theory]
    [InlineData("EPI0112", "at 2020-3-1: S = 0")]
    [InlineData("EPI0112", "at 1/3/2020: S = 0")]
    [InlineData("EPI0112", "at 01/03/20: S = 0")]
    [InlineData("EPI0202", "at 5 { S = S - 10; I = I + 10; S = S - 20 }")]
    [InlineData("EPI0202", "at 5 { move 10 from S to I; S = S / 2 }")]
    public void An_event_that_would_not_do_what_it_seems_to_is_refused(string code, string written)
    {
        string model = $"""
            compartment S = 100, I
            simulate from = 2020-02-27
            {written}
            """;

        AssertFails(code, () => EpiModel.Parse(model));
    }

    [Fact]
    public void An_event_that_makes_a_compartment_negative_is_located()
    {
        const string model = """
            compartment S = 1
            at 5: S = S - 2
            """;

        var error = AssertFails("EPI0410", () => Run(model), "t = 5");

        Assert.Equal(2, error.Line);
    }

    [Fact]
    public void Moving_a_negative_amount_is_an_error()
    {
        const string model = """
            compartment S = 1, V
            at 5: move -1 from S to V
            """;

        AssertFails("EPI0411", () => Run(model));
    }

    [Fact]
    public void An_event_before_the_start_is_warned_of()
    {
        const string model = """
            compartment S = 1
            at 5: S = 2
            """;

        var result = Run(model, new() { From = 6 });

        Assert.Equal("EPI0422", Assert.Single(result.Diagnostics).Code);
    }
}
