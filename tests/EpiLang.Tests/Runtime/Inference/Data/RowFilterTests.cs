using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Data;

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
}
