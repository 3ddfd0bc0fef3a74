using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Inference;

/// <summary>
/// A value to estimate. Searches work on a free coordinate: its logit between two bounds, its logarithm from one,
/// or else the value over its first guess. So bounds cannot be crossed, and sizes do not matter.
/// </summary>
internal sealed record FreeParameter(
    string Name,
    double Guess,
    double Lower,
    double Upper,
    Prior? Prior,
    int[] Positions
)
{
    /// <summary>A coordinate this far out is at its bound for every purpose.</summary>
    public const double Edge = 30;

    public bool IsFree => double.IsInfinity(Lower) && double.IsInfinity(Upper);

    private bool IsBoxed => double.IsFinite(Lower) && double.IsFinite(Upper);

    private double Scale =>
        Guess != 0 ? Math.Abs(Guess)
        : Prior is { Family.Name: "normal" } normal ? normal.Second
        : 1;

    public double ValueAt(double u) =>
        IsBoxed
            ? u < 0
                ? Lower + (Upper - Lower) / (1 + Math.Exp(-u))
                : Upper - (Upper - Lower) / (1 + Math.Exp(u))
            : double.IsFinite(Lower)
                ? Lower + Math.Exp(u)
                : double.IsFinite(Upper)
                    ? Upper - Math.Exp(-u)
                    : u * Scale;

    public double Coordinate(double value) =>
        IsFree
            ? value / Scale
            : (double.IsFinite(Lower) ? Math.Log(value - Lower) : 0)
                - (double.IsFinite(Upper) ? Math.Log(Upper - value) : 0);

    /// <summary>The derivative of the value by the coordinate, and the derivative of that one's logarithm.</summary>
    public (double Slope, double LogSlopeSlope) Stretch(double u) =>
        IsBoxed ? ((Upper - Lower) / (2 + 2 * Math.Cosh(u)), -Math.Tanh(u / 2))
        : double.IsFinite(Lower) ? (Math.Exp(u), 1)
        : double.IsFinite(Upper) ? (Math.Exp(-u), -1)
        : (Scale, 0);
}

/// <summary>One number of the data.</summary>
internal readonly record struct DataPoint(double Time, double Value, int Line);

/// <summary>One observed quantity in one stratum.</summary>
/// <param name="Name">As a column.</param>
/// <param name="Likelihood">Its distribution.</param>
/// <param name="Column">The model's column of the distribution's first argument.</param>
/// <param name="Stride">From there to the second argument, and on to their derivatives by each unknown in turn.</param>
/// <param name="Data">In order of time.</param>
internal sealed record ObservedSeries(
    string Name,
    Likelihood Likelihood,
    int Column,
    int Stride,
    IReadOnlyList<DataPoint> Data
);

/// <summary>A model, its unknowns and its data. Without tangents, the model's columns hold no derivatives.</summary>
internal sealed record FitProblem(
    CompiledModel Model,
    RunSettings Settings,
    RunSetup Setup,
    IReadOnlyList<FreeParameter> Parameters,
    IReadOnlyList<ObservedSeries> Observed,
    bool HasTangents,
    string DataPath
)
{
    public int Size => Parameters.Count;

    public double[] ValuesAt(double[] point) => [.. point.Select((u, k) => Parameters[k].ValueAt(u))];

    public Place PlaceOf(DataPoint datum) => new(DataPath, datum.Line);
}
