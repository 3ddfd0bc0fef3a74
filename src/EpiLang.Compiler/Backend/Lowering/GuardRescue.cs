using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Keeps guards working although their conditions are held through a segment. A held branch is evaluated a little
/// past its threshold, by rounding or by a trial step, and there it may have no value, as in
/// <c>if x &gt; 0 then sqrt(x) else 0</c>. Such a part gets a fallback, which is computed only where the part is not
/// finite:
/// <list type="number">
/// <item>If the part has no value under the present conditions either, the fault is the model's and it stays.</item>
/// <item>Otherwise roots are taken at the edge of their domain, which continues the branch without a jump.</item>
/// <item>Where that gives no value, as for a logarithm, the present conditions choose the branch.</item>
/// </list>
/// </summary>
internal sealed class GuardRescue
{
    private readonly Symbol conditionTime;
    private readonly Domains domains = new();
    private readonly Rounding rounding = new();
    private readonly Dictionary<Expr, Depends> jumpCache = [];
    private readonly Rewriter atPresent;
    private readonly Rewriter atPresentState;
    private readonly Rewriter rootClamper = new(ClampRoots);
    private readonly Rewriter rootRounder;

    /// <param name="conditionTime">The time at which conditions on time are read.</param>
    public GuardRescue(Symbol conditionTime)
    {
        this.conditionTime = conditionTime;
        atPresent = new Rewriter((part, rewriter) => Release(part, rewriter, holdsTime: false));
        atPresentState = new Rewriter((part, rewriter) => Release(part, rewriter, holdsTime: true));
        rootRounder = new Rewriter(RoundRoots);
    }

    /// <summary>Adds a fallback to the smooth form of a part, if its outermost operation can need one.</summary>
    /// <param name="written">The part as written.</param>
    /// <param name="smooth">The same, with its conditions held.</param>
    /// <param name="holdsState">Whether conditions on the state are held, as well as those on time.</param>
    public Expr Protect(Expr written, Expr smooth, bool holdsState)
    {
        bool isSameOperation = smooth.Op == written.Op && smooth.FunctionOrNull == written.FunctionOrNull;
        if (!isSameOperation || !NeedsFallback(written, smooth, holdsState))
            return smooth;

        // The first argument is the condition of a choice, or else the operand of a root, a logarithm or a division.
        var release = smooth.DependsOn(Depends.Time) ? atPresent : atPresentState;
        var present = rootRounder.Rewrite(smooth.WithArgs([release.Rewrite(written.Args[0]), .. smooth.Args[1..]]));
        var clamped = rootClamper.Rewrite(smooth);
        return FiniteOr[smooth, clamped == smooth ? present : Provided[FiniteOr[clamped, present], present]];
    }

    /// <summary>The expression with its conditions read at the present state, and allowing for rounding.</summary>
    /// <param name="written">An expression as written.</param>
    /// <param name="mayHoldTime">Whether conditions on time may stay held, if time cannot make a value NaN.</param>
    public Expr AtPresent(Expr written, bool mayHoldTime)
    {
        bool holdsTime = mayHoldTime && !domains.RiskIn(written).HasFlag(Depends.Time);
        return rootRounder.Rewrite((holdsTime ? atPresentState : atPresent).Rewrite(written));
    }

    private bool NeedsFallback(Expr written, Expr smooth, bool holdsState)
    {
        var risk = RiskBehindFirstArgument(smooth) & Depends.Varying;
        if (risk == Depends.None)
            return false;

        // A divisor that follows a schedule is 0 only where it is so as written.
        var jumps = JumpsIn(written.Args[0]);
        if ((jumps & risk).HasFlag(Depends.Time) && Domains.Of(smooth) != Domain.NonZero)
            return true;

        // A condition that is not held can fail its branch only by rounding.
        return jumps.HasFlag(Depends.State) && (holdsState || rootRounder.Rewrite(smooth) != smooth);
    }

    private Depends RiskBehindFirstArgument(Expr smooth)
    {
        if (smooth.Op == Op.If)
            return domains.RiskIn(smooth.Args[1]) | domains.RiskIn(smooth.Args[2]);
        return Domains.Of(smooth) == Domain.All ? Depends.None : smooth.Depends;
    }

    /// <summary>What the comparisons and step functions in the expression depend on, through lets.</summary>
    private Depends JumpsIn(Expr expression)
    {
        if (Discontinuities.IsJump(expression) || expression.FunctionOrNull?.Expansion is not null)
            return expression.Depends;
        if (jumpCache.TryGetValue(expression, out var cached))
            return cached;

        var jumps = expression.Let is { } let ? JumpsIn(let.Body) : Depends.None;
        foreach (var arg in expression.Args)
            jumps |= JumpsIn(arg);
        jumpCache[expression] = jumps;
        return jumps;
    }

    /// <summary>Rewrites a part so that its conditions are read afresh at each evaluation.</summary>
    private Expr Release(Expr written, Rewriter rewriter, bool holdsTime)
    {
        if (written.IsTimeInvariant)
            return written;
        if (written.Let is { } let && !written.DependsOn(Depends.State))
            return rewriter.Rewrite(let.At(written.Args));
        if (written.FunctionOrNull?.Expansion is { } expand)
            return rewriter.Rewrite(expand(written.Args));

        var part = rewriter.RewriteThroughLets(written);
        if (holdsTime && Discontinuities.IsJump(part) && !part.DependsOn(Depends.State))
            return part.Substitute(Symbol.Time.Value, conditionTime.Value);
        return part.IsComparison ? rounding.WithNearTies(part) : part;
    }

    /// <summary>Moves the operand of each root, arcsine and arccosine into its domain.</summary>
    private static Expr ClampRoots(Expr written, Rewriter rewriter)
    {
        if (written.IsTimeInvariant)
            return written;
        if (written.FunctionOrNull == FiniteOr)
            return FiniteOr[rewriter.Rewrite(written.Args[0]), written.Args[1]];

        var part = rewriter.RewriteThroughLets(written);
        return NearestInDomain(part) is { } nearest ? WithOperand(part, nearest) : part;
    }

    /// <summary>Does the same for an operand that lies at the edge of its domain but for rounding.</summary>
    private Expr RoundRoots(Expr written, Rewriter rewriter)
    {
        if (written.IsTimeInvariant || written.FunctionOrNull == FiniteOr)
            return written;

        var part = rewriter.RewriteThroughLets(written);
        if (NearestInDomain(part) is not { } nearest)
            return part;

        var operand = part.Args[0];
        var distanceFromEdge = Domains.Of(part) == Domain.NonNegative ? operand : Abs[operand] - 1;
        return WithOperand(part, If(rounding.IsNearZero(distanceFromEdge), nearest, operand));
    }

    /// <summary>The nearest operand at which the operation has a value. It is null if there is no such edge.</summary>
    private static Expr? NearestInDomain(Expr operation) =>
        Domains.Of(operation) switch
        {
            Domain.NonNegative => Max[operation.Args[0], 0],
            Domain.MinusOneToOne => Max[Min[operation.Args[0], 1], -1],
            _ => null,
        };

    private static Expr WithOperand(Expr operation, Expr operand) =>
        operation.WithArgs([operand, .. operation.Args[1..]]);
}
