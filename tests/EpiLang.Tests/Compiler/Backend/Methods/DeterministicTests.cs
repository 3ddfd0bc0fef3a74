using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Tests.Compiler.Backend.Methods;

/// <summary>Reference values are closed forms, or from SciPy 1.10 (DOP853 or Radau at 1e-12).</summary>
public class DeterministicTests
{
    private const string Robertson = """
        compartment A = 1, B, C
        flow A -> B @ 0.04 * A
        flow 2 B -> B + C @ 3e7 * B^2
        flow B + C -> A + C @ 1e4 * B * C
        simulate to = 1e5
        """;

    private const string Trough = """
        parameter mu = 1 / 25550
        compartment S = 99, I = 1, R
        flow S -> I @ 0.5 * S * I / 100
        flow I -> R @ 0.1 * I
        flow -> S @ mu * 100; flow S -> @ mu * S; flow I -> @ mu * I; flow R -> @ mu * R
        output late = if t > 1000 then I else 0
        simulate to = 13000

        """;

    // Past this many states a model is stepped over arrays.
    private const string Ballast = "\ndimension ballast = 1..40\ncompartment Ballast[ballast]\n";

    [Theory]
    [InlineData(Method.Euler, 127.9627282103, 307.2158493448, 75.6146964083, 489.2067260366)]
    [InlineData(Method.Heun, 128.2921731892, 285.6493176269, 72.6594832986, 513.3990258853)]
    [InlineData(Method.Rk4, 127.4428841103, 285.2391607703, 72.6913284112, 514.6266267083)]
    [InlineData(Method.ImplicitEuler, 127.7061507555, 265.6885919536, 69.5794669293, 537.0257903616)]
    public void Fixed_steps_on_SIRT(Method method, double s, double i, double t, double r)
    {
        foreach (string extra in new[] { "", Ballast })
            Close(
                [s, i, t, r],
                Row(
                    Run(
                        File.ReadAllText(ExamplePath("sirt")) + extra,
                        new()
                        {
                            Method = method,
                            Dt = 0.5,
                            To = 20,
                        }
                    ),
                    20,
                    "S",
                    "I",
                    "T",
                    "R"
                ),
                0,
                1e-10
            );
    }

    [Theory]
    [InlineData(Method.Auto, "")]
    [InlineData(Method.Rk45, Ballast)]
    [InlineData(Method.Stiff, "")]
    [InlineData(Method.Stiff, Ballast)]
    public void Adaptive_steps_on_SIRT(Method method, string extra)
    {
        var model = EpiModel.Parse(File.ReadAllText(ExamplePath("sirt")) + extra);
        var (series, peaks) = (
            model.Run(new() { Method = method }),
            model.Run(new() { Method = method, Table = Table.Peaks })
        );
        Close([127.44193812, 285.23828403, 72.69129030, 514.62848755], Row(series, 20, "S", "I", "T", "R"), 1e-7);
        Close([30.70404669, 3.887639e-6, 2.829149e-6, 969.29594660], Row(series, 160, "S", "I", "T", "R"), 1e-6);
        Close([354.8475881, 15.3859906], [peaks.Last("peak(I)"), peaks.Last("peak_time(I)")], 1e-6);
    }

    [Theory]
    [InlineData("second_order", "y y'", 0.4298371487, 0.7340355345)]
    [InlineData("sir", "S I R", 202.95725694, 0.16305369, 796.87968937)]
    [InlineData("sir_demography", "S I R", 1.799164212, 1.298727414, 997.43561989)]
    [InlineData("seir_vital", "S E I R", 0.2748569164, 0.0280537024, 0.0332646771, 0.6638247041)]
    public void Examples_end_at_their_reference_values(string example, string columns, params double[] expected)
    {
        foreach (var method in new[] { Method.Auto, Method.Stiff })
            Close(expected, columns.Split(' ').Select(Example(example).Run(new() { Method = method }).Last), 1e-6);
    }

