using EpiLang.Compiler.Tasks.Analysis;

namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public sealed class R0FunctionTests : IDisposable
{
    // The number of infected in an outbreak that about doubles every three days.
    private const string Outbreak = """
        t,cases
        3,2
        6,4
        9,9
        12,17
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fit_gives_no_R0_if_a_rate_has_no_slope_at_the_first_case()
    {
        var model = ModelToFit("flow S -> I @ beta * S * I^0.9 / 1000");

        var fit = model.Fit(scratch.Write("cases.csv", Outbreak));

        Assert.Null(fit.R0);
    }

    [Theory]
    [InlineData("flow S -> I @ beta * S * I / 1000")]
    [InlineData("flow S -> I @ beta * S * I / (S + I + R); flow -> S @ 1; flow S -> @ 0.002 * S")]
    [InlineData("flow S -> I @ beta * S * min(I, 50) / 1000; disease_free S = 600, R = 400")]
    [InlineData("flow S -> I @ beta * S * I^2 / (1 + I) / 1000")]
    public void A_fit_gives_the_R0_of_an_analysis_at_the_estimates(string infection)
    {
        var model = ModelToFit(infection);

        var fit = model.Fit(scratch.Write("cases.csv", Outbreak));
        var analysis = model.Analyze(new() { Set = { ["beta"] = fit.Estimates["beta"].Value } });

        // An analysis takes the value from its formula, which rounds differently.
        AssertClose(analysis.R0.Value, fit.R0.Value, 1e-12);
    }

    [Fact]
    public void Whether_there_is_an_R0_is_decided_at_the_given_values()
    {
        var cache = Internals.CacheOf(SampleModels.Sir + "infected I; parameter imports = 0; flow -> I @ imports");
        var r0 = R0Function.Create(cache, new ModelOptions());

        double? withoutImports = r0.Evaluate([]);
        double? withImports = r0.Evaluate([new("imports", 0.1)]);

        AssertClose(0.5 / 0.25, withoutImports.Value, 1e-12);
        Assert.Null(withImports);
    }

    [Fact]
    public void The_given_values_win_over_those_of_the_options()
    {
        var cache = Internals.CacheOf(SampleModels.Sir + "infected I");
        var options = new ModelOptions { Set = { ["beta"] = 3, ["gamma"] = 0.1 } };

        double? r0 = R0Function.Create(cache, options).Evaluate([new("beta", 0.7)]);

        AssertClose(0.7 / 0.1, r0.Value, 1e-12);
        Assert.Equal(3, options.Set["beta"]);
    }

    private static EpiModel ModelToFit(string infection) =>
        EpiModel.Parse(
            $"""
            parameter beta = 0.3
            compartment S = 999, I = 1, R
            infected I
            {infection}
            flow I -> R @ 0.2 * I
            estimate beta in 0..2
            observe cases ~ poisson(I)
            """
        );
}
