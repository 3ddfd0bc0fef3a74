using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables;

/// <summary>Reads agencies' files untouched. The expected values were looked up in them with other programs.</summary>
public class AgencyFileTests
{
    [DataFact]
    public void The_CDCs_influenza_table_has_MMWR_weeks()
    {
        const string observations = "observe ILITOTAL ~ poisson(k)\nobserve `TOTAL PATIENTS` ~ poisson(k)";

        var rows = ShowAgency("ILINet.csv", observations, "--time YEAR,WEEK --weeks mmwr", from: "1997-01-01").Rows();

        Assert.Contains("2015-01-03,36891,694773", rows);
        Assert.Contains(rows, row => row.StartsWith("2015-01-10,31483,", StringComparison.Ordinal));
    }

    [DataFact]
    public void The_CDCs_coronavirus_table_has_American_dates()
    {
        var shown = ShowAgency("Corona4PP_Nat.csv", "observe CoVOC43 ~ normal(k, 1)", flags: "", from: "2018-01-01");

        Assert.Equal("2018-03-10,1.0696209", shown.Rows()[0]);
    }

    [DataFact]
    public void The_RKIs_influenza_table_has_ISO_weeks()
    {
        const string flags = "--where Region=Deutschland --where Altersgruppe=00+";

        var rows = ShowAgency("rki_flu.tsv", "observe Fallzahl ~ poisson(incidence(f))", flags).Rows();

        Assert.Contains("2020-03-08,26185", rows);
        Assert.Contains("2021-01-03,17", rows);
    }

    [DataFact]
    public void The_RKIs_deaths_are_fitted_across_a_correction()
    {
        string model = ModelObserving("estimate k in 0..1000\nobserve Todesfaelle_neu ~ poisson(incidence(f))");
        var options = new FitOptions { Where = { ["Berichtsdatum"] = "2020-06-20..2020-06-22" } };
        string path = PublicData.Path("agencies/rki_de.csv");
        var neighbours = File.ReadLines(path).Where(line => line[..10] is "2020-06-20" or "2020-06-22");

        var fit = EpiModel.Parse(model).Fit(path, options);

        double mean = neighbours.Average(line => ParseNumber(line.Split(',')[3]));
        AssertClose(mean, fit.Estimates["k"].Value, relative: 1e-6);
        Assert.Contains(fit.Warnings, warning => warning.Message.Contains("negative count: -1"));
    }

    [DataFact]
    public void Johns_Hopkins_running_totals_are_turned_and_added()
    {
        const string flags = "--where Country/Region=Canada --sum";

        var shown = ShowAgency("jhu_deaths.csv", "observe diff(deaths) ~ poisson(incidence(f))", flags);

        Assert.Contains("2020-04-04,39", shown.Rows());
    }

    [DataFact]
    public void The_New_York_Times_running_totals_have_a_baseline_outside_the_period()
    {
        const string flags = "--where \"state=New York\" --where date=2020-04-01..2020-04-30";

        var shown = ShowAgency("us-states.csv", "observe diff(cases) ~ poisson(incidence(f))", flags);

        Assert.Equal("2020-04-01,8153", shown.Rows()[0]);
    }

    [DataFact]
    public void The_ECDCs_dates_agree_with_its_days_months_and_years()
    {
        const string germany = "--where countriesAndTerritories=Germany";

        var byDate = ShowAgency("ecdc.csv", "observe cases ~ poisson(k)", germany).Rows();
        var byParts = ShowAgency("ecdc.csv", "observe cases ~ poisson(k)", $"{germany} --time year,month,day").Rows();

        Assert.StartsWith("2020-04-24,", byDate[^1]);
        Assert.Equal(byDate, byParts);
    }

    [DataFact]
    public void The_Ebola_line_list_is_counted()
    {
        const string flags = "--count cases --time date_of_onset";

        var rows = ShowAgency("ebola_linelist.xlsx", "observe cases ~ poisson(k)", flags, from: "2014-01-01").Rows();

        Assert.Equal(169, rows.Sum(row => ParseNumber(row.Split(',')[1])));
        Assert.Equal(["2014-04-07", "2014-06-29"], [rows[0][..10], rows[^1][..10]]);
        Assert.Contains("2014-05-27,11", rows);
    }

    [DataFact]
    public void Googles_national_mobility_has_an_empty_region()
    {
        const string model = """
            output m = steps(t, read(
                "mobility_DE.csv", "transit_stations_percent_change_from_baseline", where: "sub_region_1="))
            simulate from = 2020-04-01, to = 1
            """;

        Assert.Equal(-53, RunBesideFiles(model)["m"][0]);
    }

    [DataFact]
    public void The_populations_of_four_nations_are_added()
    {
        const string model = """
            dimension age = read("pop_ctry.csv", "ageCat")
            compartment N[age] = read("pop_ctry.csv", "count", rows: "sum")
            """;

        Assert.Equal(3_910_737, RunBesideFiles(model).Last("N[<5]"));
    }

    [DataFact]
    public void CoMix_matrices_are_read_by_the_names_of_their_sheets()
    {
        const string model = """
            dimension age = ["[0,5)", "[5,18)", "[18,30)", "[30,40)", "[40,50)", "[50,60)", "[60,70)", "70+"]
            parameter all[age, age] = read("comix.xlsx", sheet: "All_contacts_imputed")
            parameter physical[age, age] = read("comix.xlsx", sheet: "Physical_contacts_imputed")
            output a = all["[5,18)", "[0,5)"], p = physical["[5,18)", "[0,5)"]
            """;

        var result = RunBesideFiles(model);

        AssertClose([0.142452209888425, 0.0119512486781007], [result.Last("a"), result.Last("p")], relative: 1e-14);
    }

    private static CommandResult ShowAgency(
        string file,
        string observations,
        string flags,
        string from = "2019-12-01"
    ) => ShowFile(ModelObserving(observations, from), PublicData.Path($"agencies/{file}"), flags);

    private static RunResult RunBesideFiles(string model) =>
        EpiModel.Parse(model, PublicData.Path("agencies/model.epi")).Run();
}
