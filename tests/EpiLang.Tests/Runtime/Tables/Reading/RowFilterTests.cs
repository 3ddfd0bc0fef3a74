using static EpiLang.Tests.Runtime.Inference.Fits;
using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Reading;

public class RowFilterTests
{
    [Fact]
    public void Where_keeps_a_period_and_a_list_of_values()
    {
        const string model = """
            parameter k = 1
            output y = k
            estimate k in 0..100
            observe n ~ poisson(y)
            simulate from = 2020-01-01
            """;
        const string table = """
            date,site,n
            2020-01-02,a,90
            2020-01-03,a,4
            2020-01-04,c,70
            2020-01-05,b,8
            2020-01-06,b,90
            """;
        var options = new FitOptions { Where = { ["date"] = "2020-01-03..2020-01-05", ["site"] = "a,b" } };

        var fit = Fit(model, table, options);

        const double meanOfKeptRows = (4 + 8) / 2.0;
        AssertClose(meanOfKeptRows, fit.Estimates["k"].Value, relative: 1e-5);
    }

    [Theory]
    [InlineData("a||b", "", "2")]
    [InlineData("a|NA|b", "", "2")]
    [InlineData("NA||b", "", "2")]
    [InlineData("0|84|85|999", "0..84", "1 2")]
    [InlineData("0|84|85|999", "85..", "3 4")]
    [InlineData("0|5|85+|999", "..5,85+", "1 2 3")]
    [InlineData("01|75|2A", "1,75", "1 2")]
    [InlineData("01|1|1.0", "1", "2")]
    [InlineData("Korea|South|Korea, South", "Korea, South", "3")]
    [InlineData("Cork|CORK|Corks|cork", "cork", "1 2 4")]
    [InlineData("15–19|15-19|15-1|15−19", "15–19", "1 2 4")]
    [InlineData("New_York|new  york|York", "NEW YORK", "1 2")]
    [InlineData("2020-01-31|2020-02-01|2020-03-01", "2020-02-01..2020-02-29", "2")]
    public void A_value_is_taken_literally_if_any_row_has_it_so(string cells, string value, string keptRows)
    {
        var rows = cells.Split('|').Select((cell, k) => $"{k + 1};{cell};7");
        string table = "t;site;cases\n" + string.Join('\n', rows);

        var shown = Show(CasesModel(from: "0"), table, $"--where \"site={value}\"");

        Assert.Equal(keptRows.Split(' '), shown.Rows().Select(row => row.Split(',')[0]));
        Assert.Empty(shown.Warnings());
    }

    [Fact]
    public void A_listed_value_that_no_row_has_gets_a_warning()
    {
        var shown = Show(CasesModel(from: "0"), "t,state,cases\n1,North,4\n2,South,5", "--where state=North,Suoth");

        Assert.Contains("no row has 'Suoth' in column 'state'", Assert.Single(shown.Warnings()));
        Assert.Contains("did you mean 'South'?", shown.Error);
    }

    [Fact]
    public void A_range_warns_of_text_that_seems_to_belong_to_it()
    {
        var shown = Show(CasesModel(from: "0"), "t,AGE,cases\n1,<1,4\n2,1,5\n3,85+,6", "--where AGE=0..84");

        Assert.Contains("'<1' in column 'AGE' is not a number", Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("--where state=West", "it holds North and South")]
    [InlineData("--where state=North --where t=2..", "the table runs from t = 1 to t = 2")]
    [InlineData("--where state=North --where cases=5", "no row that is left has '5'")]
    public void A_filter_that_keeps_nothing_says_what_there_is(string flags, string mention) =>
        Show(CasesModel(from: "0"), "t,state,cases\n1,North,4\n2,South,5", flags).AssertRefused(mention);

    [Fact]
    public void Where_chooses_among_saved_draws()
    {
        using var scratch = new Scratch();
        string draws = scratch.Write("draws.csv", "chain,draw,log_posterior,k\n1,1,0,10\n2,1,0,20\n2,2,0,30");
        var options = new RunOptions
        {
            ParametersFile = draws,
            Where = { ["chain"] = "2" },
            Table = Table.Final,
        };

        var result = Run("parameter k = 1\noutput y = k", options);

        Assert.Equal([20, 30], result["y"]);
    }

    [Fact]
    public void A_range_of_dates_in_another_column_needs_their_order()
    {
        const string table = "t,seen,cases\n1,15/03/2020,1\n2,04/03/2020,1\n3,03/04/2020,1";
        const string march = "--where seen=2020-03-01..2020-03-31";

        Assert.Equal(["1,1", "2,1"], Show(CasesModel(from: "0"), table, $"{march} --dates day-first").Rows());
        Show(CasesModel(from: "0"), table, march).AssertRefused("--dates day-first");
    }
}
