namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>Exports small models, and compares what is read back with the original and with closed forms.</summary>
public sealed class RoundTripTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private const string Counter = """
        state y = 0
        y' = 0
        simulate to = 10, every = 0.1

        """;

    private const string Epidemic = """
        parameter N = 1000, beta = 0.0005, gamma = 0.25
        compartment S = 490, I = 10, R = 500
        infected I
        flow infection: S -> I @ beta * S * I
        flow I -> R @ gamma * I

        """;

    private const string Split = """
        parameter odds = 1, p = odds / (1 + odds)
        compartment A = 10, B, C
        flow A -> (p) B + (1 - p) C @ A
        simulate to = 1
        """;

    /// <summary>Statements to follow <see cref="Counter"/>, each with the last value of y.</summary>
    private static readonly Dictionary<string, double> LastCounts = new()
    {
        ["parameter T = 8; at T: y = y + 1; at 6: T = 5"] = 0,
        ["parameter T = 3; at T: y = y + 1; at 6: T = 6"] = 2,
        ["parameter T = 6; at T: y = y + 1; at 6: T = 6"] = 1,
        ["parameter T = 6; at 6: T = 9; at T: y = y + 1"] = 2,
        ["parameter T = 1; at T { y = y + 1; T = 2 * T }"] = 4,
        ["parameter T = -1; at T: y = y + 1; at 2: T = 4"] = 1,
        ["parameter P = 2; every P: y = y + 1; at 3: P = 1"] = 10,
        ["parameter P = 1; every P { y = y + 1; P = P + 1 }"] = 10,
        ["parameter F = 1; every 2 from F: y = y + 1; at 4: F = 0"] = 6,
        ["parameter L = 2; every 1 to L: y = y + 1; at 7.5: L = 9"] = 5,
        ["every 0.1: y = y + 1"] = 101,
        ["every 0.1 from -0.25 to 0.35: y = y + 1"] = 4,
        ["every 2: y = 2 * y; at 10: y = y + 1; when y == 1: y = 7"] = 7,
        ["at 0: y = 1; when y > 0 after start: y = y + 1"] = 2,
        ["when t > 0 after start: y = y + 1"] = 1,
        ["when t >= 0 after start: y = y + 1"] = 0,
        ["when t > 10: y = y + 1"] = 1,
        ["when t > 5: y = y + 1; at 5: y = 10 * y"] = 10,
        ["when t == 5: y = y + 1"] = 1,
        ["when t != 5: y = y + 1"] = 1,
        ["parameter a = 5; when a < t <= a: y = y + 1"] = 0,
        ["when mod(t, 3) > 1: y = y + 1"] = 4,
        ["let day = ceil(t); when day >= 11: y = y + 1"] = 1,
        ["when ramp(t, 0: 0, 20: 1) > 0.5: y = y + 1"] = 1,
        ["state x = 0; x' = -sin(t); when x' > -0.5 after start: y = y + 1"] = 2,
        ["state x = 0; x' = 2 * t; at 3: y = x'"] = 6,
        ["state x = 1; x' = 2 * x; parameter slope = x'; at 3: y = slope"] = 2,
        ["compartment A; flow f: -> A @ 2; let total = cumulative(f); at 3: y = 1"] = 1,
        ["compartment A; flow y -> y + A @ 1; at 3: y = A"] = 3,
        ["dimension k = 1..3; compartment A[k]; flow f[i in k where sin(i) > 0.5]: -> A[i] @ i; at 1: y = sum(f)"] = 3,
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Statements => [.. LastCounts.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Statements))]
    public void Events_fire_as_in_the_original(string statements)
    {
        var original = EpiModel.Parse(Counter + statements);

        var result = RoundTrip(original).Run();

        AssertClose(LastCounts[statements], result.Last("y"), relative: 1e-9);
        AssertClose(original.Run()["y"], result["y"], relative: 1e-9);
    }

    [ToolFact(Python)]
    public void LibSBML_finds_no_error_in_these_exports()
    {
        string[] models =
        [
            .. LastCounts.Keys.Select(statements => Counter + statements),
            Epidemic + "disease_free S = N",
            Split,
        ];
        var files = models.Select((model, i) => scratch.Write($"{i}.xml", EpiModel.Parse(model).ExportSbml()));

        SbmlExporterTests.AssertValid(scratch, [.. files]);
    }

    [Fact]
    public void A_schedule_follows_its_parameters_to_before_the_start()
    {
        // Of the repeats at -3, 1, 5 and 9, three lie in the run.
        var model = RoundTrip(EpiModel.Parse(Counter + "parameter T = 2; at T: y = 100; every 4 from T: y = y + 1"));

        var result = model.Run(new() { Set = { ["T"] = -3 } });

        Assert.Equal(3, result.Last("y"));
    }

    [Fact]
    public void Dates_count_from_the_start_of_the_export()
    {
        var original = EpiModel.Parse(
            """
            state y = 0
            y' = 0
            every 7 from 2021-01-01 to 2021-01-29: y = y + t
            simulate from = 2021-01-01, to = 2021-02-10
            """
        );

        var result = RoundTrip(original, new() { From = 10 }).Run();

        Assert.Equal(14 + 21 + 28, result.Last("y"));
    }

    [Fact]
    public void The_disease_free_state_is_kept_as_a_formula()
    {
        var model = RoundTrip(EpiModel.Parse(Epidemic + "disease_free S = N, R = 0"));

        // R0 is beta * N / gamma.
        AssertClose(2, model.Analyze().R0.Value, relative: 1e-12);
        AssertClose(6, model.Analyze(new() { Set = { ["N"] = 3000 } }).R0.Value, relative: 1e-12);
    }

    [Fact]
    public void A_stochastic_model_keeps_its_method_and_moves_whole_people()
    {
        var original = EpiModel.Parse(
            Epidemic + "at 0: move S / 3 from S to R; simulate method = gillespie, seed = 4, to = 20"
        );

        var result = RoundTrip(original).Run();

        // A third of 490 is rounded to 163.
        Assert.Equal(490 - 163, result["S"][0]);
        Assert.Equal(original.Run()["I"], result["I"]);
        Assert.Contains("the method gillespie", original.ExportSbml());
    }

    [Fact]
    public void A_fixed_step_is_kept()
    {
        var model = RoundTrip(EpiModel.Parse("state y = 1; y' = y; simulate method = euler, dt = 1, to = 3"));

        Assert.Equal(2 * 2 * 2, model.Run().Last("y"));
    }

    [Fact]
    public void A_compartment_still_stops_a_run_that_overdraws_it()
    {
        var model = RoundTrip(EpiModel.Parse("compartment A = 1; flow A -> @ 1; simulate to = 2"));

        Assert.Throws<EpiLangException>(() => model.Run());
    }

    [Fact]
    public void A_count_follows_its_parameters()
    {
        var model = RoundTrip(EpiModel.Parse(Split));

        var result = model.Run(new() { Set = { ["odds"] = 9 } });

        AssertClose(0.9 * 10 * (1 - Math.Exp(-1)), result.Last("B"), relative: 1e-6);
    }

    [Fact]
    public void A_parameter_that_decides_the_strata_cannot_be_changed_afterwards()
    {
        var original = EpiModel.Parse(
            """
            parameter n = 2
            dimension stage = 1..n
            compartment A[stage]
            flow [k in stage]: -> A[k] @ n
            simulate to = 1
            """
        );

        var model = RoundTrip(original, new() { Set = { ["n"] = 3 } });

        AssertClose(3, model.Run().Last("A_3"), relative: 1e-12);
        Assert.Throws<EpiLangException>(() => model.Run(new() { Set = { ["n"] = 4 } }));
        Assert.Contains("'n' is written as a number", original.ExportSbml());
    }

    private EpiModel RoundTrip(EpiModel model, ModelOptions options = null) =>
        EpiModel.Load(scratch.Write("m.xml", model.ExportSbml(options)));
}