    [Fact]
    public void The_convergence_study_gives_the_known_errors_and_orders()
    {
        double[][] errors =
        [
            [0.383648, 0.207620, 0.0444901],
            [9.22481e-3, 2.29199e-3, 9.08690e-5],
            [1.16531e-5, 7.44747e-7, 1.20572e-9],
            [0.556484, 0.249556, 0.0461520],
        ];
        string[] command = ["converge", ExamplePath("growth"), "--dt", "0.1,0.05,0.01", "--format", "json"];
        foreach (
            var json in new[]
            {
                Scratch.Epilang([.. command, "--exact", "y=exp(t^2)"]).Json,
                Scratch.Epilang(command).Json,
            }
        )
        {
            var methods = json.GetProperty("methods").EnumerateArray().ToList();
            Close(
                errors.SelectMany(row => row),
                methods
                    .SelectMany(method => method.GetProperty("errors").EnumerateArray())
                    .Select(step => step.GetProperty("error").GetDouble()),
                1e-5,
                1e-12
            );
            Close([1, 2, 4, 1], methods.Select(method => method.GetProperty("order").GetDouble()), 0, 0.1);
        }
    }

    [Theory]
    [InlineData(Method.Rk45, 5)]
    [InlineData(Method.Stiff, 4)]
    public void Adaptive_methods_have_their_order_between_steps_too(Method method, int order)
    {
        (double Steps, double Error) At(double rtol)
        {
            var options = new RunOptions
            {
                Method = method,
                Rtol = rtol,
                Atol = rtol,
                To = 10,
                Every = 0.01,
            };
            var model = EpiModel.Parse("state x = 1, y = 0, c = 0\nx' = -y; y' = x; c' = x * y^2");
            var result = model.Run(options);
            return (
                Steps(model, options),
                result["t"].Zip(result["c"], (t, c) => Math.Abs(c - Math.Pow(Math.Sin(t), 3) / 3)).Max()
            );
        }
        var (coarse, fine) = (At(1e-6), At(1e-11));
        Assert.True(Math.Log(coarse.Error / fine.Error) / Math.Log(fine.Steps / coarse.Steps) > order - 0.5);
    }

    [Fact]
    public void The_stiff_method_follows_time_in_the_rates() =>
        Close(Math.E, Example("growth").Run(new() { Method = Method.Stiff }).Last("y"), 1e-8);

    [Theory]
    [InlineData("")]
    [InlineData(Ballast)]
    public void Auto_solves_Robertson_in_few_steps(string extra)
    {
        var model = EpiModel.Parse(Robertson + extra);
        Close(
            [1.786592114e-2, 7.27475147e-8, 0.9821340061],
            Row(model.Run(new() { Table = Table.Final }), 1e5, "A", "B", "C"),
            1e-6
        );
        Assert.InRange(Steps(model, new() { Table = Table.Final }), 1, 5000);
    }

