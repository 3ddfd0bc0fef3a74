using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Times;

public class TimeReaderTests
{
    [Theory]
    [InlineData("week,cases\n2020-W10,4", "", "2020-03-08")]
    [InlineData("week,cases\n2020W10,4", "", "2020-03-08")]
    [InlineData("Woche,cases\nKW 10/2020,4", "", "2020-03-08")]
    [InlineData("week,cases\n2020-W10,4", "--weeks mmwr", "2020-03-07")]
    [InlineData("week,cases\n202010,4", "--weeks iso", "2020-03-08")]
    [InlineData("when,cases\n202053,4", "--weeks mmwr --time when", "2021-01-02")]
    [InlineData("year_week,cases\n2020-53,4", "--weeks iso", "2021-01-03")]
    [InlineData("date,cases\n2020-12,4", "--weeks iso", "2020-03-22")]
    [InlineData("YEAR,WEEK,cases\n2021,1,4", "--time YEAR,WEEK --weeks mmwr", "2021-01-09")]
    [InlineData("YEAR,WEEK,cases\n2021,1,4", "--time WEEK,YEAR --weeks iso", "2021-01-10")]
    [InlineData("YEAR,WEEK,cases\n2021,1,4", "--weeks iso", "2021-01-10")]
    [InlineData("YEAR,WEEK,cases\n2021.0,1.0,4", "--weeks iso", "2021-01-10")]
    [InlineData("week_start,cases\n2020-03-02,4", "--weeks iso", "2020-03-08")]
    [InlineData("month,cases\n2020-03,4", "", "2020-03-31")]
    [InlineData("date,cases\n2020-03-01,4", "--months", "2020-03-31")]
    [InlineData("date,cases\n202003,4", "--months", "2020-03-31")]
    [InlineData("ISO_YEAR,ISO_WEEK,MMWR_YEAR,MMWR_WEEK,cases\n2020,53,2021,1,4", "--weeks mmwr", "2021-01-09")]
    [InlineData("period,cases\nFeb 2024,4", "", "2024-02-29")]
    [InlineData("period,cases\n2021M02,4", "", "2021-02-28")]
    [InlineData("month,cases\n202004,4", "--time month", "2020-04-30")]
    [InlineData("year,month,cases\n2020,4,4", "--time year,month", "2020-04-30")]
    [InlineData("year,month,cases\n2020,4,4", "--time year,month --weeks iso", "2020-04-30")]
    [InlineData("year,month,cases\n2020,April,4", "--time year,month", "2020-04-30")]
    [InlineData("day,month,year,cases\n2,4,2020,4", "--time day,month,year", "2020-04-02")]
    [InlineData("year,cases\n2020,4", "--time year", "2020-12-31")]
    [InlineData("date,cases\n03.04.2020,4", "", "2020-04-03")]
    [InlineData("date,cases\n03.04.2020,4", "--dates month-first", "2020-03-04")]
    public void A_period_stands_at_its_last_day(string table, string flags, string date) =>
        Assert.Equal([$"{date},4"], Show(CasesModel(), table, flags).Rows());

    [Fact]
    public void Months_with_short_years_are_read_if_they_follow_each_other() =>
        Assert.Equal(["2020-03-31,1", "2020-04-30,2"], Show(CasesModel(), "month,cases\nMar-20,1\nApr-20,2").Rows());

