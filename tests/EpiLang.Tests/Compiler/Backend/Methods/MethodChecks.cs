using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Tests.Compiler.Backend.Methods;

/// <summary>The two kinds of kernel in which each method is compiled.</summary>
public enum KernelKind
{
    Unrolled,
    OverArrays,
}

/// <summary>
/// The checks that several methods share. Reference values in this folder are closed forms, or come from SciPy 1.10
/// (DOP853 or Radau at a tolerance of 1e-12).
/// </summary>
internal static class MethodChecks
{
    /// <summary>With this many more states, a model is too large to be unrolled.</summary>
    private const string UnusedStates = """

        dimension unused = 1..40
        compartment Unused[unused]

        """;

    private static readonly string[] SirtColumns = ["S", "I", "T", "R"];

    /// <summary>Changes a small model so that it runs in this kind of kernel.</summary>
    public static string ForKernel(KernelKind kernel, string modelText) =>
        kernel == KernelKind.OverArrays ? modelText + UnusedStates : modelText;

    /// <summary>Checks S, I, T and R of the example 'sirt' at t = 20, after steps of 0.5.</summary>
    public static void AssertFixedStepsOnSirt(Method method, KernelKind kernel, double[] expected)
    {
        var options = new RunOptions
        {
            Method = method,
            Dt = 0.5,
            To = 20,
        };

        var result = Sirt(kernel).Run(options);

        AssertClose(expected, Row(result, t: 20, SirtColumns), relative: 0, absolute: 1e-10);
    }

    /// <summary>Checks the example 'sirt' during the epidemic, after it, and at its peak.</summary>
    public static void AssertAdaptiveStepsOnSirt(Method method, KernelKind kernel)
    {
        double[] expectedAt20 = [127.44193812, 285.23828403, 72.69129030, 514.62848755];
        double[] expectedAt160 = [30.70404669, 3.887639e-6, 2.829149e-6, 969.29594660];
        const double expectedPeak = 354.8475881;
        const double expectedPeakTime = 15.3859906;
        var model = Sirt(kernel);

        var series = model.Run(new() { Method = method });
        var peaks = model.Run(new() { Method = method, Table = Table.Peaks });

        AssertClose(expectedAt20, Row(series, t: 20, SirtColumns), relative: 1e-7);
        AssertClose(expectedAt160, Row(series, t: 160, SirtColumns), relative: 1e-6);
        AssertClose(expectedPeak, peaks.Last("peak(I)"), relative: 1e-6);
        AssertClose(expectedPeakTime, peaks.Last("peak_time(I)"), relative: 1e-6);
    }

    /// <summary>The rows lie between the steps, so this checks the dense output too.</summary>
    public static void AssertOrderBetweenSteps(Method method, int order)
    {
        var coarse = MeasureError(method, tolerance: 1e-6);
        var fine = MeasureError(method, tolerance: 1e-11);

        double observedOrder = Math.Log(coarse.LargestError / fine.LargestError) / Math.Log(fine.Steps / coarse.Steps);
        Assert.True(observedOrder > order - 0.5, $"the observed order is {observedOrder}");
    }

    public static double CountSteps(string modelText, RunOptions options)
    {
        var study = Internals.PlanStudy(modelText, options);
        var simulation = new Simulation(study.FirstVariant.Model, study.Settings);
        simulation.Start(study.SetupOf(0), new RowTarget((_, _) => { }));
        simulation.Finish();
        return simulation.State.Step[StepSlot.StepsTaken];
    }

    public static IEnumerable<double> Row(RunResult result, double t, string[] columns) =>
        columns.Select(column => result.At(t, column));

    private static EpiModel Sirt(KernelKind kernel) =>
        EpiModel.Parse(ForKernel(kernel, File.ReadAllText(ExamplePath("sirt"))));

    private static Measurement MeasureError(Method method, double tolerance)
    {
        // The solution is x = cos(t), y = sin(t) and c = sin(t)^3 / 3.
        const string model = """
            state x = 1, y = 0, c = 0
            x' = -y
            y' = x
            c' = x * y^2
            """;
        var options = new RunOptions
        {
            Method = method,
            Rtol = tolerance,
            Atol = tolerance,
            To = 10,
            Every = 0.01,
        };

        var result = Run(model, options);

        var errors = result["t"].Zip(result["c"], (t, c) => Math.Abs(c - Math.Pow(Math.Sin(t), 3) / 3));
        return new Measurement(CountSteps(model, options), errors.Max());
    }

    private sealed record Measurement(double Steps, double LargestError);
}
