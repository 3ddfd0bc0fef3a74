namespace EpiLang.Runtime.Inference;

/// <summary>
/// One number to estimate: an element of a parameter or of a starting value. Searches and samplers work on its
/// coordinate u, which may be any real number, so that bounds cannot be crossed and units do not matter.
/// The coordinate is the logit of the value between two bounds, the logarithm of its distance from a single bound,
/// or else the value divided by its typical size.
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

    public bool IsUnbounded => !HasLowerBound && !HasUpperBound;

    public bool HasFiniteRange => double.IsFinite(Upper - Lower);

    private bool HasLowerBound => double.IsFinite(Lower);

    private bool HasUpperBound => double.IsFinite(Upper);

    private bool HasBothBounds => HasLowerBound && HasUpperBound;

    /// <summary>The unit of an unbounded coordinate: the first guess, or else the sd of a normal prior.</summary>
    private double TypicalSize
    {
        get
        {
            if (Guess != 0)
                return Math.Abs(Guess);
            return Prior is { Family.Name: "normal" } normal ? normal.Second : 1;
        }
    }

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
        return u * TypicalSize;
    }

    /// <summary>The inverse of <see cref="ValueAt"/>. It is not finite for a value on or beyond a bound.</summary>
    public double CoordinateOf(double value)
    {
        if (IsUnbounded)
            return value / TypicalSize;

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
        return TypicalSize;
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
        return 0;
    }
}
