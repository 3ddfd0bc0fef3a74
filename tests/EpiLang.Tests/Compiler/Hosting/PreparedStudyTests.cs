using EpiLang.Compiler.Hosting;

namespace EpiLang.Tests.Compiler.Hosting;

/// <summary>A study runs once for its own table and all its views, and a view never changes that table.</summary>
public class PreparedStudyTests
{
    /// <summary>Has a schedule, a threshold and an event, so that every kind of stop is met.</summary>
    private const string Outbreak = """
        parameter beta = 0.5, gamma = 0.1, contact = 1
        compartment S = 9900, I = 100, R
        infected I
        flow infection: S -> I @ contact * beta * steps(t, 0: 1, 12.5: 0.8) * S * I / 10000
        flow I -> R @ gamma * I
        when I > 2000: contact = 0.5
        simulate to = 40, seed = 7
        """;

    public static TheoryData<Method, Table> MethodsAndTables()
    {
        var cases = new TheoryData<Method, Table>();
        foreach (var method in Enum.GetValues<Method>())
        {
            foreach (var table in Enum.GetValues<Table>())
                cases.Add(method, table);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(MethodsAndTables))]
    public void Views_leave_the_table_bit_for_bit_as_it_is_without_them(Method method, Table table)
    {
        var model = EpiModel.Parse(Outbreak);
        var options = new RunOptions { Method = method, Table = table };
        options.Vary["beta"] = [0.3, 0.4, 0.5, 0.6, 0.7];
        var alone = model.Run(options);

        var study = model.Host.Prepare(options);
        study.AddView(Table.Series, ["I", "Rt"], every: 0.37, runs: [1, 3]);
        study.AddView(Table.Peaks, ["I"]);
        study.AddView(Table.Stats, ["S", "I", "R"]);
        var withViews = study.RunToMemory();

        AssertSameTable(alone, withViews);
    }

    [Fact]
    public void A_view_that_needs_another_state_leaves_the_table_as_it_is_too()
    {
        var model = EpiModel.Parse(Outbreak);
        var study = model.Host.Prepare(new RunOptions());
        var infections = study.AddView(Table.Final, ["cumulative(infection)"]);

        var table = study.RunToMemory();

        AssertSameTable(model.Run(), table);
        AssertClose([9900 - table.Last("S")], infections.Outcomes("cumulative(infection)", point: 0), relative: 1e-7);
    }

    [Theory]
    [InlineData(Method.Rk45)]
    [InlineData(Method.Gillespie)]
    public void A_view_holds_what_a_study_of_its_own_would_give(Method method)
    {
        var model = EpiModel.Parse(Outbreak);
        RunOptions Options(Table table, double? every = null) =>
            new()
            {
                Method = method,
                Table = table,
                Every = every,
                Vary = { ["beta"] = [0.3, 0.4, 0.5, 0.6] },
            };
        var study = model.Host.Prepare(Options(Table.Final));
        var course = study.AddView(Table.Series, ["I"], every: 0.25, runs: [1, 3]);
        var peaks = study.AddView(Table.Peaks, ["I"]);

        study.RunForViews();

        double[] lastCourse = model.Run(Options(Table.Series, every: 0.25))["I"][^161..];
        Assert.Equal(lastCourse, course.Course("I", point: 3));
        Assert.Equal([model.Run(Options(Table.Peaks))["peak(I)"][2]], peaks.Outcomes("peak(I)", point: 2));
    }

    // The leaps of this method end on the rows, so a second study with other rows would be another run.
    [Fact]
    public void The_views_of_a_tau_leap_study_all_show_the_same_run()
    {
        var study = EpiModel.Parse(Outbreak).Host.Prepare(new RunOptions { Method = Method.TauLeap });
        var end = study.AddView(Table.Final, ["R"]);

        var series = study.RunToMemory();

        Assert.Equal([series.Last("R")], end.Outcomes("R", point: 0));
    }

    [Fact]
    public void Each_run_is_made_once_whatever_the_views()
    {
        var options = new RunOptions
        {
            Method = Method.Binomial,
            Runs = 20,
            Threads = 1,
        };
        var fractionsDone = new List<double>();
        options.ReportProgressTo(fractionsDone.Add);
        var study = EpiModel.Parse(Outbreak).Host.Prepare(options);
        study.AddView(Table.Stats, ["I"]);
        study.AddView(Table.Peaks, ["I"]);
        study.AddView(Table.Final, ["R"]);

        study.RunToMemory();

        // A second pass over the runs would start again from 0.
        Assert.Equal(fractionsDone.Order(), fractionsDone);
        AssertClose(1, fractionsDone[^1], relative: 1e-12);
    }

    [Fact]
    public void A_view_that_cannot_be_computed_fails_alone()
    {
        const string shareOfNobodyAtFirst = """
            compartment I = 10, R, D
            flow I -> R @ 0.09 * I
            flow I -> D @ 0.01 * I
            output fatality = D / (R + D)
            """;
        var study = EpiModel.Parse(shareOfNobodyAtFirst).Host.Prepare(new RunOptions { Table = Table.Final });
        var course = study.AddView(Table.Series, ["fatality"]);

        var table = study.RunToMemory();

        AssertClose(0.1, table.Last("fatality"), relative: 1e-9);
        AssertFails("EPI0401", () => course.Course("fatality"), "'fatality' is not a number at t = 0");
    }

    [Fact]
    public void A_view_of_a_run_too_long_to_hold_is_streamed_with_it()
    {
        var study = EpiModel.Parse("state y = 1; y' = -y").Host.Prepare(new RunOptions { To = 2, Every = 1e-5 });
        var course = study.AddView(Table.Series, ["y"], every: 0.5);

        var table = study.RunToMemory();

        Assert.Equal(200_001, table.RowCount);
        AssertClose(course.Course("t").Select(t => Math.Exp(-t)), course.Course("y"), relative: 1e-7);
    }

    [Fact]
    public void Only_the_interventions_that_all_runs_share_are_kept()
    {
        var options = new RunOptions { Vary = { ["beta"] = [0.5, 0.6, 0.7] } };
        var study = EpiModel.Parse(Outbreak).Host.Prepare(options);
        study.AddView(Table.Series, ["I"]);
        var interventions = study.LogInterventions();

        study.RunForViews();

        // The event fires at another time in each run.
        Assert.Equal([12.5], interventions.SharedTimes());
    }

    private static void AssertSameTable(RunResult expected, RunResult actual)
    {
        Assert.Equal(expected.Columns, actual.Columns);
        Assert.All(expected.Columns, column => Assert.Equal(expected[column], actual[column]));
    }
}
