using EpiLang.Runtime.Stochastic;
using static MathNet.Numerics.SpecialFunctions;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// The log densities of the distributions in <see cref="Likelihood.All"/>, at an observation x. They keep their
/// normalising constants, so that log-likelihoods can be compared between distributions.
/// </summary>
internal static class LogDensities
{
    /// <summary>From this size on, differences of log-gamma values lose too many digits to cancellation.</summary>
    private const double MinSizeForStirling = 1e4;

    public static LogDensity Normal(double x, double mean, double sd)
    {
        if (!(sd > 0))
            return LogDensity.Impossible;

        double z = (x - mean) / sd;
        return new LogDensity(
            Value: -z * z / 2 - Math.Log(sd) - Math.Log(Math.Tau) / 2,
            ByFirst: z / sd,
            BySecond: (z * z - 1) / sd
        );
    }

    public static LogDensity LogNormal(double x, double median, double sigma)
    {
        if (!(x > 0 && median > 0))
            return LogDensity.Impossible;

        var ofLogarithm = Normal(Math.Log(x), Math.Log(median), sigma);
        return new LogDensity(
            Value: ofLogarithm.Value - Math.Log(x),
            ByFirst: ofLogarithm.ByFirst / median,
            BySecond: ofLogarithm.BySecond
        );
    }

    public static LogDensity Poisson(double x, double mean)
    {
        if (x == 0 && mean >= 0)
            return new LogDensity(Value: -mean, ByFirst: -1);
        if (!(mean > 0))
            return LogDensity.Impossible;

        return new LogDensity(Value: x * Math.Log(mean) - mean - GammaLn(x + 1), ByFirst: x / mean - 1);
    }

    /// <summary>The variance is mean + mean^2 / size.</summary>
    public static LogDensity NegativeBinomial(double x, double mean, double size)
    {
        bool canMeanGiveCount = mean > 0 || (mean == 0 && x == 0);
        if (!(size > 0 && canMeanGiveCount))
            return LogDensity.Impossible;

        double logDispersion = AccurateMath.LogOnePlus(mean / size);
        double byMean = CountOver(x, mean) - (x + size) / (mean + size);
        if (x == 0)
        {
            double bySize = mean / (mean + size) - logDispersion;
            return new LogDensity(Value: -size * logDispersion, ByFirst: byMean, BySecond: bySize);
        }

        double logGammaRatio = LogGammaRatio(x, size);
        return new LogDensity(
            Value: logGammaRatio - GammaLn(x + 1) + x * Math.Log(mean) - (x + size) * logDispersion,
            ByFirst: byMean,
            BySecond: DiGammaDifference(x, size) - logDispersion + (mean - x) / (mean + size)
        );
    }

    /// <summary>The number of trials n need not be whole, since a deterministic model gives it.</summary>
    public static LogDensity Binomial(double x, double n, double p)
    {
        bool isInRange = x <= n && p >= 0 && p <= 1;
        bool contradictsCertainty = (p == 0 && x > 0) || (p == 1 && x < n);
        if (!isInRange || contradictsCertainty)
            return LogDensity.Impossible;

        // A probability of 0 has a count of 0 beside it here, and 0 log 0 is taken as 0.
        double logOfSuccesses = x == 0 ? 0 : x * Math.Log(p);
        double logOfOneFailure = p == 1 ? 0 : AccurateMath.LogOnePlus(-p);
        double logCoefficient = GammaLn(n + 1) - GammaLn(x + 1) - GammaLn(n - x + 1);
        return new LogDensity(
            Value: logCoefficient + logOfSuccesses + (n - x) * logOfOneFailure,
            ByFirst: DiGamma(n + 1) - DiGamma(n - x + 1) + logOfOneFailure,
            BySecond: CountOver(x, p) - CountOver(n - x, 1 - p)
        );
    }

    /// <summary>A quotient in which 0 / 0 is 0.</summary>
    private static double CountOver(double count, double divisor) => count == 0 ? 0 : count / divisor;

    /// <summary>log Gamma(x + size) - log Gamma(size) - x log(size), by Stirling's series for a large size.</summary>
    private static double LogGammaRatio(double x, double size)
    {
        double sum = x + size;
        if (size < MinSizeForStirling)
            return GammaLn(sum) - GammaLn(size) - x * Math.Log(size);
        return (sum - 0.5) * AccurateMath.LogOnePlus(x / size) - x - x / (12 * size * sum);
    }

    /// <summary>digamma(x + size) - digamma(size), by Stirling's series for a large size.</summary>
    private static double DiGammaDifference(double x, double size)
    {
        double sum = x + size;
        if (size < MinSizeForStirling)
            return DiGamma(sum) - DiGamma(size);

        double firstCorrection = x / (2 * size * sum);
        double secondCorrection = x * (size + sum) / (12 * size * size * sum * sum);
        return AccurateMath.LogOnePlus(x / size) + firstCorrection + secondCorrection;
    }
}

/// <summary>A log density, and its derivatives by the distribution's arguments, of which there may be three.</summary>
internal readonly record struct LogDensity(double Value, double ByFirst = 0, double BySecond = 0, double ByThird = 0)
{
    public static readonly LogDensity Impossible = new(double.NegativeInfinity);

    public double ByArgument(int argument) =>
        argument switch
        {
            0 => ByFirst,
            1 => BySecond,
            2 => ByThird,
            _ => throw new ArgumentOutOfRangeException(nameof(argument)),
        };
}
