using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Data;

public class ObservedDataTests
{
    private static string FrenchHospitalsPath => PublicData.Path("surveillance/covid_hospit.csv");

    [Theory]
    [InlineData("2020-03-02", "2020-03-13")]
    [InlineData("2020-03-02T18:00:00", "2020-03-13 17:00")]
    [InlineData("02/03/2020", "13/03/2020")]
    [InlineData("3/2/20", "3/13/20")]
    [InlineData("2.3.2020", "13.03.2020")]
    [InlineData("2 mars 2020", "\"March 13, 2020\"")]
    [InlineData("20200302", "20200313")]
    [InlineData("1", "12")]
    public void Dates_are_read_as_agencies_write_them(string dayOne, string dayTwelve)
    {
        // Each count is the number of its day, so the rate is 1 if both dates are read rightly.
        string table = $"""
            Date,n
            {dayOne},1
            {dayTwelve},12
            """;

        var fit = Fit(ClockModel, table);

        AssertClose(1, fit.Estimates["r"].Value, relative: 1e-6);
    }

    [Theory]
    [InlineData("date,n\n03/04/2020,1\n03/05/2020,2", "--dates day-first")]
    [InlineData("date,n\n2020-03-02,1\n2020-03-03,1\n2020-02-30,2", "d.csv:4")]
    [InlineData("week,n\n1,2", "--time")]
    public void Times_that_cannot_be_read_are_refused_with_a_row_or_a_remedy(string table, string mention) =>
        AssertFails("EPI0603", () => Fit(ClockModel, table), mention);

    [DataFact]
    public void A_published_table_with_spaces_between_its_cells_is_read()
    {
        var model = EpiModel.Parse(SchoolLeastSquaresModel.Replace("in_bed ~", "B ~"));

        var fit = model.Fit(PublicData.Path("outbreaks/bsflu_data.txt"), new FitOptions { TimeColumn = "day" });

        double[] betaAndGamma = [1.664929, 0.446289];
        AssertClose(betaAndGamma, ValuesOf(fit), relative: 2e-6);
    }

    [DataFact]
    public void The_published_school_table_gives_the_fit_of_the_example()
    {
        var fit = LoadExample("school_flu").Fit(PublicData.Path("outbreaks/school_1978.csv"));

        AssertClose(SchoolLogLikelihood, fit.LogLikelihood, relative: 1e-6);
    }

    [DataFact]
    public void A_table_of_several_series_suggests_the_filter_that_keeps_one()
    {
        var model = ConstantMeanModel("hosp", from: "2020-03-01");
        var options = new FitOptions { Where = { ["dep"] = "01" } };

        AssertFails("EPI0603", () => model.Fit(FrenchHospitalsPath, options), "2020-03-18", "--where sexe=0");
    }

    [DataFact]
    public void The_French_table_with_semicolons_and_quotes_is_read()
    {
        var rows = File.ReadLines(FrenchHospitalsPath).Select(line => line.Replace("\"", "").Split(';'));
        double meanInHospital = rows.Where(cells => cells is ["01", "0", ..]).Average(cells => ParseNumber(cells[3]));
        var options = new FitOptions { Where = { ["dep"] = "01", ["sexe"] = "0" } };

        var fit = ConstantMeanModel("hosp", from: "2020-03-01").Fit(FrenchHospitalsPath, options);

        AssertClose(meanInHospital, fit.Estimates["m"].Value, relative: 1e-6);
    }

    [DataFact]
    public void The_Italian_table_with_times_of_day_is_read()
    {
        string path = PublicData.Path("surveillance/dpc-covid19-ita-andamento-nazionale.csv");
        double meanInIntensiveCare = File.ReadLines(path).Skip(1).Average(line => ParseNumber(line.Split(',')[3]));

        var fit = ConstantMeanModel("terapia_intensiva", from: "2020-02-24").Fit(path);

        AssertClose(meanInIntensiveCare, fit.Estimates["m"].Value, relative: 1e-6);
    }

    /// <summary>A model whose best fit for m is the mean of the column.</summary>
    private static EpiModel ConstantMeanModel(string column, string from) =>
        EpiModel.Parse(
            $"""
            parameter m = 10
            output x = m
            estimate m in 0..1e7
            observe {column} ~ poisson(m)
            simulate from = {from}
            """
        );
}
