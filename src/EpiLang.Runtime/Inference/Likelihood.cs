using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference;

/// <summary>A distribution of observations, which an 'observe' statement can name.</summary>
/// <remarks>
/// To add one, write its log density in <see cref="LogDensities"/> and give it an entry in <see cref="All"/>. The
/// binder, the fit and the predictive band all work from that entry. A distribution has one argument or two; one that
/// has a single argument is given it twice, and ignores the second. List it in docs/fitting.md too.
/// </remarks>
/// <param name="Name">Its name in the language.</param>
/// <param name="ArgumentNames">The names of its arguments.</param>
/// <param name="IsForCounts">Whether observations must be whole numbers, from 0 up.</param>
/// <param name="Density">Gives the log density, from the observation and the two arguments.</param>
/// <param name="Centre">Gives the value that a fitted curve shows, from the two arguments.</param>
/// <param name="Draw">Gives a random observation.</param>
internal sealed record Likelihood(
    string Name,
    string[] ArgumentNames,
    bool IsForCounts,
    Func<double, double, double, LogDensity> Density,
    Func<double, double, double> Centre,
    ObservationSampler Draw
)
{
    public static readonly Likelihood[] All =
    [
        new(
            Name: "normal",
            ArgumentNames: ["mean", "sd"],
            IsForCounts: false,
            Density: LogDensities.Normal,
            Centre: (mean, _) => mean,
            Draw: (random, mean, sd) => mean + sd * random.Normal()
        ),
        new(
            Name: "lognormal",
            ArgumentNames: ["median", "sigma"],
            IsForCounts: false,
            Density: LogDensities.LogNormal,
            Centre: (median, _) => median,
            Draw: (random, median, sigma) => median * Math.Exp(sigma * random.Normal())
        ),
        new(
            Name: "poisson",
            ArgumentNames: ["mean"],
            IsForCounts: true,
            Density: (x, mean, _) => LogDensities.Poisson(x, mean),
            Centre: (mean, _) => mean,
            Draw: (random, mean, _) => random.Poisson(mean)
        ),
        new(
            Name: "negbin",
            ArgumentNames: ["mean", "size"],
            IsForCounts: true,
            Density: LogDensities.NegativeBinomial,
            Centre: (mean, _) => mean,
            Draw: (random, mean, size) => random.Poisson(mean / size * random.Gamma(size))
        ),
        new(
            Name: "binomial",
            ArgumentNames: ["n", "p"],
            IsForCounts: true,
            Density: LogDensities.Binomial,
            Centre: (n, p) => n * p,
            Draw: (random, n, p) => random.Binomial(Math.Round(n), p)
        ),
    ];

    /// <summary>Whether anything can be observed under these arguments. The centre serves as the test.</summary>
    public bool AcceptsArguments(double first, double second)
    {
        double centre = Centre(first, second);
        double typicalObservation = IsForCounts ? Math.Floor(centre) : centre;
        return double.IsFinite(Density(typicalObservation, first, second).Value);
    }
}

internal delegate double ObservationSampler(Xoshiro random, double first, double second);
