using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Whether a rate stops taking from a compartment as that empties. In doubt it says yes: the run checks again.</summary>
internal static class Vanishing
{
    public static bool StopsWithout(Expr rate, Expr source) =>
        Array.IndexOf(rate.Factors, source) >= 0 || AtEmpty(rate, source) is var rest && IsNeverPositive(rest);

    // What is left of a reversible flow runs towards the source.
    private static bool IsNeverPositive(Expr e) =>
        e.Op == Op.Add
            ? Array.TrueForAll(e.Terms, IsNeverPositive)
            : e.IsZero
                || e.Coefficient.Sign < 0
                    != (
                        e.Op == Op.Mul
                        && e.Args.Count(factor => factor.Op == Op.Add && IsNeverPositive(factor)) % 2 == 1
                    );

    private static Expr AtEmpty(Expr rate, Expr source) =>
        new Rewriter(
            (e, self) =>
            {
                if (e == source)
                    return Expr.Zero;
                if (!e.DependsOn(Depends.State))
                    return e;
                if (e.Let is { } let)
                    return self.Rewrite(let.At(e.Args));
                var emptied = self.RewriteChildren(e);
                bool testsSource = e.Op == Op.If && self.Rewrite(e.Args[0]) != Rewriter.Inlining().Rewrite(e.Args[0]);
                bool isZero = emptied.Op switch
                {
                    Op.Pow => emptied.Base.IsZero && emptied.Exponent.Coefficient.Sign > 0,
                    Op.Mul => emptied.Number.Sign == 0,
                    Op.If => testsSource && (emptied.Args[1].IsZero || emptied.Args[2].IsZero),
                    Op.Call when emptied.Function == Functions.Min => Array.Exists(emptied.Args, IsNeverPositive),
                    Op.Call when emptied.Function == Functions.Max => Array.TrueForAll(emptied.Args, IsNeverPositive),
                    Op.Call when emptied.Function.TakesPoints => emptied.Args[0].IsZero && emptied.Args[2].IsZero,
                    _ => false,
                };
                return isZero ? Expr.Zero : emptied;
            }
        ).Rewrite(rate);
}
