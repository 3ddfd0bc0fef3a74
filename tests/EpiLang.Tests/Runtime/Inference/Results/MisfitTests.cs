using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Results;

public class MisfitTests
{
    [Theory]
    [InlineData("poisson(m)", "negbin in place of poisson")]
    [InlineData("binomial(1000, m / 1000)", "negbin in place of binomial")]
    [InlineData("negbin(m, 1000)", "a smaller size")]
    [InlineData("normal(m, 1)", "a larger sd")]
    [InlineData("lognormal(m, 0.1)", "a larger sigma")]
    public void Data_far_outside_the_band_get_the_first_warning(string likelihood, string remedy)
    {
        var fit = Fit(LevelModel(likelihood), TableOf(firstTime: 1, spacing: 1, [40, 30, 900, 50]));

        var first = fit.Warnings[0];
        Assert.Equal("EPI0609", first.Code);
        Assert.Contains("The worst is 900 at t = 3", first.Message);
        Assert.Equal(4, first.Line);
        Assert.EndsWith(remedy, first.Remedy);
    }

    [Fact]
    public void Wide_scatter_that_the_likelihood_allows_is_no_misfit()
    {
        var fit = Fit(LevelModel("negbin(m, 0.2)"), TableOf(firstTime: 1, spacing: 1, [0, 0, 90, 2, 0, 31]));

        Assert.DoesNotContain(fit.Warnings, warning => warning.Code == "EPI0609");
    }

    [Theory]
    [InlineData("200 * exp(-a * t)", true)]
    [InlineData("10 * exp(a * t)", false)]
    public void A_curve_against_the_trend_gets_a_warning_though_the_band_holds_the_data(string mean, bool isWarned)
    {
        string model = $"""
            parameter a = 0.1, k = 5
            output x = a
            estimate a in 0..1, k in 0..1000
            observe y ~ negbin({mean}, k)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [.. Enumerable.Range(1, 40).Select(day => 3.0 * day)]));

        Assert.Equal(isWarned, fit.Warnings.Any(warning => warning.Message.Contains("does not follow 'y'")));
    }

    [Fact]
    public void A_table_without_its_flag_is_pointed_to_it()
    {
        var result = Scratch.RunEpilang("fit", "m.epi", "d.csv");

        Assert.Contains("write --data d.csv", result.Error);
    }

    [Fact]
    public void A_log_likelihood_too_large_for_small_differences_still_gives_the_mean()
    {
        var fit = Fit(LevelModel("normal(m, 1e-6)"), TableOf(firstTime: 1, spacing: 1, [3, 8, 4]));

        AssertClose(5, fit.Estimates["m"].Value, relative: 1e-6);
        Assert.Equal("EPI0609", Assert.Single(fit.Warnings).Code);
    }

    [Fact]
    public void The_command_says_so_first_in_text_and_in_JSON()
    {
        using var scratch = new Scratch();
        string modelPath = scratch.Write("m.epi", LevelModel("poisson(m)"));
        string dataPath = scratch.Write("d.csv", TableOf(firstTime: 1, spacing: 1, [40, 9000]));

        var text = Scratch.RunEpilang("fit", modelPath, "--data", dataPath).AssertSuccess();
        var json = Scratch.RunEpilang("fit", modelPath, "--data", dataPath, "--format", "json").Json;

        Assert.StartsWith("The model does not fit the data", text.Output);
        Assert.StartsWith("The model does not fit the data", json.GetProperty("notes")[0].GetString());
    }

    private static string LevelModel(string likelihood) =>
        $"""
            parameter m = 1
            output x = m
            estimate m in 0..100
            observe y ~ {likelihood}
            """;
}
