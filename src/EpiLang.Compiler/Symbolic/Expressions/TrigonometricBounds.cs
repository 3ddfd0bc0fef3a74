using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The least and greatest values of sin, cos and tan over an interval of their argument.</summary>
internal static class TrigonometricBounds
{
    private static Expr Pi => Symbol.Pi.Value;

    public static ExprInterval OfSin(ExprInterval x) => OfSinusoid(Sin, maximumAt: Pi / 2, x);

    public static ExprInterval OfCos(ExprInterval x) => OfSinusoid(Cos, maximumAt: 0, x);

    public static ExprInterval OfTan(ExprInterval x)
    {
        var hasPole = ContainsPeriodicPoint(x, point: Pi / 2, period: Pi);
        var infinity = Pow(0, -1);
        return new ExprInterval(If(hasPole, -infinity, Tan[x.Low]), If(hasPole, infinity, Tan[x.High]));
    }

    private static ExprInterval OfSinusoid(Function function, Expr maximumAt, ExprInterval x)
    {
        var hasMinimum = ContainsPeriodicPoint(x, point: maximumAt + Pi, period: 2 * Pi);
        var hasMaximum = ContainsPeriodicPoint(x, point: maximumAt, period: 2 * Pi);
        Expr[] endValues = [function[x.Low], function[x.High]];
        return new ExprInterval(If(hasMinimum, -1, Min[endValues]), If(hasMaximum, 1, Max[endValues]));
    }

    /// <summary>The condition that the interval contains point + k * period for some whole k.</summary>
    private static Expr ContainsPeriodicPoint(ExprInterval x, Expr point, Expr period)
    {
        var periodsToLow = Floor[(x.Low - point) / period];
        var periodsToHigh = Floor[(x.High - point) / period];
        return Compare(Op.Less, periodsToLow, periodsToHigh);
    }
}
