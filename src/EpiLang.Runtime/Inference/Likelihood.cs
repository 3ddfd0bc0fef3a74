using EpiLang.Runtime.Stochastic;
using static MathNet.Numerics.SpecialFunctions;

namespace EpiLang.Runtime.Inference;

/// <summary>A log density with its constants, and its derivatives by the distribution's two arguments. Minus infinity if impossible.</summary>
internal readonly record struct LogDensity(double Value, double ByFirst = 0, double BySecond = 0)
{
    public static readonly LogDensity Impossible = new(double.NegativeInfinity);
}

internal delegate double Draw(Xoshiro random, double first, double second);

/// <summary>A distribution of observations, an entry each.</summary>
/// <param name="Name">As in the language.</param>
/// <param name="Arguments">Their names.</param>
/// <param name="Counts">Whether observations are whole numbers.</param>
/// <param name="Density">From the observation and the arguments.</param>
/// <param name="Centre">The value that a fitted curve shows.</param>
/// <param name="Draw">A new observation.</param>
internal sealed record Likelihood(
    string Name,
    string[] Arguments,
    bool Counts,
    Func<double, double, double, LogDensity> Density,
    Func<double, double, double> Centre,
    Draw Draw
)
{
    public static readonly Likelihood[] All =
    [
        new(
            "normal",
            ["mean", "sd"],
            false,
            Normal,
            (mean, _) => mean,
            (random, mean, sd) => mean + sd * random.Normal()
        ),
        new(
            "lognormal",
            ["median", "sigma"],
            false,
            LogNormal,
            (median, _) => median,
            (random, median, sigma) => median * Math.Exp(sigma * random.Normal())
        ),
        new(
            "poisson",
            ["mean"],
            true,
            (x, mean, _) => Poisson(x, mean),
            (mean, _) => mean,
            (random, mean, _) => random.Poisson(mean)
        ),
        new(
            "negbin",
            ["mean", "size"],
            true,
            NegativeBinomial,
            (mean, _) => mean,
            (random, mean, size) => random.Poisson(mean / size * random.Gamma(size))
        ),
        new(
            "binomial",
            ["n", "p"],
            true,
            Binomial,
            (n, p) => n * p,
            (random, n, p) => random.Binomial(Math.Round(n), p)
        ),
    ];

    public static LogDensity Normal(double x, double mean, double sd)
    {
        double z = (x - mean) / sd;
        return sd > 0
            ? new(-z * z / 2 - Math.Log(sd) - Math.Log(Math.Tau) / 2, z / sd, (z * z - 1) / sd)
            : LogDensity.Impossible;
    }

    public static LogDensity LogNormal(double x, double median, double sigma)
    {
        if (!(x > 0 && median > 0))
            return LogDensity.Impossible;
        var ofLog = Normal(Math.Log(x), Math.Log(median), sigma);
        return new(ofLog.Value - Math.Log(x), ofLog.ByFirst / median, ofLog.BySecond);
    }

    private static LogDensity Poisson(double x, double mean) =>
        x == 0 && mean >= 0 ? new(-mean, -1)
        : mean > 0 ? new(x * Math.Log(mean) - mean - GammaLn(x + 1), x / mean - 1)
        : LogDensity.Impossible;

    private static LogDensity NegativeBinomial(double x, double mean, double size)
    {
        if (!(size > 0 && (mean > 0 || (mean == 0 && x == 0))))
            return LogDensity.Impossible;
        double spread = Samplers.LogOnePlus(mean / size),
            byMean = (x == 0 ? 0 : x / mean) - (x + size) / (mean + size);
        if (x == 0)
            return new(-size * spread, byMean, mean / (mean + size) - spread);
        // log Gamma(x + size) - log Gamma(size) - x log(size), which cancels badly as the size grows; Stirling's series does not.
        double growth = Samplers.LogOnePlus(x / size),
            end = x + size;
        var (rising, risingBySize) =
            size < 1e4
                ? (GammaLn(end) - GammaLn(size) - x * Math.Log(size), DiGamma(end) - DiGamma(size))
                : (
                    (end - 0.5) * growth - x - x / (12 * size * end),
                    growth + x / (2 * size * end) + x * (size + end) / (12 * size * size * end * end)
                );
        return new(
            rising - GammaLn(x + 1) + x * Math.Log(mean) - end * spread,
            byMean,
            risingBySize - spread + (mean - x) / (mean + size)
        );
    }

    private static LogDensity Binomial(double x, double n, double p)
    {
        if (!(x <= n && p >= 0 && p <= 1) || (p == 0 && x > 0) || (p == 1 && x < n))
            return LogDensity.Impossible;
        double logMiss = p == 1 ? 0 : Samplers.LogOnePlus(-p);
        return new(
            GammaLn(n + 1) - GammaLn(x + 1) - GammaLn(n - x + 1) + (x == 0 ? 0 : x * Math.Log(p)) + (n - x) * logMiss,
            DiGamma(n + 1) - DiGamma(n - x + 1) + logMiss,
            (x == 0 ? 0 : x / p) - (x == n ? 0 : (n - x) / (1 - p))
        );
    }
}
