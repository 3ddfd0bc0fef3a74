using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Optimisation;

public class MultiStartSearchTests
{
    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(0.01, 4)]
    [InlineData(9.9, 0.001)]
    public void The_school_outbreak_has_one_fit_from_any_first_guess(double betaGuess, double gammaGuess)
    {
        const double beta = 1.726641;
        const double gamma = 0.541046;
        const double aic = 2 * 3 - 2 * SchoolLogLikelihood;
        var options = new FitOptions { Set = { ["beta"] = betaGuess, ["gamma"] = gammaGuess } };

        var fit = LoadExample("school_flu").Fit(SchoolDataPath, options);

        AssertClose(beta, fit.Estimates["beta"].Value, relative: 3e-6);
        AssertClose(gamma, fit.Estimates["gamma"].Value, relative: 3e-6);
        AssertClose(SchoolLogLikelihood, fit.LogLikelihood, relative: 3e-6);
        AssertClose(aic, fit.Aic, relative: 3e-6);
        AssertClose(beta / gamma, fit.R0.Value, relative: 3e-6);
        AssertClose(11.974, fit.Estimates["k"].Value, relative: 1e-4);
        AssertClose(1.6416, fit.Estimates["beta"].Lower, relative: 1e-4);
        AssertClose(1.8216, fit.Estimates["beta"].Upper, relative: 1e-4);
    }

    [Fact]
    public void Normal_errors_of_a_fixed_size_give_least_squares()
    {
        var fit = EpiModel.Parse(SchoolLeastSquaresModel).Fit(SchoolDataPath);

        double[] betaAndGamma = [1.669226, 0.443450];
        AssertClose(betaAndGamma, ValuesOf(fit), relative: 2e-6);
    }
}
