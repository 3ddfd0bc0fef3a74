namespace EpiLang.Tests.Compiler.Frontend.Binding;

public sealed class WeekdayBinderTests : IDisposable
{
    /// <summary>The model starts on a Wednesday.</summary>
    private const string Week = """
        dimension day = [mon, tue, wed, thu, fri, sat, sun]
        parameter w[day] = [100, 200, 300, 400, 500, 0, 700], delay = 2.5
        simulate from = 2020-03-04, to = 9

        """;

    private readonly Scratch scratch = new();

    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_weekday_is_that_of_the_calendar_from_any_start()
    {
        for (int day = 1; day <= 7; day++)
        {
            var origin = new DateTime(2020, 3, day);
            string model = $"""
                output d = weekday(t)
                simulate from = 2020-03-0{day}
                """;

            var result = Run(
                model,
                new()
                {
                    From = -400,
                    To = 400,
                    Every = 0.5,
                }
            );

            var expected = result["t"].Select(t => (double)origin.AddDays(t).DayOfWeek);
            Assert.Equal(expected.Select(fromSunday => fromSunday == 0 ? 7 : fromSunday), result["d"]);
        }
    }

    /// <summary>The run ends on a Friday.</summary>
    [Theory]
    [InlineData("output y = w[weekday(t)]", 500)]
    [InlineData("output y = w[weekday(t - delay)]", 200)]
    [InlineData("output y = w[weekday(2020-03-08)]", 700)]
    [InlineData("output y = w[weekday(delay)]", 500)]
    [InlineData("output y = w[8 - weekday(t)]", 300)]
    [InlineData("let today = weekday(t); output y = w[today]", 500)]
    [InlineData("output y = sum(d in day, w[weekday(t + d)])", 2200)]
    [InlineData("output y = sum(w[weekday(t)] * w)", 500 * 2200)]
    [InlineData("let m[i in day, j in day] = 10 * i + j; output y = m[weekday(t), weekday(t + 1)]", 56)]
    [InlineData("dimension k = 0..6; let v[i in k] = i; output y = v[weekday(t) - 1]", 4)]
    [InlineData("dimension weekday = 1..7; let v[i in weekday] = i; output y = v[weekday(t)]", 5)]
    [InlineData("parameter weekday = 42; output y = weekday", 42)]
    [InlineData("state y; when weekday(t) == 1: y = y + t", 5)]
    [InlineData("state y; every 1 from 1 to 3: y = y + w[weekday(t)]", 400 + 500)]
    [InlineData("state y, clock; clock' = 1; y' = w[weekday(clock)]", 2200 + 300 + 400)]
    [InlineData("compartment C[day]; flow [d in day where d == weekday(t)]: -> C[d] @ 1; output y = C[thu]", 2)]
    public void A_weekday_may_stand_wherever_a_value_is_read(string statements, double expected)
    {
        var result = Run(Week + statements);

        AssertClose(expected, result.Last("y"), relative: 1e-8);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_rate_changes_at_midnight_under_every_method(Method method)
    {
        const double wednesdayToFriday = 300 + 400 + 500;
        const double nineDays = 2200 + 300 + 400;
        bool isStochastic = method is Method.Gillespie or Method.TauLeap or Method.Binomial;
        const string arrivals = "compartment X; flow -> X @ w[weekday(t)]";

        var result = Run(
            Week + arrivals,
            new()
            {
                Method = method,
                Every = 1,
                Seed = 1,
            }
        );

        // A stochastic count is Poisson, and is allowed four standard deviations.
        double Noise(double mean) => isStochastic ? 4 * Math.Sqrt(mean) : 0;
        AssertClose(wednesdayToFriday, result.At(3, "X"), relative: 1e-10, Noise(wednesdayToFriday));
        AssertClose(result.At(3, "X"), result.At(4, "X"), relative: 1e-12);
        AssertClose(nineDays, result.Last("X"), relative: 1e-10, Noise(nineDays));
    }

    [Fact]
    public void Each_lane_has_its_own_midnights()
    {
        double[] delays = [0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2];
        var options = new RunOptions
        {
            Vary = { ["delay"] = delays },
            To = 1,
            Table = Table.Final,
        };

        var result = Run(Week + "state y; y' = w[weekday(t - delay)]", options);

        // Each day of delay trades a day's rate for that of the day before, which is 100 less.
        AssertClose(delays.Select(delay => 300 - 100 * delay), result["y"], relative: 1e-10);
    }

    /// <summary>Each estimate is the mean of the two counts that it explains.</summary>
    [Theory]
    [InlineData("state y = 1; observe seen ~ poisson(y * v[weekday(t)])")]
    [InlineData("compartment X; flow f: -> X @ v[weekday(t + 1)]; observe seen ~ poisson(incidence(f, 1))")]
    public void Effects_of_the_days_are_estimated_with_sensitivities(string statements)
    {
        string model = $"""
            dimension day = 1..7
            parameter v[day] = 20
            estimate v in 0..1000
            simulate from = 2020-03-01
            {statements}
            """;
        var rows = Enumerable.Range(1, 14).Select(t => $"{t},{10 * t}\n");

        var fit = EpiModel.Parse(model).Fit(scratch.Write("data.csv", "t,seen\n" + string.Concat(rows)));

        AssertClose([45, 55, 65, 75, 85, 95, 105], fit.Estimates.Values.Select(each => each.Value), relative: 1e-4);
        Assert.True(fit.Problem.HasSensitivities);
    }

    [Theory]
    [InlineData("output y = weekday(t, 1)", "EPI0206", "write weekday(t)")]
    [InlineData("let weekday = 1; output y = weekday(t)", "EPI0204", "not a function")]
    [InlineData("dimension k = 0..6; let v[k] = 1; output y = v[weekday(t)]", "EPI0214", "declare 1..7")]
    [InlineData("output y = w[weekday(t) + floor(t)]", "EPI0207", "'t'")]
    [InlineData("compartment C[day]; flow -> C[weekday(t)] @ 1", "EPI0207", "d == weekday(t)")]
    [InlineData("state y; at 1: w[weekday(t)] = 0", "EPI0207", "d == weekday(t)")]
    public void A_misused_weekday_is_refused(string statements, string code, string mention) =>
        AssertFails(code, () => EpiModel.Parse(Week + statements), mention);

    [Theory]
    [InlineData("Sun, Mon, Tue, Wed, Thu, Fri, Sat", "v[weekday(t)]")]
    [InlineData("Su, M, Tu, W, Th, F, Sa", "v[weekday(2020-03-08)]")]
    [InlineData("domingo, lunes, martes, miercoles, jueves, viernes, sabado", "v[weekday(t)]")]
    [InlineData(
        "saturday, sunday, monday, tuesday, wednesday, thursday, friday",
        "sum(i in k where i == weekday(t), v[i])"
    )]
    public void Names_of_days_in_another_order_are_refused(string labels, string value)
    {
        string statements = $"dimension k = [{labels}]; parameter v[k] = 1; output y = {value}";

        AssertFails("EPI0225", () => EpiModel.Parse(Week + statements), "in place 1");
    }

    [Fact]
    public void A_model_without_dates_has_no_weekdays() =>
        AssertFails("EPI0224", () => EpiModel.Parse("output y = weekday(t)"), "simulate from =");
}
