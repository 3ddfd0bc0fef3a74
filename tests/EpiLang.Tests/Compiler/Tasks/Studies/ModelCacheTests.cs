using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;

namespace EpiLang.Tests.Compiler.Tasks.Studies;

/// <summary>A model keeps what it has compiled, and that never shows in a result.</summary>
public class ModelCacheTests
{
    /// <summary>The parameter k decides the model's shape, and the rate does not.</summary>
    private const string Chain = """
        parameter k = 2, rate = 0.5
        dimension stage = 1..k
        compartment X[s in stage] = if s == 1 then 100 else 0, Done
        flow advance[s in stage where s < k]: X[s] -> X[s + 1] @ rate * X[s]
        flow leave: X[k] -> Done @ rate * X[k]
        scenario longer { k = 5 }
        simulate to = 6, seed = 1
        """;

    [Fact]
    public void Another_value_of_a_parameter_uses_the_same_code()
    {
        var cache = Internals.CacheOf(Chain);

        var first = CodeFor(cache, new RunOptions { Set = { ["rate"] = 0.1 } });
        var second = CodeFor(
            cache,
            new RunOptions
            {
                Set = { ["rate"] = 0.2 },
                To = 3,
                Table = Table.Final,
            }
        );

        Assert.Same(first, second);
    }

    [Fact]
    public void Another_shape_is_compiled_once_however_it_is_asked_for()
    {
        var cache = Internals.CacheOf(Chain);

        var declared = CodeFor(cache, new RunOptions());
        var bySet = CodeFor(cache, new RunOptions { Set = { ["k"] = 5 } });
        var byScenario = CodeFor(cache, new RunOptions { Scenario = "longer" });

        Assert.NotSame(declared, bySet);
        Assert.Same(bySet, byScenario);
    }

    [Fact]
    public void A_shared_model_gives_each_thread_what_a_fresh_one_would()
    {
        var shared = EpiModel.Parse(Chain);
        Method[] methods = [Method.Auto, Method.Rk4, Method.Gillespie];
        string[] columns = ["Done", "sum(X)", "incidence(leave)", "incidence(leave, 2)"];

        // Twelve shapes are more than a model keeps, so some are dropped while others use them.
        RunOptions OptionsOf(int call) =>
            new()
            {
                Set = { ["k"] = 1 + call % 12, ["rate"] = 0.5 + call / 100.0 },
                Method = methods[call % methods.Length],
                Columns = [columns[call / 5 % columns.Length]],
                Table = call % 7 == 0 ? Table.Peaks : Table.Series,
            };

        Parallel.For(0, 48, call =>
        {
            var expected = EpiModel.Parse(Chain).Run(OptionsOf(call));
            var actual = shared.Run(OptionsOf(call));
            Assert.All(expected.Columns, column => Assert.Equal(expected[column], actual[column]));
        });
    }

    [Fact]
    public void The_value_that_was_used_longest_ago_is_dropped()
    {
        var cache = new BoundedCache(capacity: 2);
        object first = cache.GetOrCreate("first", () => new object());
        object second = cache.GetOrCreate("second", () => new object());

        cache.GetOrCreate("first", () => new object());
        cache.GetOrCreate("third", () => new object());

        Assert.Same(first, cache.GetOrCreate("first", () => new object()));
        Assert.NotSame(second, cache.GetOrCreate("second", () => new object()));
    }

    private static CompiledModel CodeFor(ModelCache cache, RunOptions options) =>
        StudyPlanner.Create(cache, options).Plan().FirstVariant.Model;
}
