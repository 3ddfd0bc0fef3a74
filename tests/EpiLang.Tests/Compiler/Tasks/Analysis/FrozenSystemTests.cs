using EpiLang.Compiler.Tasks.Analysis;

namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class FrozenSystemTests
{
    // The frozen rates depend on the start time and on the number of stages. With births the disease-free state must
    // be found by a run, and without them there is a final size. So the requests use all that a model keeps.
    private const string SeasonalStages = """
        parameter beta = 0.5, births = 0, deaths = 0, n = 2
        dimension stage = 1..n
        compartment S = 990, I[stage] = 5, R
        infected I
        let contact = beta * (1 + 0.2 * exp(-t / 50))
        flow S -> I[1] @ contact * S * sum(I) / 1000
        flow progress[k in stage where k < n]: I[k] -> I[k + 1] @ 0.2 * n * I[k]
        flow I[n] -> R @ 0.2 * n * I[n]
        flow -> S @ births
        flow S -> @ deaths * S
        flow R -> @ deaths * R
        scenario masks: beta = 0.1
        """;

    private static readonly Request[] Requests =
    [
        new(new ModelOptions()),
        new(new ModelOptions { Set = { ["beta"] = 0.9, ["S"] = 500 } }, Lyapunov: "sum(I)"),
        new(new ModelOptions { Set = { ["births"] = 5, ["deaths"] = 0.01 } }),
        new(new ModelOptions { Set = { ["n"] = 3 } }, Lyapunov: "sum(I)"),
        new(new ModelOptions { From = 30 }, Lyapunov: "sum(I)"),
        new(new ModelOptions { Scenario = "masks" }, Lyapunov: "sum(I)"),
        new(new ModelOptions { Scenario = "masks" }, Lyapunov: "S + t * R"),
    ];

    private static readonly Lazy<string[]> FromFreshModels = new(() =>
        Array.ConvertAll(Requests, request => request.Answer(EpiModel.Parse(SeasonalStages)))
    );

    [Fact]
    public void An_analysis_with_other_values_uses_the_same_compiled_code()
    {
        var cache = Internals.CacheOf(SeasonalStages);

        var first = Analyser.Run(cache, new ModelOptions(), lyapunov: null);
        var second = Analyser.Run(cache, new ModelOptions { Set = { ["beta"] = 0.9, ["S"] = 500 } }, lyapunov: null);

        Assert.Same(first.Model.System, second.Model.System);
    }

    [Fact]
    public void The_R0_of_a_fit_uses_the_code_that_the_model_keeps()
    {
        var cache = Internals.CacheOf(SeasonalStages);
        var keptInfection = FrozenModel.Create(cache, new ModelOptions()).System.Compilation.Compiled.Infection;
        Assert.False(keptInfection.IsValueCreated);

        R0Function.Create(cache, new ModelOptions { Set = { ["beta"] = 0.9 } }).Evaluate([new("S", 500)]);

        Assert.True(keptInfection.IsValueCreated);
    }

    [Fact]
    public void Repeated_and_interleaved_analyses_give_what_a_fresh_model_gives()
    {
        var model = EpiModel.Parse(SeasonalStages);
        var forwards = Enumerable.Range(0, Requests.Length);
        int[] order = [.. forwards, .. forwards.Reverse()];

        string[] answers = Array.ConvertAll(order, k => Requests[k].Answer(model));

        Assert.Equal(order.Select(k => FromFreshModels.Value[k]), answers);
    }

    [Fact]
    public async Task Concurrent_analyses_give_what_a_fresh_model_gives()
    {
        var model = EpiModel.Parse(SeasonalStages);
        var eachOnce = Enumerable.Range(0, Requests.Length);
        int[] eachTwice = [.. eachOnce, .. eachOnce];

        string[] answers = await Task.WhenAll(eachTwice.Select(k => OnOwnThread(() => Requests[k].Answer(model))));

        Assert.Equal(eachTwice.Select(k => FromFreshModels.Value[k]), answers);
    }

    private static Task<string> OnOwnThread(Func<string> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private sealed record Request(ModelOptions Options, string Lyapunov = null)
    {
        /// <summary>The JSON has every digit, and the text has the parts that the JSON leaves out.</summary>
        public string Answer(EpiModel model)
        {
            var analysis = model.Analyze(Options, Lyapunov);
            return analysis.Write(TextFormat.Json) + analysis.Write(TextFormat.Text);
        }
    }
}
