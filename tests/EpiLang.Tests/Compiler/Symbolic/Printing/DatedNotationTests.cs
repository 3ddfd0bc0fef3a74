namespace EpiLang.Tests.Compiler.Symbolic.Printing;

public class DatedNotationTests
{
    [Theory]
    [InlineData("steps(t, 2020-02-20: 1, 2020-03-23: 2)")]
    [InlineData("ramp(t, 2020-03-01: 1, 2021-01-01: 2)")]
    [InlineData("ramp(t, 0.5: 1, 30: 2)")]
    [InlineData("if t < 2020-04-01 then 1 else 2")]
    [InlineData("steps(X, 10: 1, 20: 2)")]
    [InlineData("if t < 5000000 then 1 else 2")]
    public void Only_whole_days_of_the_calendar_are_shown_as_dates(string rate)
    {
        string model = $"""
            state X = 1
            X' = {rate}
            simulate from = 2020-03-01, to = 2020-06-01
            """;

        Assert.Equal($"X' = {rate}", EpiModel.Parse(model).ShowEquations().Trim());
    }
}
