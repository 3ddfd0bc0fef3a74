using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>A distribution of observations, which an 'observe' statement can name.</summary>
/// <remarks>
/// To add one, write its log density in <see cref="LogDensities"/> and give it an entry in <see cref="All"/>. The
/// binder, the fit and the predictive band all work from that entry. Its functions are given the arguments in the
/// order of their names. List it in docs/fitting.md too.
/// </remarks>
/// <param name="Name">Its name in the language.</param>
/// <param name="ArgumentNames">The names of its arguments.</param>
/// <param name="IsForCounts">Whether observations must be whole numbers, from 0 up.</param>
/// <param name="Density">Gives the log density, from the observation and the arguments.</param>
/// <param name="Centre">Gives the value that a fitted curve shows, from the arguments.</param>
/// <param name="Draw">Gives a random observation.</param>
/// <param name="CentredOn">Gives the arguments with the centre moved to a value, and the rest as they are.</param>
/// <param name="StandardErrors">
/// Gives roughly how well one observation measures each argument. They only steer a search, so need not be exact.
/// </param>
/// <param name="WayToWiden">How a model can allow more noise than this, as a phrase to follow "with".</param>
internal sealed record Likelihood(
    string Name,
    string[] ArgumentNames,
    bool IsForCounts,
    Func<double, double[], LogDensity> Density,
    Func<double[], double> Centre,
    Func<Xoshiro, double[], double> Draw,
    Func<double, double[], double[]> CentredOn,
    Func<double[], double[]> StandardErrors,
    string WayToWiden
)
{
    public static readonly Likelihood[] All =
    [
        new(
            Name: "normal",
            ArgumentNames: ["mean", "sd"],
            IsForCounts: false,
            Density: (x, args) => LogDensities.Normal(x, mean: args[0], sd: args[1]),
            Centre: args => args[0],
            Draw: (random, args) => DrawNormal(random, mean: args[0], sd: args[1]),
            CentredOn: (centre, args) => [centre, args[1]],
            StandardErrors: args => [args[1], args[1] / Math.Sqrt(2)],
            WayToWiden: "a larger sd"
        ),
        new(
            Name: "lognormal",
            ArgumentNames: ["median", "sigma"],
            IsForCounts: false,
            Density: (x, args) => LogDensities.LogNormal(x, median: args[0], sigma: args[1]),
            Centre: args => args[0],
            Draw: (random, args) => DrawLogNormal(random, median: args[0], sigma: args[1]),
            CentredOn: (centre, args) => [centre, args[1]],
            StandardErrors: args => [args[0] * args[1], args[1] / Math.Sqrt(2)],
            WayToWiden: "a larger sigma"
        ),
        new(
            Name: "poisson",
            ArgumentNames: ["mean"],
            IsForCounts: true,
            Density: (x, args) => LogDensities.Poisson(x, mean: args[0]),
            Centre: args => args[0],
            Draw: (random, args) => random.Poisson(args[0]),
            CentredOn: (centre, _) => [centre],
            StandardErrors: args => [Math.Sqrt(args[0])],
            WayToWiden: "negbin in place of poisson"
        ),
        new(
            Name: "negbin",
            ArgumentNames: ["mean", "size"],
            IsForCounts: true,
            Density: (x, args) => LogDensities.NegativeBinomial(x, mean: args[0], size: args[1]),
            Centre: args => args[0],
            Draw: (random, args) => DrawNegativeBinomial(random, mean: args[0], size: args[1]),
            CentredOn: (centre, args) => [centre, args[1]],
            StandardErrors: args => NegativeBinomialErrors(mean: args[0], size: args[1]),
            WayToWiden: "a smaller size"
        ),
        new(
            Name: "binomial",
            ArgumentNames: ["n", "p"],
            IsForCounts: true,
            Density: (x, args) => LogDensities.Binomial(x, n: args[0], p: args[1]),
            Centre: args => args[0] * args[1],
            Draw: (random, args) => random.Binomial(Math.Round(args[0]), args[1]),
            CentredOn: (centre, args) => [args[0], centre < args[0] ? centre / args[0] : 1],
            StandardErrors: args => BinomialErrors(n: args[0], p: args[1]),
            WayToWiden: "negbin in place of binomial"
        ),
    ];

    /// <summary>Whether anything can be observed under these arguments. The centre serves as the test.</summary>
    public bool AcceptsArguments(double[] arguments)
    {
        double centre = Centre(arguments);
        double typicalObservation = IsForCounts ? Math.Floor(centre) : centre;
        return double.IsFinite(Density(typicalObservation, arguments).Value);
    }

    /// <summary>Twice what the log density of an observation would gain if the centre were the observation.</summary>
    public double Deviance(double x, double[] arguments) =>
        2 * (Density(x, CentredOn(x, arguments)).Value - Density(x, arguments).Value);

    /// <summary>The size is measured through the variance, as if the counts were normal.</summary>
    private static double[] NegativeBinomialErrors(double mean, double size) =>
        [Math.Sqrt(mean + mean * mean / size), Math.Sqrt(2) * size * (1 + size / mean)];

    private static double[] BinomialErrors(double n, double p)
    {
        double sd = Math.Sqrt(n * p * (1 - p));
        return [sd / p, sd / n];
    }

    private static double DrawNormal(Xoshiro random, double mean, double sd) => mean + sd * random.Normal();

    private static double DrawLogNormal(Xoshiro random, double median, double sigma) =>
        median * Math.Exp(sigma * random.Normal());

    /// <summary>A negative binomial count is a Poisson count whose mean has a gamma distribution.</summary>
    private static double DrawNegativeBinomial(Xoshiro random, double mean, double size) =>
        random.Poisson(mean / size * random.Gamma(size));
}
