using static EpiLang.Tests.Support.Moments;

namespace EpiLang.Tests.Runtime.Stochastic;

public class TauLeapingTests
{
    private const string Hospital = """
        parameter N = 1e6, beds = 300
        compartment S = N - 10, I = 10, R, C, O
        flow infection: S -> I @ 0.4 * S * I / N
        flow I -> R @ 0.198 * I
        flow I -> C @ if C < beds then 0.002 * I else 0
        flow I -> O @ if C >= beds then 0.002 * I else 0
        flow C -> R @ C / 10
        output week = incidence(infection, 7), total = cumulative(infection)
        simulate to = 120, method = tau_leap, seed = 1
        """;

    [Fact]
    public void The_spread_about_an_equilibrium_is_right()
    {
        const string model = """
            parameter N = 1e6
            compartment S = N / 2, I = N / 2
            flow S -> I @ 0.4 * S * I / N
            flow I -> S @ 0.2 * I
            simulate to = 40
            """;

        double[] infected = FinalValues(model, "I", Method.TauLeap, runs: 2000);

        // By the linear noise approximation, the mean is N (1 - 1 / R0) and the variance is N / R0.
        AssertMoments(mean: 5e5, variance: 5e5, infected);
    }

    [Fact]
    public void So_it_is_where_a_steep_rate_holds_the_equilibrium()
    {
        const string model = """
            compartment X = 1e6
            flow -> X @ 1e4 * exp((1e6 - X) / 1e4)
            flow X -> @ 1e4 * min(X, 1)
            simulate to = 6
            """;

        double[] counts = FinalValues(model, "X", Method.TauLeap, runs: 2000);

        // Detailed balance gives a normal law, whose variance is the scale in the exponent.
        AssertMoments(mean: 1e6 + 0.5, variance: 1e4, counts);
    }

    [Theory]
    [InlineData("1000 * (1 + cos(2 * pi * 12 * t))", 10, 1e4)]
    [InlineData("1e4 * (1 + 0.02 * cos(2 * pi * 12 * t))", 100, 1e6)]
    [InlineData("1e6 * (1 + 1e-4 * cos(2 * pi * t / 0.9173))", 91.73, 9.173e7)]
    [InlineData("1e5 * exp(-pi * (t - 50)^2)", 100, 1e5)]
    [InlineData("1e4 * max(0, sin(pi * t)) * pi", 4, 4e4)]
    public void Arrivals_follow_a_rate_that_changes_quickly(string rate, double to, double integral)
    {
        string model = FormattableString.Invariant(
            $"""
            compartment X = 1e6
            flow arrival: -> X @ {rate}
            output arrived = cumulative(arrival)
            simulate to = {to}
            """
        );

        double[] arrived = FinalValues(model, "arrived", Method.TauLeap, runs: 100);

        AssertMoments(mean: integral, variance: integral, arrived);
    }

    [Fact]
    public void A_few_short_stays_are_exact_beside_a_busy_flow()
    {
        const string model = """
            compartment Crowd = 1e8, I
            flow Crowd -> @ 1e-3 * Crowd
            flow -> I @ 5
            flow I -> @ 10 * I
            simulate to = 2
            """;

        double[] present = FinalValues(model, "I", Method.TauLeap, runs: 2000);

        // A queue with unlimited servers holds a Poisson number, of mean arrivals times stay.
        AssertMoments(mean: 0.5, variance: 0.5, present);
    }

    [Theory]
    [InlineData("if sum(C) < 3000 then 1e4 else 0")]
    [InlineData("if sum(C) >= 3000 then 0 else 1e4")]
    [InlineData("min(1e4, 1e6 * max(0, 3000 - sum(C)))")]
    [InlineData("1e4 * (1 - floor(sum(C) / 3000))")]
    public void A_cap_on_all_the_wards_is_reached_and_never_passed(string admissions)
    {
        string model = $"""
            dimension ward = 1..20
            compartment C[ward]
            flow [w in ward]: -> C[w] @ {admissions}
            flow [w in ward]: C[w] -> @ C[w] / 10
            output occupied = sum(C)
            simulate to = 0.2, every = 0.001, method = tau_leap, seed = 1, runs = 10
            """;

        Assert.Equal(3000, Run(model)["occupied"].Max());
    }

    [Fact]
    public void Intensive_care_fills_its_beds_and_no_more()
    {
        var result = Run(Hospital, new() { Runs = 10, Every = 0.1 });

        Assert.Equal(300, result["C"].Max());
    }

    [Fact]
    public void A_run_is_the_same_whichever_rows_are_asked_for()
    {
        var fine = Run(Hospital, new() { Every = 0.25 });
        var coarse = Run(Hospital, new() { Every = 20 });
        var final = Run(Hospital, new() { Table = Table.Final });

        foreach (string column in new[] { "S", "I", "C", "week" })
        {
            Assert.Equal(coarse[column], coarse["t"].Select(t => fine.At(t, column)));
            Assert.Equal(coarse.Last(column), final.Last(column));
        }
    }

    [Fact]
    public void Rows_inside_a_leap_agree_with_each_other()
    {
        const int rowsPerWeek = 700;

        var result = Run(Hospital, new() { Every = 0.01 });

        double[] total = result["total"];
        var weeklyGains = total.Select((value, row) => value - total[Math.Max(row - rowsPerWeek, 0)]);
        Assert.Equal(weeklyGains, result["week"]);
        Assert.Equal(total.Order(), total);
        Assert.All(result["S"].Zip(total), row => Assert.Equal(1e6 - 10, row.First + row.Second));
    }

    [Fact]
    public void Rows_inside_a_leap_have_the_noise_of_single_jumps()
    {
        const string model = """
            compartment X
            flow arrival: -> X @ 400
            output daily = incidence(arrival)
            simulate to = 4000, method = tau_leap, seed = 1
            """;

        double[] daily = Run(model)["daily"][1..];

        AssertMoments(mean: 400, variance: 400, daily);
    }

    [Fact]
    public void An_event_finds_a_threshold_that_moves_with_time()
    {
        const string model = """
            compartment X = 1e6
            state gap
            flow -> X @ 1e4
            when 1e5 * t >= X: gap = 1e5 * t - X + 100
            simulate to = 20
            """;

        double[] gaps = FinalValues(model, "gap", Method.TauLeap, runs: 20);

        Assert.All(gaps, gap => AssertClose(100, gap, relative: 1e-6));
    }
}
