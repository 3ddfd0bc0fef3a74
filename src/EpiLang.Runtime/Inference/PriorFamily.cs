using static MathNet.Numerics.SpecialFunctions;

namespace EpiLang.Runtime.Inference;

/// <summary>A kind of prior, an entry each.</summary>
/// <param name="Name">As in the language.</param>
/// <param name="Arguments">Their names.</param>
/// <param name="Support">From the arguments: where it is positive, or null if they are not valid.</param>
/// <param name="Density">From the value and the arguments: the log density and its slope.</param>
internal sealed record PriorFamily(
    string Name,
    string[] Arguments,
    Func<double, double, (double Lower, double Upper)?> Support,
    Func<double, double, double, (double Value, double Slope)> Density
)
{
    private const double Infinity = double.PositiveInfinity;

    public static readonly PriorFamily[] All =
    [
        new("uniform", ["lower", "upper"], (a, b) => a < b ? (a, b) : null, (_, a, b) => (-Math.Log(b - a), 0)),
        new(
            "normal",
            ["mean", "sd"],
            (_, sd) => sd > 0 ? (-Infinity, Infinity) : null,
            (x, mean, sd) => Likelihood.Normal(x, mean, sd) is var d ? (d.Value, -d.ByFirst) : default
        ),
        new("lognormal", ["median", "sigma"], Positive, (x, median, sigma) =>
            Likelihood.LogNormal(x, median, sigma) is var d ? (d.Value, -(d.ByFirst * median + 1) / x) : default
        ),
        new(
            "exponential",
            ["rate"],
            (rate, _) => Positive(rate, 1),
            (x, rate, _) => (Math.Log(rate) - rate * x, -rate)
        ),
        new("gamma", ["shape", "rate"], Positive, (x, shape, rate) =>
            (shape * Math.Log(rate) - GammaLn(shape) + (shape - 1) * Math.Log(x) - rate * x, (shape - 1) / x - rate)
        ),
        new(
            "beta",
            ["a", "b"],
            (a, b) => a > 0 && b > 0 ? (0, 1) : null,
            (x, a, b) =>
                ((a - 1) * Math.Log(x) + (b - 1) * Math.Log(1 - x) - BetaLn(a, b), (a - 1) / x - (b - 1) / (1 - x))
        ),
    ];

    private static (double, double)? Positive(double first, double second) =>
        first > 0 && second > 0 ? (0, Infinity) : null;
}

internal sealed record Prior(PriorFamily Family, double First, double Second);
