namespace EpiLang.Tests.Runtime.Recorders;

/// <summary>An incidence keeps its digits when it is far below the rounding error of its running total.</summary>
public class TroughHistoryTests
{
    private const string Decay = """
        compartment I = 1e6
        infected I
        flow out: I -> @ I
        output daily = incidence(out), window = incidence(out, 2.5)
        simulate to = 100
        """;

    [Theory]
    [InlineData(Method.Auto, 1e-6)]
    [InlineData(Method.Stiff, 1e-5)]
    [InlineData(Method.Rk4, 1e-3)]
    public void A_decay_is_followed_through_forty_decades(Method method, double tolerance)
    {
        var result = Run(Decay, new() { Method = method });

        AssertClose(result["t"].Select(t => Left(t - 1) - Left(t)), result["daily"], tolerance);
        AssertClose(result["t"].Select(t => Left(t - 2.5) - Left(t)), result["window"], tolerance);
    }

    [Fact]
    public void The_final_table_has_it_too()
    {
        var result = Run(Decay, new() { Table = Table.Final });

        AssertClose(Left(97.5) - Left(100), result.Last("window"), 1e-6);
    }

    [Fact]
    public void A_trough_may_begin_and_end_at_a_breakpoint()
    {
        const string Model = """
            compartment X
            flow arrival: -> X @ steps(t, 0: 1e6, 10: 1e-12, 20: 0, 30: 1)
            simulate to = 40, every = 10
            """;

        var result = Run(Model, new() { Columns = ["incidence(arrival)"], Method = Method.Rk4 });

        AssertClose([0, 1e7, 1e-11, 0, 10], result["incidence(arrival)"], 1e-6);
    }

    private static double Left(double t) => 1e6 * Math.Exp(-Math.Max(t, 0));
}
