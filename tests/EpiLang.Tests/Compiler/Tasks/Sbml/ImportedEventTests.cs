using static EpiLang.Tests.Compiler.Tasks.Sbml.SbmlText;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>The expected values follow from section 4.12 of SBML Level 3 Version 2 Core.</summary>
public sealed class ImportedEventTests : IDisposable
{
    private static readonly string AddOne = Apply("plus", Id("y"), Number(1));
    private static readonly string TimesTen = Apply("times", Id("y"), Number(10));
    private static readonly string FromTwo = Apply("geq", Time, Number(2));
    private static readonly string AfterTwo = Apply("gt", Time, Number(2));

    private readonly Scratch scratch = new();

    /// <summary>Each trigger, with how often it has fired by the times 0, 1, 2, 3 and 4.</summary>
    public static TheoryData<string, double[]> Triggers =>
        new()
        {
            { FromTwo, [0, 0, 1, 1, 1] },
            { AfterTwo, [0, 0, 0, 1, 1] },
            { Apply("gt", Time, Number(0)), [0, 1, 1, 1, 1] },
            { Apply("gt", Time, Number(4)), [0, 0, 0, 0, 0] },
            { Apply("lt", Id("c"), Time), [0, 0, 0, 1, 1] },
            { Apply("not", Apply("leq", Time, Id("c"))), [0, 0, 0, 1, 1] },
            { Apply("gt", Apply("times", Time, Time), Number(4)), [0, 0, 0, 1, 1] },
            { Apply("gt", Apply("ceiling", Time), Number(2)), [0, 0, 0, 1, 1] },
            { Apply("gt", Apply("floor", Time), Number(1)), [0, 0, 1, 1, 1] },
            { Apply("gt", Apply("rem", Time, Id("c")), Number(0)), [0, 1, 1, 2, 2] },
            { Apply("eq", Time, Id("c")), [0, 0, 1, 1, 1] },
            { Apply("neq", Time, Id("c")), [0, 0, 0, 1, 1] },
            { Apply("or", Apply("leq", Time, Id("c")), AfterTwo), [0, 0, 0, 0, 0] },
        };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Triggers))]
    public void A_trigger_fires_when_it_turns_true_and_no_sooner(string trigger, double[] counts) =>
        Assert.Equal(counts, Simulate(Event(trigger, AddOne)));

    [Fact]
    public void An_event_after_a_time_follows_one_at_that_time()
    {
        double[] y = Simulate(Event(AfterTwo, TimesTen) + Event(FromTwo, AddOne));

        Assert.Equal([0, 0, 1, 10, 10], y);
    }

    [Fact]
    public void The_higher_priority_runs_first()
    {
        double[] y = Simulate(Event(FromTwo, TimesTen, Number(-1)) + Event(FromTwo, AddOne, Number(0.5)));

        Assert.Equal(10, y[^1]);
    }

    [Fact]
    public void Equal_priorities_are_refused()
    {
        string events = Event(FromTwo, TimesTen, Number(1)) + Event(FromTwo, AddOne, Number(1));

        AssertFails("EPI0701", () => Simulate(events), "same priority");
    }

    [Fact]
    public void A_priority_that_could_change_is_refused() =>
        AssertFails("EPI0701", () => Simulate(Event(FromTwo, AddOne, Id("c"))), "not a plain number");

    private double[] Simulate(string events)
    {
        string content = $"""
            <listOfParameters><parameter id='y' value='0'/><parameter id='c' value='2'/></listOfParameters>
            <listOfEvents>{events}</listOfEvents>
            """;
        var model = EpiModel.Load(scratch.Write("m.xml", Document(content)));
        return model.Run(
            new()
            {
                To = 4,
                Every = 1,
                Columns = ["y"],
            }
        )["y"];
    }
}
