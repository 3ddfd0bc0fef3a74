using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Decides whether a rate stops taking from a compartment once that is empty. In doubt it says yes, because the
/// run checks again.
/// </summary>
internal static class EmptySourceChecker
{
    public static bool StopsWhenEmpty(Expr rate, Expr source)
    {
        bool isProportionalToSource = Array.IndexOf(rate.Factors, source) >= 0;
        if (isProportionalToSource)
            return true;

        // A negative remainder is harmless: it is a reversible flow running back into the source.
        var rewriter = new Rewriter((part, self) => WithEmptySource(part, source, self));
        return IsNeverPositive(rewriter.Rewrite(rate));
    }

    private static Expr WithEmptySource(Expr part, Expr source, Rewriter rewriter)
    {
        if (part == source)
            return Expr.Zero;
        if (!part.DependsOn(Depends.State))
            return part;
        if (part.Let is { } let)
            return rewriter.Rewrite(let.At(part.Args));

        var emptied = rewriter.RewriteChildren(part);
        bool isTestOfSource = part.Op == Op.If && ReadsSource(part.Args[0], rewriter);
        return CountsAsZero(emptied, isTestOfSource) ? Expr.Zero : emptied;
    }

    /// <summary>A condition reads the source if emptying the source does more to it than inlining its lets.</summary>
    private static bool ReadsSource(Expr condition, Rewriter emptying) =>
        emptying.Rewrite(condition) != Rewriter.CreateLetInliner().Rewrite(condition);

    /// <summary>
    /// Recognises the forms that take nothing in a sensible model, but which algebra does not fold to 0.
    /// </summary>
    private static bool CountsAsZero(Expr emptied, bool isTestOfSource) =>
        emptied.Op switch
        {
            // S^p
            Op.Pow => emptied.Base.IsZero && emptied.Exponent.Coefficient.Sign > 0,

            // S / S, which is kept as 0 / 0
            Op.Mul => emptied.Number.Sign == 0,

            // if S > threshold then rate else 0
            Op.If => isTestOfSource && (emptied.Args[1].IsZero || emptied.Args[2].IsZero),

            // min(capacity, S) and max(0, S - reserve)
            Op.Call when emptied.Function == Functions.Min => Array.Exists(emptied.Args, IsNeverPositive),
            Op.Call when emptied.Function == Functions.Max => Array.TrueForAll(emptied.Args, IsNeverPositive),

            // ramp(S, key: 0, ...), whose first value is 0
            Op.Call when emptied.Function.TakesPoints => emptied.Args[0].IsZero && emptied.Args[2].IsZero,
            _ => false,
        };

    /// <summary>Judges by the written signs alone, taking every parameter and state to be positive.</summary>
    private static bool IsNeverPositive(Expr expression)
    {
        if (expression.IsZero)
            return true;
        if (expression.Op == Op.Add)
            return Array.TrueForAll(expression.Terms, IsNeverPositive);

        int negativeFactors = expression.Coefficient.Sign < 0 ? 1 : 0;
        if (expression.Op == Op.Mul)
            negativeFactors += expression.Args.Count(factor => factor.Op == Op.Add && IsNeverPositive(factor));
        return int.IsOddInteger(negativeFactors);
    }
}
