using MathNet.Numerics.Distributions;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Problems;

/// <summary>The expected log densities are MathNet's.</summary>
public class LikelihoodTests
{
    private const int FirstCount = 3;
    private const int SecondCount = 8;
    private const double MeanCount = (FirstCount + SecondCount) / 2.0;

    /// <summary>A model in which nothing can be observed until after t = 3.</summary>
    private const string LateStartModel = """
        parameter m = 1
        output x = m
        estimate m in 0..9
        observe n ~ poisson(if t > 3 then m else 0)
        """;

    [Fact]
    public void The_normal_has_its_constants() => AssertFit("normal(m, 2)", MeanCount, (m, n) => Normal.PDFLn(m, 2, n));

    [Fact]
    public void The_lognormal_has_its_constants()
    {
        double geometricMean = Math.Sqrt(FirstCount * SecondCount);

        AssertFit("lognormal(m, 2)", geometricMean, (m, n) => LogNormal.PDFLn(Math.Log(m), 2, n));
    }

    [Fact]
    public void The_Poisson_has_its_constants() => AssertFit("poisson(m)", MeanCount, Poisson.PMFLn);

    /// <summary>The larger size is computed by Stirling's series.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(200_000)]
    public void The_negative_binomial_has_its_constants(int size) =>
        AssertFit($"negbin(m, {size})", MeanCount, (m, n) => NegativeBinomial.PMFLn(size, size / (size + m), n));

    [Fact]
    public void The_binomial_has_its_constants() =>
        AssertFit("binomial(20, m / 20)", MeanCount, (m, n) => Binomial.PMFLn(m / 20, 20, n));

    [Fact]
    public void An_impossible_count_is_named_by_its_time_and_its_line()
    {
        const string table = """
            t,n
            1,0
            2,
            3,3
            """;

        var error = AssertFails("EPI0606", () => Fit(LateStartModel, table), "t = 3");

        Assert.Equal(4, error.Line);
    }

    [Fact]
    public void A_count_of_zero_at_a_mean_of_zero_adds_nothing()
    {
        const string table = """
            t,n
            1,0
            2,
            4,3
            """;

        var fit = Fit(LateStartModel, table);

        double ofLastRowAlone = Poisson.PMFLn(lambda: 3, k: 3);
        AssertClose(ofLastRowAlone, fit.LogLikelihood, relative: 1e-9);
    }

    /// <summary>Fits m to the two counts, and checks both the estimate and the log-likelihood there.</summary>
    private static void AssertFit(string distribution, double expectedM, Func<double, int, double> logDensity)
    {
        string model = $"""
            parameter m = 1
            output x = m
            estimate m in 0..20
            observe n ~ {distribution}
            """;

        var fit = Fit(model, $"t,n\n1,{FirstCount}\n2,{SecondCount}");

        double m = fit.Estimates["m"].Value;
        AssertClose(expectedM, m, relative: 1e-5);
        AssertClose(logDensity(m, FirstCount) + logDensity(m, SecondCount), fit.LogLikelihood, relative: 1e-8);
    }
}
