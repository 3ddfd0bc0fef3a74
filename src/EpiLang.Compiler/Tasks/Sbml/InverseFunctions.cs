using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Formulas for roots, logarithms and inverse hyperbolic functions that do not lose accuracy.</summary>
internal static class InverseFunctions
{
    // Up to here four terms of a Taylor series are exact to rounding. Past it, a logarithm near 1 keeps 14 digits.
    private static readonly Expr MaxSeriesArgument = Rational.Parse("0.01");

    /// <param name="x">The radicand.</param>
    /// <param name="degree">The degree of the root.</param>
    /// <param name="isExactAtPowers">Whether a whole result must be exact, at the price of a longer formula.</param>
    public static Expr Root(Expr x, Expr degree, bool isExactAtPowers)
    {
        if (degree == (Expr)2)
            return Sqrt[x];

        // A negative number has a real root of odd degree, but no fractional power.
        bool isOdd = degree is { IsNumber: true, Number: { IsInteger: true, Numerator.IsEven: false } };
        return isOdd ? If(Compare(Op.Less, x, 0), -PositiveRoot(-x), PositiveRoot(x)) : PositiveRoot(x);

        Expr PositiveRoot(Expr radicand) => isExactAtPowers ? ExactRoot(radicand, degree) : Pow(radicand, 1 / degree);
    }

    /// <param name="x">The argument.</param>
    /// <param name="logBase">The base of the logarithm.</param>
    /// <param name="isExactAtPowers">Whether a whole result must be exact, at the price of a longer formula.</param>
    public static Expr Logarithm(Expr x, Expr logBase, bool isExactAtPowers)
    {
        if (logBase == (Expr)10)
            return Log10[x];

        var quotient = Log[x] / Log[logBase];
        if (!isExactAtPowers)
            return quotient;

        // This identity holds for any whole number, and its second term is exactly 0 at that power of the base.
        var whole = Round[quotient];
        var corrected = whole + (Log[x] - Log[Pow(logBase, whole)]) / Log[logBase];
        return If(Compare(Op.Greater, x, 0), corrected, quotient);
    }

    // For a negative x the sum x + sqrt(x^2 + 1) cancels, so the function's odd symmetry is used there.
    public static Expr Arcsinh(Expr x)
    {
        var series = x - Pow(x, 3) / 6 + 3 * Pow(x, 5) / 40 - 15 * Pow(x, 7) / 336;
        var hypotenuse = Sqrt[x * x + 1];
        return NearZero(x, series, below: -Log[hypotenuse - x], above: Log[x + hypotenuse]);
    }

    // Near 1, the two roots keep x^2 - 1 from cancelling. They also leave no value outside the domain.
    public static Expr Arccosh(Expr x) => ArccoshOr(x, nearOne: Arcsinh(Sqrt[x - 1] * Sqrt[x + 1]));

    public static Expr Arcsech(Expr x) => ArccoshOr(1 / x, nearOne: Arcsinh(Sqrt[(1 - x) / x] * Sqrt[(1 + x) / x]));

    public static Expr Arctanh(Expr x) => HalfLogOfRatio(x, (1 + x) / (1 - x));

    public static Expr Arccoth(Expr x) => HalfLogOfRatio(1 / x, (x + 1) / (x - 1));

    // This identity holds for any whole number, and its second factor is exactly 1 at that number's power.
    private static Expr ExactRoot(Expr x, Expr degree)
    {
        var root = Pow(x, 1 / degree);
        var whole = Round[root];
        var corrected = whole * Exp[(Log[x] - Log[Pow(whole, degree)]) / degree];
        return If(Compare(Op.Greater, root, 1), corrected, root);
    }

    /// <summary>The inverse hyperbolic cosine of x, by its usual formula wherever that is accurate.</summary>
    private static Expr ArccoshOr(Expr x, Expr nearOne) =>
        If(Compare(Op.Greater, x, 1 + MaxSeriesArgument), Log[x + Sqrt[x * x - 1]], nearOne);

    /// <summary>The inverse hyperbolic tangent of x, given (1 + x)/(1 - x) in its most accurate form.</summary>
    private static Expr HalfLogOfRatio(Expr x, Expr ratio)
    {
        var series = x + Pow(x, 3) / 3 + Pow(x, 5) / 5 + Pow(x, 7) / 7;
        var closedForm = Log[ratio] / 2;
        return NearZero(x, series, below: closedForm, above: closedForm);
    }

    private static Expr NearZero(Expr x, Expr series, Expr below, Expr above)
    {
        var unlessBelow = If(Compare(Op.Greater, x, MaxSeriesArgument), above, series);
        return If(Compare(Op.Less, x, -MaxSeriesArgument), below, unlessBelow);
    }
}
