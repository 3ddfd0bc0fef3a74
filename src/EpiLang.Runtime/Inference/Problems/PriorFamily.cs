using static MathNet.Numerics.SpecialFunctions;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>A kind of prior, which an 'estimate' statement can name.</summary>
/// <remarks>
/// To add one, write its log density below and give it an entry in <see cref="All"/>. The binder and the fit both work
/// from that entry. A family has one argument or two; one that has a single argument is given it twice, and ignores
/// the second. List it in docs/fitting.md too.
/// </remarks>
/// <param name="Name">Its name in the language.</param>
/// <param name="ArgumentNames">The names of its arguments.</param>
/// <param name="Support">Gives where the density is positive, or null if the two arguments are not valid.</param>
/// <param name="Density">Gives the log density and its slope, from a value and the two arguments.</param>
internal sealed record PriorFamily(
    string Name,
    string[] ArgumentNames,
    Func<double, double, PriorSupport?> Support,
    Func<double, double, double, LogPrior> Density
)
{
    public static readonly PriorFamily[] All =
    [
        new(
            Name: "uniform",
            ArgumentNames: ["lower", "upper"],
            Support: (lower, upper) => lower < upper ? new PriorSupport(lower, upper) : null,
            Density: (_, lower, upper) => Uniform(lower, upper)
        ),
        new(
            Name: "normal",
            ArgumentNames: ["mean", "sd"],
            Support: (_, sd) => sd > 0 ? PriorSupport.AllNumbers : null,
            Density: Normal
        ),
        new(
            Name: "lognormal",
            ArgumentNames: ["median", "sigma"],
            Support: (median, sigma) => median > 0 && sigma > 0 ? PriorSupport.PositiveNumbers : null,
            Density: LogNormal
        ),
        new(
            Name: "exponential",
            ArgumentNames: ["rate"],
            Support: (rate, _) => rate > 0 ? PriorSupport.PositiveNumbers : null,
            Density: (x, rate, _) => Exponential(x, rate)
        ),
        new(
            Name: "gamma",
            ArgumentNames: ["shape", "rate"],
            Support: (shape, rate) => shape > 0 && rate > 0 ? PriorSupport.PositiveNumbers : null,
            Density: Gamma
        ),
        new(
            Name: "beta",
            ArgumentNames: ["a", "b"],
            Support: (a, b) => a > 0 && b > 0 ? PriorSupport.UnitInterval : null,
            Density: Beta
        ),
    ];

    private static LogPrior Uniform(double lower, double upper) => new(Value: -Math.Log(upper - lower), Slope: 0);

    private static LogPrior Normal(double x, double mean, double sd)
    {
        // The density depends on x - mean, so its slope by x is the opposite of its slope by the mean.
        var density = LogDensities.Normal(x, mean, sd);
        return new LogPrior(density.Value, Slope: -density.ByFirst);
    }

    private static LogPrior LogNormal(double x, double median, double sigma)
    {
        var density = LogDensities.LogNormal(x, median, sigma);
        double slopeByLogMedian = density.ByFirst * median;
        return new LogPrior(density.Value, Slope: -(slopeByLogMedian + 1) / x);
    }

    private static LogPrior Exponential(double x, double rate) => new(Value: Math.Log(rate) - rate * x, Slope: -rate);

    private static LogPrior Gamma(double x, double shape, double rate) =>
        new(
            Value: shape * Math.Log(rate) - GammaLn(shape) + (shape - 1) * Math.Log(x) - rate * x,
            Slope: (shape - 1) / x - rate
        );

    private static LogPrior Beta(double x, double a, double b) =>
        new(
            Value: (a - 1) * Math.Log(x) + (b - 1) * Math.Log(1 - x) - BetaLn(a, b),
            Slope: (a - 1) / x - (b - 1) / (1 - x)
        );
}

/// <summary>A family of priors with its two arguments, such as normal(2, 1).</summary>
internal sealed record Prior(PriorFamily Family, double First, double Second)
{
    public LogPrior LogDensityAt(double value) => Family.Density(value, First, Second);
}

/// <summary>The log density of a prior at a value, and its derivative by that value.</summary>
internal readonly record struct LogPrior(double Value, double Slope)
{
    /// <summary>What a parameter without a prior adds to the log posterior.</summary>
    public static LogPrior Flat => new(Value: 0, Slope: 0);
}

/// <summary>The interval on which a prior's density is positive.</summary>
internal sealed record PriorSupport(double Lower, double Upper)
{
    public static readonly PriorSupport AllNumbers = new(double.NegativeInfinity, double.PositiveInfinity);
    public static readonly PriorSupport PositiveNumbers = new(0, double.PositiveInfinity);
    public static readonly PriorSupport UnitInterval = new(0, 1);
}