    [Theory]
    [InlineData("YEAR,WEEK,cases\n2020,10,4", "", "--time YEAR,WEEK --weeks iso")]
    [InlineData("YEAR,WEEK,cases\n2020,10,4", "--time WEEK", "--time YEAR,WEEK --weeks iso")]
    [InlineData("YEAR,WEEK,cases\n2020,10,4", "--time YEAR,WEEK", "--weeks mmwr")]
    [InlineData("Year,Week,Previous 52 weeks max,cases\n2020,10,9,4", "", "--time Year,Week")]
    [InlineData("published,seen,cases\n2020-04-01,2020-03-02,4\n2020-04-01,2020-03-03,4", "", "--time seen")]
    [InlineData("week,cases\n10,4", "--time week", "not a number of days")]
    [InlineData("week,cases\n202010,4", "", "--time week --weeks iso")]
    [InlineData("date,cases\n202010,4", "", "for months, add --months")]
    [InlineData("year_week,cases\n2020-10,4", "", "--weeks iso")]
    [InlineData("date,site,cases\n2020-10,a,4\n2020-13,b,4", "--where site=a", "--weeks iso")]
    [InlineData("day,month,year,cases\n2,4,2020,4", "", "--time year,month,day")]
    [InlineData("date,cases\nMar-20,1\nMar-21,2", "", "a day without its year")]
    [InlineData(
        "week,cases\n2021-W52,4\n2021-W53,4",
        "",
        "d.csv:3: error EPI0603: '2021-W53' in column 'week' does not"
    )]
    [InlineData("week,cases\n2025-W53,4", "", "it does with --weeks mmwr")]
    [InlineData("month,cases\n2020-03,1\n2020-04,1\n2020-W20,1", "", "not a month like the others")]
    public void What_could_mean_two_things_is_refused_with_its_flags(string table, string flags, string mention) =>
        Show(CasesModel(), table, flags).AssertRefused(mention);

    [Theory]
    [InlineData("week,cases\n201852,1\n201901,2", "leaps ahead at each new year")]
    [InlineData("week,cases\n51,1\n52,1\n1,2", "starts a new year")]
    [InlineData("year,week,cases\n2018,40,1\n2019,3,2", "--time year,week")]
    [InlineData("week,cases\n2018-W52,1", "does not say on which date it starts")]
    public void Weeks_across_a_new_year_are_not_numbers(string table, string mention) =>
        Show(CasesModel(from: "0"), table, "--time week").AssertRefused(mention);

    [Fact]
    public void A_model_without_dates_may_count_in_weeks() =>
        Assert.Equal(["52,1", "53,2"], Show(CasesModel(from: "0"), "week,cases\n52,1\n53,2", "--time week").Rows());

    [Fact]
    public void A_row_that_a_filter_drops_may_settle_the_order_of_day_and_month()
    {
        string otherRows = string.Concat(Enumerable.Repeat("b,04/05/2020,1\n", 500));
        string table = $"site,date,cases\na,04/05/2020,7\n{otherRows}b,04/13/2020,1";

        Assert.Equal(["2020-04-05,7"], Show(CasesModel(), table, "--where site=a").Rows());
    }

    [Theory]
    [InlineData("date=2020-W11..2020-W12")]
    [InlineData("week=2020-W11..2020-W12")]
    [InlineData("week=2020-03-09..2020-03-28")]
    [InlineData("t=8..21")]
    public void A_period_may_be_given_in_weeks_dates_or_times(string period)
    {
        const string table = "week,cases\n2020-W10,1\n2020-W11,2\n2020-W12,3\n2020-W13,4";

        Assert.Equal(["2020-03-15,2", "2020-03-22,3"], Show(CasesModel(), table, $"--where {period}").Rows());
    }

    [Theory]
    [InlineData("Total,9")]
    [InlineData("Date unknown,9")]
    [InlineData(",9")]
    public void A_last_row_without_a_date_is_skipped_with_a_warning(string footer)
    {
        var shown = Show(CasesModel(), $"date,cases\n2020-03-02,4\n2020-03-03,5\n{footer}");

        Assert.Equal(["2020-03-02,4", "2020-03-03,5"], shown.Rows());
        Assert.Contains("d.csv:4: warning EPI0605: skipped 1 row with a total", Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("2020-03-02,4\n,5\n2020-03-04,6", "d.csv:3")]
    [InlineData("2020-03-02,4\n2020-03-03,5\n2020-03-0x,6", "d.csv:4")]
    public void A_lost_or_mistyped_date_is_refused(string rows, string place) =>
        Show(CasesModel(), $"date,cases\n{rows}").AssertRefused(place);
}
