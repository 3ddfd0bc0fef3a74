namespace EpiLang.Tests.Runtime.Tables.Reading;

public sealed class SavedDatesTests : IDisposable
{
    private const string Start = "2020-02-01";
    private const string TenDaysEarlier = "2020-01-22";
    private const string Header = "parameter,value,date,origin\n";

    /// <summary>The estimate is the mean, 23.255, which falls on 24 February.</summary>
    private const string Data = "t,seen\n0,23\n1,23.51\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("fit.csv", null)]
    [InlineData("fit.tsv", null)]
    [InlineData("fit.json", null)]
    [InlineData("fit.csv", 10)]
    [InlineData("fit.tsv", 10)]
    [InlineData("fit.json", 10)]
    public void A_saved_date_is_the_same_instant_in_a_model_with_another_start(string file, int? draws)
    {
        string text = ModelText(Start) + "\nestimate lag ~ normal(3, 1)";
        var fit = EpiModel.Parse(text).Fit(scratch.Write("data.csv", Data), new() { Sample = draws, Seed = 1 });
        double[] ValuesOf(string name) => fit.Draws?[name] ?? [fit.Estimates[name].Value];
        fit.Save(scratch[file]);

        var result = RunFrom(TenDaysEarlier, scratch[file]);

        Assert.Equal(ValuesOf("t0").Select(time => time + 10), result["y"]);
        Assert.Equal(ValuesOf("lag"), result["z"]);
        Assert.Empty(result.Diagnostics);
    }

    [Theory]
    [InlineData("2020-02-25", "", true)]
    [InlineData("2020-02-25 - lag", "", true)]
    [InlineData("other + 2 * lag; parameter other = 2020-02-20", "", true)]
    [InlineData("20", "in 2020-02-10..2020-02-29", true)]
    [InlineData("20", "~ normal(2020-02-24, 100)", true)]
    [InlineData("2020-02-25 - 2020-02-05", "", false)]
    [InlineData("20", "", false)]
    public void Only_what_is_declared_as_a_date_is_given_as_one(string guess, string range, bool isDate)
    {
        string text = ModelText(Start).Replace("2020-02-25", guess).Replace("estimate t0", $"estimate t0 {range}");

        var fit = EpiModel.Parse(text).Fit(scratch.Write("data.csv", Data));

        Assert.Equal(isDate, fit.ToJson().Contains("\"date\": \"2020-02-24\""));
    }

    [Fact]
    public void The_estimate_its_interval_and_its_warnings_are_printed_as_dates()
    {
        string text = ModelText(Start).Replace("estimate t0", "estimate t0 in 2020-02-25..2020-03-31");

        var result = Scratch.RunEpilang("fit", scratch.Write("m.epi", text), "--data", scratch.Write("d.csv", Data));

        // The upper end is 23.255 + sqrt(0.745^2 + 1.96^2 / 2) = 24.828.
        Assert.Matches(@"t0 +2020-02-25 +2020-02-25 +2020-02-25 \+ 0\.82", result.Output);
        Assert.Contains("lower bound, 2020-02-25.", result.Error);
    }

    [Theory]
    [InlineData("t0,,2020-02-26,2020-02-01", 35)]
    [InlineData("t0,25.5,,2020-02-01", 35.5)]
    [InlineData("t0,33.5,05/03/2020,2020-02-01", 43.5)]
    public void Either_the_value_or_the_date_is_enough(string row, double expected)
    {
        var result = RunFrom(TenDaysEarlier, scratch.Write("fit.csv", Header + row));

        Assert.Equal(expected, result.Last("y"));
    }

    [Theory]
    [InlineData("fit.csv", Header + "t0,23.5,2020-02-26,2020-02-01", "falls on 2020-02-24")]
    [InlineData("fit.csv", Header + "t0,23.5,24/02/2020,01/02/2020", "the day or the month first")]
    [InlineData("fit.csv", "draw,t0,date(t0),origin(t0)\n1,30,2020-02-24,2020-02-01", "falls on 2020-03-02")]
    [InlineData(
        "fit.json",
        """{"estimates":{"t0":{"value":1,"date":"2020-02-24","origin":"2020-02-01"}}}""",
        "2020-02-02"
    )]
    public void An_edit_that_could_mean_two_dates_is_refused(string file, string saved, string mention) =>
        AssertFails("EPI0603", () => RunFrom(Start, scratch.Write(file, saved)), mention);

    [Theory]
    [InlineData(TenDaysEarlier, "parameter,value,date\nt0,23.5,2020-02-24", "the value is used")]
    [InlineData("0", Header + "t0,23.5,2020-02-24,2020-02-01", "the model has none")]
    public void A_date_that_cannot_be_moved_keeps_its_value_with_a_warning(string start, string saved, string mention)
    {
        string text = ModelText(start).Replace("2020-02-25", "1");

        var result = Run(text, new() { ParametersFile = scratch.Write("fit.csv", saved) });

        Assert.Equal(23.5, result.Last("y"));
        Assert.Contains(mention, Assert.Single(result.Diagnostics).Message);
    }

    private static RunResult RunFrom(string start, string path) =>
        Run(ModelText(start), new() { ParametersFile = path, Table = Table.Final });

    private static string ModelText(string start) =>
        $"""
            parameter lag = 3, t0 = 2020-02-25
            state y = t0, z = lag
            estimate t0
            observe seen ~ normal(y, 1)
            simulate from = {start}
            """;
}
