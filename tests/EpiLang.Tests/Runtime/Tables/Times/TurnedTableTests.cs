using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Times;

public class TurnedTableTests
{
    private const string Provinces = """
        Cases by province
        Province,Country,Lat,3/12/20,3/13/20,3/14/20
        North,Aland,60.1,1,2,4
        South,Aland,60.0,10,20,50
        ,Borduria,45.0,3,12,18
        Source: the ministries
        """;

    [Theory]
    [InlineData("--where Country=Borduria", "3 12 18")]
    [InlineData("--where Province=", "3 12 18")]
    [InlineData("--where Country=Aland --sum", "11 22 54")]
    [InlineData("--where Province=North --where date=2020-03-13..", "2 4")]
    public void Dates_in_the_header_are_read_turned(string flags, string values)
    {
        string[] rows = Show(CasesModel(), Provinces, flags).Rows();

        Assert.Equal(values.Split(' '), rows.Select(row => row.Split(',')[1]));
        Assert.StartsWith("2020-03-14", rows[^1]);
    }

    [Fact]
    public void Several_rows_are_refused_with_the_flags_that_would_read_them() =>
        Show(CasesModel(), Provinces).AssertRefused("--where Province=North", "--sum");

    [Theory]
    [InlineData("place,X3.12.20,X3.13.20\nA,1,2", "2020-03-13,2")]
    [InlineData("place,2020-W10,2020-W11\nA,1,2", "2020-03-15,2")]
    [InlineData("place,Mar 2020,Apr 2020,Total\nA,1,2,3", "2020-04-30,2")]
    [InlineData("place,2020,2021,2022\nA,0,1,2", "2022-12-31,2")]
    [InlineData("date,2020-03-02,2020-03-03\ndeaths,0,9\ncases,1,2", "2020-03-03,2")]
    public void The_header_may_hold_any_kind_of_time(string table, string lastRow) =>
        Assert.Equal(lastRow, Show(CasesModel(), table).Rows()[^1]);

    [Fact]
    public void Rows_may_name_strata_and_quantities()
    {
        string model = ModelObserving("observe cases[a in age] ~ poisson(k)\nobserve deaths[a in age] ~ poisson(k)");
        const string table = """
            measure,group,2020-03-02,2020-03-03
            Cases,adult,5,6
            Cases,child,1,2
            Deaths,adult,0,1
            """;

        Assert.Equal(["2020-03-02,1,5,,0", "2020-03-03,2,6,,1"], Show(model, table).Rows());
    }

    [Theory]
    [InlineData("place,2020-03-02,2020-03-0x,2020-03-04\nA,1,2,3", "'2020-03-0x' is not a date")]
    [InlineData("place,3/12/20,3/13/20,3/14/20*\nA,1,2,3", "'3/14/20*' is not a date")]
    [InlineData("place,2020-03-02,2020-03-03,2020-03-03\nA,1,2,3", "two columns are headed")]
    public void A_bad_heading_among_the_dates_is_refused(string table, string mention) =>
        Show(CasesModel(), table, "--sum").AssertRefused(mention);

    [Fact]
    public void An_ordinary_table_may_name_some_columns_by_dates()
    {
        const string table = "date,cases,2020-04-01,2020-05-01\n2020-03-02,7,5,6";

        Assert.Equal(["2020-03-02,7"], Show(CasesModel(), table).Rows());
    }

    [Fact]
    public void The_rows_of_the_observed_quantity_may_come_late()
    {
        var deaths = Enumerable.Range(0, 250).Select(place => $"p{place},deaths,1,1\n");
        string table = $"place,measure,2020-03-02,2020-03-03\n{string.Concat(deaths)}p0,cases,10,20";

        Assert.Equal(["2020-03-02,10", "2020-03-03,20"], Show(CasesModel(), table, "--sum").Rows());
    }
}
