using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>Formulas for the roots of a polynomial that has degree 1 or 2 in a chosen variable.</summary>
internal static class PolynomialRoots
{
    public static RationalFunction OfLinear(RationalFunctionField field, Polynomial polynomial, int variable)
    {
        var constant = field.Factor(polynomial.Coefficient(variable, power: 0));
        var slope = field.Factor(polynomial.Coefficient(variable, power: 1));
        return -constant / slope;
    }

    /// <summary>The two roots. Where they are real, the larger comes first.</summary>
    public static Expr[] OfQuadratic(RationalFunctionField field, Polynomial polynomial, int variable)
    {
        // By Vieta's formulas, the roots are those of x^2 - sum * x + product.
        var sum = (-Coefficient(1) / Coefficient(2)).ToExpr();
        var product = (Coefficient(0) / Coefficient(2)).ToExpr();
        if (sum.IsZero)
            return [Functions.Sqrt[-product], -Functions.Sqrt[-product]];

        var difference = Functions.Sqrt[sum * sum - 4 * product];
        return [(sum + difference) / 2, (sum - difference) / 2];

        RationalFunction Coefficient(int power) => field.Factor(polynomial.Coefficient(variable, power));
    }
}
