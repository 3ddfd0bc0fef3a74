using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Rewrites the comparisons and floors in a trigger that depend on the time and not on the state. These jump at exact
/// times, such as those of rows and of other events, so their value at the instant of the jump matters.
/// </summary>
internal sealed class TimeJumps
{
    private readonly Func<Expr, Expr, Expr> adjust;
    private readonly Derivative byTime = Derivative.WithRespectTo(Symbol.Time.Value);
    private readonly Rewriter unfolder = new(UnfoldAll);

    private TimeJumps(Func<Expr, Expr, Expr> adjust) => this.adjust = adjust;

    /// <param name="condition">The trigger.</param>
    /// <param name="adjust">
    /// Replaces a jump. It is also given the slope in time of the floor's argument, or of left side minus right side.
    /// </param>
    public static Expr Rewrite(Expr condition, Func<Expr, Expr, Expr> adjust) =>
        new Rewriter(new TimeJumps(adjust).RewritePart).Rewrite(condition);

    private Expr RewritePart(Expr part, Rewriter rewriter)
    {
        if (!part.DependsOn(Depends.Time))
            return part;

        // A let or a call is written out only if something inside it changes.
        if (Unfold(part) is { } body)
        {
            var rewrittenBody = rewriter.Rewrite(body);
            return rewrittenBody == body ? part : rewrittenBody;
        }

        var rewritten = rewriter.RewriteChildren(part);
        if (!IsJump(part) || !IsJump(rewritten) || part.DependsOn(Depends.State))
            return rewritten;

        var argument = part.IsComparison ? part.Args[0] - part.Args[1] : part.Args[0];
        var slope = byTime.Of(unfolder.Rewrite(argument));
        return slope.IsZero ? rewritten : adjust(rewritten, slope);
    }

    private static bool IsJump(Expr part) => part.IsComparison || part.FunctionOrNull == Functions.Floor;

    /// <summary>The body of a let, or the expansion of a function such as ceil. Anything else gives null.</summary>
    private static Expr? Unfold(Expr part)
    {
        if (part.Let is { } let)
            return let.At(part.Args);
        if (part.FunctionOrNull is { TakesPoints: true } schedule)
            return Piecewise.Expand(part.Args, isRamp: schedule == Functions.Ramp, mayUseTables: false);
        return part.FunctionOrNull?.Expansion?.Invoke(part.Args);
    }

    private static Expr UnfoldAll(Expr part, Rewriter rewriter)
    {
        if (!part.DependsOn(Depends.Time))
            return part;
        return Unfold(part) is { } body ? rewriter.Rewrite(body) : rewriter.RewriteChildren(part);
    }
}
