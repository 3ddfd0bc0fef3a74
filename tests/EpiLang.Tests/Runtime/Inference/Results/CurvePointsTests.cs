using EpiLang.Compiler.Hosting;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Results;

public class CurvePointsTests
{
    /// <summary>Every table here has 10 arrivals a day.</summary>
    private const string Arrivals = """
        parameter r = 3
        compartment X
        flow arrival: -> X @ r
        estimate r in 0..99
        simulate from = 2019-12-31

        """;

    [Fact]
    public void A_curve_follows_uneven_spans_and_goes_on_with_the_usual_one()
    {
        var fit = Fit(Arrivals + "observe diff(y) ~ poisson(incidence(arrival))", "t,y\n1,10\n4,40\n13,130\n16,160");

        var curve = Assert.Single(fit.Predict(to: 23, maxSeries: 1));

        Assert.Equal([4, 13, 16, 19, 22], curve.Times);
        AssertClose([30, 90, 30, 30, 30], curve.Centre, relative: 1e-5);
    }

    [Fact]
    public void A_curve_of_months_goes_on_by_the_calendar()
    {
        const string table = "date,y\n2020-06-30,0\n2020-07-31,310\n2020-08-31,620";
        var fit = Fit(Arrivals + "observe diff(y) ~ poisson(incidence(arrival))", table);
        const int lastOfFebruary = 366 + 31 + 28;

        var curve = Assert.Single(fit.Predict(to: lastOfFebruary, maxSeries: 1));

        AssertClose([310, 310, 300, 310, 300, 310, 310, 280], curve.Centre, relative: 1e-5);
    }

    [Fact]
    public void A_column_keeps_its_last_value_beyond_the_data_and_is_named()
    {
        string model = Arrivals + "observe y ~ poisson(r * column(\"sites\"))";
        var fit = Fit(model, "t,sites,y\n1,2,20\n2,7,70\n3,4,40");

        var within = Assert.Single(fit.Predict(to: null, maxSeries: 1));
        var beyond = Assert.Single(fit.Predict(to: 5, maxSeries: 1));

        AssertClose([20, 70, 40, 40, 40], beyond.Centre, relative: 1e-5);
        Assert.Equal(["sites"], beyond.HeldColumns);
        Assert.Empty(within.HeldColumns);
    }
}
