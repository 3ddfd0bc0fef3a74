using EpiLang.Tests.Runtime.Inference;

namespace EpiLang.Tests.Cli.Commands;

public sealed class FitCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("state=Ohio", "state=Utah", "--where state=Ohio,Utah")]
    [InlineData("state=Ohio", "state=New York", "--where \"state=Ohio,New York\"")]
    [InlineData("t=1..", "t=..9", "--where t=FIRST..LAST")]
    public void Two_filters_on_one_column_are_shown_as_one(string first, string second, string suggestion)
    {
        string[] fit = ["fit", ExamplePath("school_flu"), "--data", Fits.SchoolDataPath];

        var outcome = Scratch.RunEpilang([.. fit, "--where", first, "--where", second]);

        Assert.Contains(suggestion, outcome.Error);
    }

    [Theory]
    [InlineData("I", true)]
    [InlineData("I^0.9", false)]
    public void A_fit_has_an_R0_only_if_the_model_has_one(string infectious, bool hasR0)
    {
        string model = Fits.SchoolModel.Replace("S * I / 763", $"S * {infectious} / 763");

        var outcome = Scratch.RunEpilang("fit", scratch.Write("m.epi", model), "--data", Fits.SchoolDataPath);

        Assert.Equal(hasR0, outcome.AssertSuccess().Output.Contains("R0"));
    }
}
