using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Compiler.Tasks.Fitting;

/// <summary>A model keeps the code that it compiles for a fit, and that must never show in a result.</summary>
public class FitCompilerTests
{
    private const string Model = """
        parameter beta = 0.6, gamma = 0.25, seed = 5, groups = 2
        dimension group = 1..groups
        compartment S[group] = 500, I[group] = seed, R[group]
        infected I
        flow infection[g in group]: S[g] -> I[g] @ beta * S[g] * sum(I) / (500 * groups)
        flow recovery[g in group]: I[g] -> R[g] @ gamma * I[g]
        scenario slow { gamma = 0.2 }
        estimate beta in 0..5, seed in 0..100
        observe cases ~ poisson(sum(incidence(infection)))
        observe cured ~ poisson(sum(incidence(recovery)))
        """;

    private const string Weekly = """
        t,cases,cured
        7,150,60
        14,480,330
        21,200,340
        28,35,150
        """;

    private const string OtherWeekly = """
        t,cases,cured
        7,90,40
        14,350,220
        21,310,350
        """;

    private const string EveryThirdDay = """
        t,cases,cured
        3,30,12
        6,80,35
        9,170,85
        12,230,150
        """;

    // These two have the same two windows, for opposite observations.
    private const string CuredLessOften = """
        t,cases,cured
        3,30,
        6,80,47
        9,170,
        12,230,235
        """;

    private const string CasesLessOften = """
        t,cases,cured
        3,,12
        6,110,35
        9,,85
        12,400,150
        """;

    /// <summary>Between them these change all that the compiled code does and does not depend on.</summary>
    private static readonly Request[] Requests =
    [
        new(Weekly, new FitOptions()),
        new(EveryThirdDay, new FitOptions()),
        new(OtherWeekly, new FitOptions()),
        new(CuredLessOften, new FitOptions()),
        new(CasesLessOften, new FitOptions()),
        new(Weekly, new FitOptions { Set = { ["gamma"] = 0.3, ["beta"] = 1 } }),
        new(Weekly, new FitOptions { Set = { ["I"] = 8 } }),
        new(Weekly, new FitOptions { Set = { ["groups"] = 3 } }),
        new(Weekly, new FitOptions { Scenario = "slow", From = -2 }),
        new(Weekly, new FitOptions { Sample = 10, Seed = 1 }),
    ];

    private static readonly Lazy<string[]> ResultsOfFreshModels = new(() =>
        Array.ConvertAll(Requests, request => request.JsonFrom(EpiModel.Parse(Model)))
    );

    [Fact]
    public void A_fit_with_other_data_and_values_uses_the_code_of_the_first()
    {
        var model = EpiModel.Parse(Model);

        var first = Fit(model, Weekly);
        var second = Fit(model, EveryThirdDay, new FitOptions { Set = { ["gamma"] = 0.3 }, Scenario = "slow" });

        Assert.Same(first.Problem.Model, second.Problem.Model);
    }

    [Fact]
    public void Repeated_and_interleaved_fits_give_what_a_fresh_model_gives()
    {
        var model = EpiModel.Parse(Model);

        string[] firstRound = Array.ConvertAll(Requests, request => request.JsonFrom(model));
        model.Run(new RunOptions { To = 10 });
        string[] secondRound = Array.ConvertAll(Requests, request => request.JsonFrom(model));

        Assert.Equal(ResultsOfFreshModels.Value, firstRound);
        Assert.Equal(ResultsOfFreshModels.Value, secondRound);
    }

    [Fact]
    public async Task Simultaneous_fits_give_what_a_fresh_model_gives()
    {
        var model = EpiModel.Parse(Model);

        string[] results = await Task.WhenAll(Requests.Select(request => Task.Run(() => request.JsonFrom(model))));

        Assert.Equal(ResultsOfFreshModels.Value, results);
    }

    private sealed record Request(string Table, FitOptions Options)
    {
        /// <summary>The JSON holds every digit of every number, and the warnings.</summary>
        public string JsonFrom(EpiModel model) => Fit(model, Table, Options).ToJson();
    }
}
