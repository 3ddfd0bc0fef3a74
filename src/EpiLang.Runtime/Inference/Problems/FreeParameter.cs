namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// One number to estimate: an element of a parameter or of a starting value. Searches and samplers work on its
/// coordinate u, which may be any real number, so that bounds cannot be crossed and units do not matter.
/// The coordinate is the logit of the value between two bounds, the logarithm of its distance from a single bound,
/// or else the value divided by its unit.
/// </summary>
/// <param name="Name">Its name, as --set takes it.</param>
/// <param name="Guess">The value that the model and the options give it.</param>
/// <param name="Lower">Its lower bound, which may be infinite.</param>
/// <param name="Upper">Its upper bound, which may be infinite.</param>
/// <param name="Prior">Its prior, if it has one.</param>
/// <param name="OverridePositions">Where a run takes its value from.</param>
internal sealed record FreeParameter(
    string Name,
    double Guess,
    double Lower,
    double Upper,
    Prior? Prior,
    int[] OverridePositions
)
{
    /// <summary>A coordinate this far from 0 puts the value at its bound for every purpose: e^-30 is 1e-13.</summary>
    public const double CoordinateAtBound = 30;

    /// <summary>The change in a logarithmic coordinate that multiplies the value by 10.</summary>
    public const double Decade = 2.302585092994046;

    /// <summary>A signed logarithm turns linear, to pass through 0, at this share of an ordinary size.</summary>
    private const double SmallestShare = 1e-10;

    /// <summary>The unit of an unbounded coordinate: at first the guess, or else the sd of a normal prior.</summary>
    public double Unit { get; init; } = Guess != 0 ? Math.Abs(Guess) : UnitOf(Prior);

    /// <summary>The date of t = 0 if the estimate is declared as a date, and otherwise null.</summary>
    public DateOnly? Origin { get; init; }

    public bool IsUnbounded => !HasLowerBound && !HasUpperBound;

    public bool HasFiniteRange => double.IsFinite(Upper - Lower);

    /// <summary>Whether an unbounded coordinate is the inverse hyperbolic sine of the value in its unit.</summary>
    private bool IsSignedLogarithm { get; init; }

    private bool HasLowerBound => double.IsFinite(Lower);

    private bool HasUpperBound => double.IsFinite(Upper);

    private bool HasBothBounds => HasLowerBound && HasUpperBound;

    /// <summary>The same parameter with a coordinate that is logarithmic even if there are no bounds.</summary>
    public FreeParameter OnLogarithmicScale() =>
        IsUnbounded ? this with { IsSignedLogarithm = true, Unit = SmallestShare * Math.Min(1, Unit) } : this;

    public double ValueAt(double u)
    {
        if (HasBothBounds)
        {
            // Measuring from the nearer bound keeps the digits of a value that is close to it.
            double width = Upper - Lower;
            return u < 0 ? Lower + width / (1 + Math.Exp(-u)) : Upper - width / (1 + Math.Exp(u));
        }
        if (HasLowerBound)
            return Lower + Math.Exp(u);
        if (HasUpperBound)
            return Upper - Math.Exp(-u);
        return (IsSignedLogarithm ? Math.Sinh(u) : u) * Unit;
    }

    /// <summary>The inverse of <see cref="ValueAt"/>. It is not finite for a value on or beyond a bound.</summary>
    public double CoordinateOf(double value)
    {
        if (IsUnbounded)
            return IsSignedLogarithm ? Math.Asinh(value / Unit) : value / Unit;

        double logAboveLower = HasLowerBound ? Math.Log(value - Lower) : 0;
        double logBelowUpper = HasUpperBound ? Math.Log(Upper - value) : 0;
        return logAboveLower - logBelowUpper;
    }

    /// <summary>The derivative of the value by the coordinate.</summary>
    public double Jacobian(double u)
    {
        if (HasBothBounds)
            return (Upper - Lower) / (2 + 2 * Math.Cosh(u));
        if (HasLowerBound)
            return Math.Exp(u);
        if (HasUpperBound)
            return Math.Exp(-u);
        return IsSignedLogarithm ? Math.Cosh(u) * Unit : Unit;
    }

    /// <summary>The derivative of the logarithm of <see cref="Jacobian"/> by the coordinate.</summary>
    public double LogJacobianSlope(double u)
    {
        if (HasBothBounds)
            return -Math.Tanh(u / 2);
        if (HasLowerBound)
            return 1;
        if (HasUpperBound)
            return -1;
        return IsSignedLogarithm ? Math.Tanh(u) : 0;
    }

    public LogPrior LogPriorAt(double u) => Prior is { } prior ? prior.LogDensityAt(ValueAt(u)) : LogPrior.Flat;

    private static double UnitOf(Prior? prior) => prior is { Family.Name: "normal" } ? prior.Second : 1;
}
