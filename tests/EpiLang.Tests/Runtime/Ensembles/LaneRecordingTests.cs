namespace EpiLang.Tests.Runtime.Ensembles;

/// <summary>
/// On lanes, rows are recorded without the driver, and the kernel passes over steps without a peak. A single run does
/// neither, so it is the reference.
/// </summary>
public class LaneRecordingTests
{
    /// <summary>It has waves, a plateau, a constant, a late start, a deep trough and a kink at an event.</summary>
    private const string Waves = """
        parameter beta = 0.5
        compartment S = 990, I = 10, R, V, Never
        infected I
        flow infection: S -> I @ beta * (1 + 0.3 * cos(t / 3)) * steps(t, 0: 1, 31: 1e-11) * S * I / 1000
        flow I -> R @ 0.25 * I
        flow R -> S @ 0.05 * R
        flow S -> V @ if t > 7 and t < 12 then 0.01 * S else 0
        flow Never -> R @ Never
        at 20.5: move S / 10 from S to V
        output ever = I + R, all = S + I + R + V, share = I / (S + I + R), late = if t > 25 then I else 0
        simulate to = 45.3
        """;

    private const string Switched = """
        parameter beta = 0.5, contact = 1
        compartment S = 990, I = 10, R
        flow infection: S -> I @ contact * beta * S * I / 1000
        flow I -> R @ (if R > 300 then 0.3 else 0.2) * I
        when I > 80: contact = 0.8
        simulate to = 60
        """;

    public static TheoryData<Method> Methods =>
        [Method.Euler, Method.Rk4, Method.ImplicitEuler, Method.Auto, Method.Stiff, Method.Gillespie, Method.Binomial];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Rows_have_the_bits_of_a_single_run(Method method)
    {
        string[] incidences = ["incidence(infection)", "incidence(infection, 7)", "incidence(infection, 2.5)"];

        AssertSameOnLanes(
            Waves,
            new()
            {
                Method = method,
                Columns = ["R", "I"],
                Every = 0.3,
            }
        );
        AssertSameOnLanes(Waves, new() { Method = method, Columns = [.. incidences, "share", "late"] });
        AssertSameOnLanes(Switched, new() { Method = method });
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Peaks_have_the_bits_of_a_single_run(Method method)
    {
        AssertSameOnLanes(
            Waves,
            new()
            {
                Method = method,
                Table = Table.Peaks,
                Columns = ["S", "I", "R", "V", "Never"],
            }
        );
        AssertSameOnLanes(
            Waves,
            new()
            {
                Method = method,
                Table = Table.Peaks,
                Columns = ["share", "late", "I"],
            }
        );
        AssertSameOnLanes(
            Waves,
            new()
            {
                Method = method,
                Table = Table.Peaks,
                Columns = ["ever", "I"],
            }
        );
        AssertSameOnLanes(Switched, new() { Method = method, Table = Table.Peaks });
    }

    [Fact]
    public void Even_the_peak_of_a_constant_which_is_only_rounding_is_the_same() =>
        AssertSameOnLanes(Waves, new() { Table = Table.Peaks, Columns = ["all"] });

    [Fact]
    public void Peaks_on_lanes_are_those_of_the_closed_form()
    {
        const string model = """
            parameter R0 = 2
            compartment S = 0.999, I = 0.001, R
            flow S -> I @ R0 * S * I
            flow I -> R @ I
            simulate to = 40
            """;
        double[] r0s = [.. Enumerable.Range(0, 70).Select(k => 1.5 + k / 10.0)];

        var result = Run(
            model,
            new()
            {
                Table = Table.Peaks,
                Columns = ["I"],
                Vary = { ["R0"] = r0s },
            }
        );

        // The peak of the SIR model is where S = 1 / R0.
        double[] expected = Array.ConvertAll(r0s, r0 => 1 - (1 + Math.Log(r0 * 0.999)) / r0);
        AssertClose(expected, result["peak(I)"], relative: 1e-7);
    }

    [Theory]
    [InlineData(Table.Series)]
    [InlineData(Table.Peaks)]
    public void A_column_that_fails_in_some_runs_fails_in_the_same_ones(Table table)
    {
        string model = Switched + "\noutput root = sqrt(90 - I)";

        var onLanes = AssertSameOnLanes(model, new() { Table = table, Columns = ["root"] });

        Assert.InRange(onLanes.FailedRuns, 1, 19);
    }

    private static RunResult AssertSameOnLanes(string text, RunOptions options)
    {
        var model = EpiModel.Parse(text);
        options.Seed = 1;
        options.Threads = 1;
        options.Vary["beta"] = [.. Enumerable.Range(0, 20).Select(k => 0.15 + k / 30.0)];

        var alone = model.Run(options.With(copy => copy.VectorSize = 1));
        var onLanes = model.Run(options.With(copy => copy.VectorSize = 4));

        Assert.InRange(alone.FailedRuns, 0, 19);
        Assert.All(alone.Columns, column => Assert.Equal(alone[column], onLanes[column]));
        Assert.Equal(
            alone.Diagnostics.Select(each => each.ToString()),
            onLanes.Diagnostics.Select(each => each.ToString())
        );
        return onLanes;
    }
}
