using EpiLang.Compiler.Hosting;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Results;

public class CurveTimesTests
{
    [Theory]
    [InlineData("mod(t, 7) == 0", 30)]
    [InlineData("mod(t, 7) < 1", 300)]
    public void A_curve_dips_on_every_seventh_day_as_the_fitted_means_do(string isSunday, int days)
    {
        const int daysProjected = 14;
        string model = $"""
            parameter sunday = 1
            output x = sunday
            estimate sunday in 0..2
            observe y ~ poisson(100 * (if {isSunday} then sunday else 1))
            """;
        double[] counts = [.. Enumerable.Range(1, days + daysProjected).Select(day => day % 7 == 0 ? 30.0 : 100)];
        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, counts[..days]));

        var curve = Assert.Single(fit.Predict(to: days + daysProjected, maxSeries: 1));

        AssertClose(counts, curve.Centre, relative: 1e-5);
    }

    [Fact]
    public void A_smooth_curve_is_drawn_between_the_data_too()
    {
        var fit = LoadExample("school_flu").Fit(SchoolDataPath);

        var curve = Assert.Single(fit.Predict(to: null, maxSeries: 1));

        Assert.True(curve.Times.Length > 10 * curve.DataTimes.Length);
    }
}
