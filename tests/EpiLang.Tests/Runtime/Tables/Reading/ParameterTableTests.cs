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
