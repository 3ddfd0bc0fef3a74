namespace EpiLang.Tests.Runtime.Integration;

public class InterventionTests
{
    [Fact]
    public void No_bounce_is_lost_and_endless_bouncing_is_an_error()
    {
        const string ball = "state h = 1, v; h' = v; v' = -10; when h <= 0: v = -0.9 * v";
        double speed = Math.Sqrt(20) * 0.9,
            flown = 5 - Math.Sqrt(0.2);
        for (; flown > speed / 5; speed *= 0.9)
            flown -= speed / 5;
        Close(speed * flown - 5 * flown * flown, Run(ball, new() { To = 5 }).Last("h"), 1e-6);
        Fails("EPI0409", () => Run(ball, new() { To = 20 }));
    }

    [Theory]
    [InlineData("y' = sin(2 * pi * t)^2", 10_000, 5000)]
    [InlineData("state x; x' = 1; when sin(x) > 0: y = y + 1", 1000, 160)]
    [InlineData("state x; x' = 1; y' = max(0, 1 - (x - 50)^2)", 100, 4.0 / 3)]
    public void Cycles_and_clocks_are_followed(string model, double to, double expected) =>
        Close(expected, Run($"state y; {model}", new() { To = to, Table = Table.Final }).Last("y"), 1e-5);

    [Theory]
    [InlineData("if 20 <= t < 21 then 1 else 0", Method.Auto, 20)]
    [InlineData("steps(t, 0: 0, 20.01: 1, 20.02: 0)", Method.Rk4, 20.01)]
    [InlineData("steps(t, 0: 0, 20.01: 1, 20.02: 0)", Method.Gillespie, 20.01)]
    [InlineData("ramp(t, 30: 0, 30.1: 1, 30.2: 0)", Method.Auto, 30.1)]
    [InlineData("exp(-(t - 200)^2)", Method.Auto, 200)]
    public void A_peak_is_found_in_a_pulse_that_only_an_output_has(string pulse, Method method, double time)
    {
        var peaks = Run(
            $"compartment X; flow -> X @ 1; output q = {pulse}; simulate to = 365",
            new()
            {
                Table = Table.Peaks,
                Method = method,
                Seed = 1,
            }
        );
        Close([1, time], [peaks.Last("peak(q)"), peaks.Last("peak_time(q)")], 1e-7);
    }

    [Theory]
    [InlineData("when abs(X - 50.3) < 0.001: n = n + 1")]
    [InlineData("when max(X - 50.3, 50.3 - X) < 0.001: n = n + 1")]
    [InlineData("flow -> n @ max(0, 1 - abs(X - 50))")]
    public void A_narrow_band_of_the_state_is_not_stepped_over(string band) =>
        Assert.All([Method.Auto, Method.Stiff], method =>
            Close(
                1,
                Run($"compartment X, n; flow -> X @ 1; {band}", new() { Table = Table.Final, Method = method })
                    .Last("n"),
                1e-6
            )
        );

    [Theory]
    [InlineData("EPI0112", "at 2020-3-1: S = 0")]
    [InlineData("EPI0112", "at 1/3/2020: S = 0")]
    [InlineData("EPI0112", "at 01/03/20: S = 0")]
    [InlineData("EPI0202", "at 5 { S = S - 10; I = I + 10; S = S - 20 }")]
    [InlineData("EPI0202", "at 5 { move 10 from S to I; S = S / 2 }")]
    public void An_event_that_would_not_do_what_it_seems_to_is_refused(string code, string written) =>
        Fails(code, () => EpiModel.Parse($"compartment S = 100, I; simulate from = 2020-02-27\n{written}"));

    private const string Pulse = "compartment S = 1000, V\nflow S -> V @ ";

