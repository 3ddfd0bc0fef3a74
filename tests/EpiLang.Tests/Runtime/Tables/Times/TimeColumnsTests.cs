namespace EpiLang.Tests.Runtime.Tables.Times;

public class TimeColumnsTests
{
    [Fact]
    public void A_period_of_a_blank_time_column_is_refused()
    {
        const string model = """
            state y = 1
            estimate y
            observe seen ~ normal(y, 1)
            simulate from = 2020-03-01
            """;
        using var scratch = new Scratch();
        string data = scratch.Write("data.csv", "date,seen\n,4\n,6\n");
        var options = new FitOptions { Where = { ["date"] = "0..3" } };

        AssertFails("EPI0603", () => EpiModel.Parse(model).Fit(data, options), "column 'date' holds no times");
    }
}
