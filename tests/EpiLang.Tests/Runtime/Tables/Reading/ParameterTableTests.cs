namespace EpiLang.Tests.Runtime.Tables.Reading;

public sealed class ParameterTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("+ve")]
    [InlineData("=x")]
    [InlineData("-x")]
    [InlineData("@x")]
    [InlineData("#x")]
    [InlineData("'+x")]
    public void A_saved_estimate_is_read_back_whatever_its_name(string name)
    {
        const double meanOfData = 5;
        var model = ModelWith(name);
        model.Fit(scratch.Write("data.csv", "t,seen\n0,4\n1,6\n")).Save(scratch["fit.csv"]);

        var result = model.Run(new() { ParametersFile = scratch["fit.csv"] });

        AssertClose(meanOfData, result.Last("y"), relative: 1e-5);
    }

    [Theory]
    [InlineData("parameter,value,lower,upper\n'+ve,5,4,6\n")]
    [InlineData("chain\tdraw\tlog_posterior\t'+ve\n1\t1\t-3\t5\n")]
    [InlineData("parameter,value\n+ve,5\n")]
    public void A_name_is_read_with_or_without_its_escape(string saved)
    {
        var result = ModelWith("+ve").Run(new() { ParametersFile = scratch.Write("fit.csv", saved) });

        Assert.Equal(5, result.Last("y"));
    }

    /// <summary>These files were saved by the first release, and must never be saved again.</summary>
    [Theory]
    [InlineData("estimates.csv", 1, 4.999999862737344)]
    [InlineData("estimates.tsv", 1, 4.999999862737344)]
    [InlineData("estimates.json", 1, 4.999999862737344)]
    [InlineData("draws.csv", 40, 4.12644756063723)]
    [InlineData("draws.tsv", 40, 4.12644756063723)]
    [InlineData("draws.json", 40, 4.12644756063723)]
    public void A_fit_saved_by_the_first_release_is_read(string file, int runs, double firstValue)
    {
        string folder = Path.Combine(RepositoryRoot, "tests/EpiLang.Tests/Runtime/Tables/Reading/SavedFitsVersion1");
        var options = new RunOptions { ParametersFile = Path.Combine(folder, file), Table = Table.Final };

        var result = ModelWith("level").Run(options);

        Assert.Equal(runs, result["y"].Length);
        Assert.Equal(firstValue, result["y"][0]);
    }

    private static EpiModel ModelWith(string name) =>
        EpiModel.Parse(
            $"""
            parameter `{name}` = 1
            state y = `{name}`
            estimate `{name}`
            observe seen ~ normal(y, 1)
            """
        );
}