    [Theory]
    [InlineData("infected I", Method.Auto)]
    [InlineData("infected I", Method.Stiff)]
    [InlineData("", Method.Auto)]
    public void An_epidemic_comes_back_from_a_deep_trough_on_time(string infected, Method method)
    {
        var peaks = Run(Trough + infected, new() { Table = Table.Peaks, Method = method });
        Close([4.524668, 11529.08], [peaks.Last("peak(late)"), peaks.Last("peak_time(late)")], 1e-5);
        Assert.InRange(Run(Trough + infected, new() { Method = method })["I"].Min(), 1e-300, 1e-60);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    public void An_infection_lost_to_underflow_is_warned_of_only_if_it_could_return(Method method)
    {
        static string Model(string later) =>
            $"compartment I = 1\ninfected I\nflow I -> @ I\nflow -> I @ steps(t, 0: 0, 800: {later}) * I\nsimulate to = 1000";
        Assert.Equal(["EPI0420"], Run(Model("2"), new() { Method = method }).Diagnostics.Select(each => each.Code));
        Assert.Empty(Run(Model("0.5"), new() { Method = method }).Diagnostics);
    }

    [Fact]
    public void Implicit_Euler_takes_a_step_that_explicit_Euler_cannot()
    {
        var model = Example("stiff");
        Fails("EPI0404", () => model.Run(new() { Method = Method.Euler, Dt = 0.5 }), "'W'", "smaller --dt");
        Close(model.Run().Last("R"), model.Run(new() { Method = Method.ImplicitEuler, Dt = 0.5 }).Last("R"), 0.03);
    }

    [Fact]
    public void Implicit_Euler_pivots_when_it_must() =>
        Close(
            [-1, -1],
            Row(
                Run(
                    "state x = 1, y = 0\nx' = x + y; y' = x",
                    new()
                    {
                        Method = Method.ImplicitEuler,
                        Dt = 1,
                        To = 1,
                    }
                ),
                1,
                "x",
                "y"
            ),
            1e-12
        );

    [Fact]
    public void Newton_says_when_it_fails() =>
        Fails(
            "EPI0405",
            () =>
                Run(
                    "state y = 1; y' = y^2",
                    new()
                    {
                        Method = Method.ImplicitEuler,
                        Dt = 0.5,
                        To = 1,
                    }
                ),
            "t = 0.5",
            "residual",
            "try a smaller --dt"
        );

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Stiff)]
    [InlineData(Method.Rk4)]
    public void Blow_up_is_named(Method method) =>
        Fails("EPI0402", () => Run("state y = 1; y' = y^2", new() { Method = method, To = 2 }), "'y'", "t = 1");

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Euler)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    public void A_NaN_is_traced_to_its_expression(Method method) =>
        Assert.Equal(
            2,
            Fails(
                "EPI0401",
                () => Run("state y = 1\nlet root = sqrt(2.03 - t)\ny' = root", new() { Method = method, To = 3 }),
                "'root'",
                "t = 2"
            ).Line
        );

    [Theory]
    [InlineData("compartment X = 1; flow X -> @ sqrt(X)", 0)]
    [InlineData("state X = 1; X' = if X > 0 then -sqrt(X) else 0", 0)]
    [InlineData("state a = 1, b = 3, X = 1; a' = b - a; b' = a - b; X' = a - 2 + b - 2 - X", 0)]
    [InlineData("compartment X; flow -> X @ 1; flow X -> @ sqrt(X)", 1)]
    public void Awkward_ends_are_reached(string model, double end) =>
        Close(end, Run(model, new() { To = 100 }).Last("X"), 1e-6, 1e-9);

    [Fact]
    public void Rows_are_as_typed_and_the_end_is_one()
    {
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.35], Run("output x = t", new() { To = 0.35, Every = 0.1 })["t"]);
        Assert.Equal(
            [0, 1.2, 2.4],
            Run(
                "output x = t",
                new()
                {
                    To = 12,
                    Method = Method.Rk4,
                    Dt = 0.3,
                }
            )["t"][..3]
        );
        Assert.Equal(101, Run("output x = t", new() { To = 3 }).RowCount);
        Assert.Equal(
            "EPI0423",
            Assert
                .Single(
                    Run(
                        "output x = t",
                        new()
                        {
                            Method = Method.Rk4,
                            Dt = 0.3,
                            Every = 1,
                        }
                    ).Diagnostics
                )
                .Code
        );
    }

    [Theory]
    [InlineData(Method.Rk4)]
    [InlineData(Method.ImplicitEuler)]
    [InlineData(Method.Rk45)]
    public void A_step_allocates_nothing(Method method)
    {
        var study = Internals.PlanStudy(
            "state x = 1, y; x' = -y; y' = x",
            new()
            {
                Method = method,
                To = 1000,
                Table = Table.Final,
            }
        );
        var (simulation, setup, rows) = (
            new Simulation(study.FirstVariant.Model, study.Settings),
            study.SetupOf(0),
            new RowTarget((_, _) => { })
        );
        simulation.Start(setup, rows);
        simulation.Stepper.Advance();
        simulation.Start(setup, rows);
        long before = GC.GetAllocatedBytesForCurrentThread();
        simulation.Stepper.Advance();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(simulation.State.Step[StepSlot.StepsTaken] >= 200);
    }

    private static IEnumerable<double> Row(RunResult result, double t, params string[] columns) =>
        columns.Select(column => result.At(t, column));

    private static double Steps(EpiModel model, RunOptions options)
    {
        var study = Internals.PlanStudy(model.Host.Declared.SourceText, options);
        var simulation = new Simulation(study.FirstVariant.Model, study.Settings);
        simulation.Start(study.SetupOf(0), new RowTarget((_, _) => { }));
        simulation.Finish();
        return simulation.State.Step[StepSlot.StepsTaken];
    }
}
