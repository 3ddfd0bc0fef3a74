using MathNet.Numerics.Distributions;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Sampling;

public class PosteriorSamplingTests
{
    private static readonly string SchoolWithPriors =
        SchoolModel
            .Replace("k = 5", "spread = 0.2")
            .Replace("negbin(I, k)", "negbin(I, 1 / spread)")
            .Replace(
                "beta in 0..10, gamma in 0..5, k in 0..1000",
                "beta ~ normal(2, 1) in 0..100, gamma ~ normal(0.4, 0.5) in 0..100, spread ~ exponential(5)"
            ) + "scenario half { beta = beta / 2 }";

    /// <summary>Sampling is slow, so the tests share one sample.</summary>
    private static readonly Lazy<FitResult> SchoolPosterior = new(() =>
        EpiModel.Parse(SchoolWithPriors).Fit(SchoolDataPath, new FitOptions { Sample = 1000, Seed = 1 })
    );

    [Theory]
    [InlineData("beta", 1.74, 1.64, 1.85)]
    [InlineData("gamma", 0.54, 0.45, 0.64)]
    public void The_school_posterior_matches_Stans(string name, double mean, double lower, double upper)
    {
        var estimate = SchoolPosterior.Value.Estimates[name];

        AssertClose(
            [mean, lower, upper],
            [estimate.Value, estimate.Lower, estimate.Upper],
            relative: 0,
            absolute: 0.015
        );
    }

    [Fact]
    public void The_school_chains_mix_well()
    {
        var estimates = SchoolPosterior.Value.Estimates.Values;

        Assert.All(estimates, estimate => Assert.True(estimate.RHat < 1.01 && estimate.Ess > 1000));
    }

    [Theory]
    [InlineData("draws.csv")]
    [InlineData("draws.json")]
    public void Saved_draws_carry_into_the_runs_of_each_scenario(string fileName)
    {
        using var scratch = new Scratch();
        var fit = SchoolPosterior.Value;
        var options = new RunOptions
        {
            ParametersFile = scratch[fileName],
            Scenario = "all",
            Table = Table.Final,
            Columns = ["beta"],
        };

        fit.Save(scratch[fileName]);
        var runs = Run(SchoolWithPriors, options);

        double[] baseline = fit.Draws["beta"];
        var halved = baseline.Select(beta => beta / 2);
        Assert.Equal([.. baseline, .. halved], runs["beta"]);
    }

    [Fact]
    public void Sampling_recovers_a_conjugate_posterior()
    {
        const string model = """
            parameter m = 1
            output x = m
            estimate m ~ gamma(2, 1)
            observe n ~ poisson(m)
            """;
        const string table = """
            t,n
            1,0
            2,1
            3,0
            """;

        // With this many draws, 5% of the lower quantile is over three standard errors.
        var estimate = Fit(model, table, new FitOptions { Sample = 25_000, Seed = 2 }).Estimates["m"];

        // The posterior is gamma too: the total count adds to the shape, and the number of rows to the rate.
        const double shape = 2 + 1;
        const double rate = 1 + 3;
        AssertClose(shape / rate, estimate.Value, relative: 0.05);
        AssertClose(Gamma.InvCDF(shape, rate, 0.025), estimate.Lower, relative: 0.05);
        AssertClose(Gamma.InvCDF(shape, rate, 0.975), estimate.Upper, relative: 0.05);
    }
}