    public static TheoryData<Method> AllMethods => [.. Enum.GetValues<Method>()];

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
        foreach (
            var (method, dt, tolerance) in new[]
            {
                (Method.Auto, 0, 1e-4),
                (Method.Stiff, 0, 1e-4),
                (Method.Rk4, 0.3, 0.1),
                (Method.Heun, 0.007, 0.02),
            }
        )
            Close(
                632.12056,
                Run(
                        Pulse + rate,
                        new()
                        {
                            Method = method,
                            Dt = dt > 0 ? dt : null,
                            To = 365,
                            Every = 365,
                        }
                    )
                    .Last("V"),
                0,
                tolerance
            );
    }

    [Theory]
    [InlineData("mod(t, 7) < 5", 522)]
    [InlineData("mod(t, 7) >= 6.999", 0.104)]
    [InlineData("sin(2 * pi * t / 365) > cos(pi / 365)", 2)]
    [InlineData("mod(t^2, 100000) < 1000 and t > 600", 0.790076 + 0.706754)]
    public void No_weekend_is_lost(string condition, double days)
    {
        foreach (var method in new[] { Method.Auto, Method.Euler })
            Close(
                days,
                Run(
                        $"state x; x' = if {condition} then 1 else 0",
                        new()
                        {
                            To = 730,
                            Table = Table.Final,
                            Method = method,
                        }
                    )
                    .Last("x"),
                1e-6
            );
    }

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void An_event_fires_once_and_its_row_shows_it(Method method)
    {
        var model = EpiModel.Parse(
            "compartment S = 1000, V\nat 10 { S = S / 2; V = V + S / 2 }\nsimulate to = 20, every = 1"
        );
        foreach (double dt in new[] { 1, 0.3, 0.125 })
        {
            var result = model.Run(new() { Method = method, Dt = dt });
            Assert.Equal([0, 500, 500], [result.At(9, "V"), result.At(10, "V"), result.At(20, "V")]);
        }
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.Euler)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    public void A_constant_drain_is_warned_of_and_then_stopped(Method method)
    {
        var model = EpiModel.Parse("compartment S = 1000, V\nflow shots: S -> V @ 100");
        Assert.Equal("EPI0301", Assert.Single(model.Warnings).Code);
        Fails("EPI0403", () => model.Run(new() { Method = method }), "'S'", "'shots'", "t = 10:");
    }

    [Fact]
    public void A_guarded_drain_stops_at_zero()
    {
        var result = Run(Pulse + "if S > 0 then 100 else 0");
        Assert.All(result["S"][11..], s => Assert.Equal(0, s));
        Assert.All(result["V"][10..], v => Close(1000, v, 1e-13));
    }

    [Fact]
    public void A_rate_that_switches_on_its_own_threshold_slides_and_leaves_again()
    {
        // Admissions of 10 - t/2 stop at 20 beds; the beds hold while those exceed the discharges of 2, until t = 16.
        var result = Run(
            "compartment H\nflow in: -> H @ if H > 20 then 0 else max(0, 10 - t / 2)\nflow H -> @ if H > 0 then 2 else 0\noutput total = cumulative(in)",
            new() { To = 20 }
        );
        Close([20, 20, 16, 56], [result.At(5, "H"), result.At(16, "H"), result.Last("H"), result.Last("total")], 1e-7);
        Assert.Equal("EPI0421", Assert.Single(result.Diagnostics).Code);
    }

    [Fact]
    public void Ever_faster_switching_is_stopped_and_named() =>
        Fails(
            "EPI0408",
            () => Run("state x = 1, x' = 0\nx'' = -x' - (if x > 0 then 1 else -1)", new() { To = 1000 }),
            "x > 0"
        );

    [Fact]
    public void Incidence_is_integrated_with_the_model()
    {
        var model = EpiModel.Parse(
            "compartment I = 1000\nflow out: I -> @ I\noutput daily = incidence(out), window = incidence(out, 2.5), total = cumulative(out)\nsimulate to = 10"
        );
        static double Left(double t) => 1000 * Math.Exp(-Math.Max(t, 0));
        foreach (var (method, tolerance) in new[] { (Method.Auto, 1e-6), (Method.Rk4, 1e-5) })
        {
            var result = model.Run(new() { Method = method });
            Close([632.1206, 367.8794], [result.At(1, "daily"), result.At(1, "I")], tolerance);
            Close(result["t"].Select(t => Left(t - 1) - Left(t)), result["daily"], tolerance);
            Close(result["t"].Select(t => Left(t - 2.5) - Left(t)), result["window"], tolerance);
            Close(
                Left(9) - Left(10),
                model.Run(new() { Method = method, Table = Table.Final }).Last("daily"),
                tolerance
            );
            var peaks = model.Run(new() { Method = method, Table = Table.Peaks });
            Close([1000 - Left(2.5), 2.5], [peaks.Last("peak(window)"), peaks.Last("peak_time(window)")], tolerance);
        }
    }

    [Fact]
    public void Dates_count_from_the_start()
    {
        var result = Run(
            "state x\nat 2020-03-01: x = t\nsimulate from = 2020-02-27, to = 2020-03-02, method = rk4, dt = 0.1, every = 1"
        );
        Assert.Equal([0, 0, 0, 3, 3], result["x"]);
        Assert.Equal(["2020-02-27", "2020-02-28", "2020-02-29", "2020-03-01", "2020-03-02"], result.Text("date"));
    }

    [Theory]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Stiff, 1e-7)]
    [InlineData(Method.Rk4, 1e-6)]
    [InlineData(Method.Heun, 1e-4)]
    public void The_hospital_scenarios(Method method, double tolerance)
    {
        var result = Example("sird_hospital")
            .Run(
                new()
                {
                    Method = method,
                    Scenario = "all",
                    Table = Table.Final,
                }
            );
        Assert.Equal(["base", "lockdown", "variant", "hospital", "everything"], result.Text("scenario"));
        Close([0.7505036967, 0.7351679245, 0.7583006828, 0.6716744690, 0.6818845915], result["D"], tolerance);
    }

    [Fact]
    public void Breakpoints_move_with_their_parameters_and_stay_in_order()
    {
        var model = EpiModel.Parse("parameter day = 10\nstate x; x' = steps(t, 0: 0, day: 1, 50: 0)");
        Close(
            [40, 29.75, 0],
            model.Run(new() { Vary = { ["day"] = [10, 20.25, 50] }, Table = Table.Final })["x"],
            1e-12
        );
        Assert.Equal(2, Fails("EPI0212", () => model.Run(new() { Set = { ["day"] = 60 } })).Line);
    }

    [Fact]
    public void Repeated_moves_take_what_is_there() =>
        Assert.Equal(
            [0, 100, 100, 200, 250, 250],
            Run("compartment S = 250, V\nevery 7 from 30 to 90: move 100 from S to V") is var result
                ? new[] { 29.0, 30, 36, 37, 44, 100 }.Select(t => result.At(t, "V"))
                : []
        );

    [Fact]
    public void Events_at_one_time_run_in_file_order_and_may_trigger_others()
    {
        var result = Run(
            "state x, y\nwhen x > 3: x = 10 * x\nwhen t >= 0: x = 1\nat 0.3: x = x + 1\nevery 0.1 from 0.3 to 0.3: x = 2 * x\nat 0.1 + 0.2: y = x",
            new() { To = 1, Every = 0.1 }
        );
        Assert.Equal([1, 40, 40], [result.At(0, "x"), result.At(0.3, "x"), result.At(0.3, "y")]);
    }

    [Theory]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Rk4, 1e-5)]
    public void A_condition_fires_each_time_it_turns_true(Method method, double tolerance)
    {
        var result = Run(
            "state x = 1, count, last\nx' = -x\nwhen x < 0.5 { x = 1; count = count + 1; last = t }",
            new() { To = 10, Method = method }
        );
        Close([14, 14 * Math.Log(2)], [result.Last("count"), result.Last("last")], tolerance);
    }

    [Fact]
    public void A_threshold_that_is_passed_only_just_is_found() =>
        Close(
            15.3859906,
            Run(
                    File.ReadAllText(ExamplePath("sirt")) + "state hit\nwhen I > 354.8475: hit = t",
                    new() { Table = Table.Final }
                )
                .Last("hit"),
            0,
            0.01
        );

    [Fact]
    public void An_endless_event_is_located() =>
        Assert.InRange(
            Fails("EPI0409", () => Run("state x\nwhen x < 1: x = 2\nwhen x > 1: x = 0"), "t = 0").Line,
            2,
            3
        );

    [Fact]
    public void An_event_that_gives_a_bad_value_is_located()
    {
        Assert.Equal(2, Fails("EPI0410", () => Run("compartment S = 1\nat 5: S = S - 2"), "t = 5").Line);
        Fails("EPI0411", () => Run("compartment S = 1, V\nat 5: move -1 from S to V"));
        Assert.Equal(
            "EPI0422",
            Assert.Single(Run("compartment S = 1\nat 5: S = 2", new() { From = 6 }).Diagnostics).Code
        );
    }

    [Fact]
    public void A_scenario_is_the_same_as_setting_its_values()
    {
        var model = EpiModel.Parse(
            File.ReadAllText(ExamplePath("sir")) + "scenario strict { beta = beta / 2; I0 = 50 }"
        );
        Assert.Equal(
            model.Run(new() { Set = { ["beta"] = 0.1, ["I0"] = 50 } })["S"],
            model.Run(new() { Scenario = "strict" })["S"]
        );
    }

    [Fact]
    public void A_ramp_reads_a_long_table()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "m.csv",
            "date;index\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 60)
                        .Reverse()
                        .Select(day => $"{new DateOnly(2020, 3, 1).AddDays(day):dd/MM/yyyy};{day % 2},5\n")
                )
        );
        var model = EpiModel.Load(
            scratch.Write(
                "m.epi",
                "state x, y\nx' = ramp(t, read(\"m.csv\", \"index\"))\ny' = steps(t, read(\"m.csv\", \"Index\"))\nsimulate from = 2020-02-29, to = 62"
            )
        );
        foreach (var method in new[] { Method.Auto, Method.Heun })
            Close(
                [0.5 + 59 + 3, 0.5 + 60 + 1.5],
                model.Run(
                    new()
                    {
                        Method = method,
                        Dt = 0.7,
                        Table = Table.Final,
                    }
                )
                    is var result
                    ? [result.Last("x"), result.Last("y")]
                    : [],
                1e-12
            );
    }
}
