namespace EpiLang.Tests.Runtime.Recorders;

/// <summary>Incidence is integrated with the model. Exponential decay gives its exact value for any window.</summary>
public class IncidenceOfDecayTests
{
    private const string Decay = """
        compartment I = 1000
        flow out: I -> @ I
        output daily = incidence(out), window = incidence(out, 2.5), total = cumulative(out)
        simulate to = 10
        """;

    public static TheoryData<Method, double> MethodsAndTolerances =>
        new() { { Method.Auto, 1e-6 }, { Method.Rk4, 1e-5 } };

    [Theory]
    [MemberData(nameof(MethodsAndTolerances))]
    public void Each_row_has_the_outflow_over_its_window(Method method, double tolerance)
    {
        var result = Run(Decay, new() { Method = method });

        // After one day 1000 / e are left.
        AssertClose(367.8794, result.At(1, "I"), tolerance);
        AssertClose(632.1206, result.At(1, "daily"), tolerance);
        AssertClose(result["t"].Select(t => ExactOutflow(t, window: 1)), result["daily"], tolerance);
        AssertClose(result["t"].Select(t => ExactOutflow(t, window: 2.5)), result["window"], tolerance);
    }

    [Theory]
    [MemberData(nameof(MethodsAndTolerances))]
    public void The_final_table_has_the_outflow_of_the_last_day(Method method, double tolerance)
    {
        var result = Run(Decay, new() { Method = method, Table = Table.Final });

        AssertClose(ExactOutflow(10, window: 1), result.Last("daily"), tolerance);
    }

    [Theory]
    [MemberData(nameof(MethodsAndTolerances))]
    public void The_peak_comes_when_the_first_window_is_full(Method method, double tolerance)
    {
        var peaks = Run(Decay, new() { Method = method, Table = Table.Peaks });

        AssertClose(ExactOutflow(2.5, window: 2.5), peaks.Last("peak(window)"), tolerance);
        AssertClose(2.5, peaks.Last("peak_time(window)"), tolerance);
    }

    private static double ExactOutflow(double t, double window) => ExactlyLeft(t - window) - ExactlyLeft(t);

    private static double ExactlyLeft(double t) => 1000 * Math.Exp(-Math.Max(t, 0));
}
