using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The hardware takes a comparison with NaN as false, which would hide the NaN. This makes a choice NaN where its
/// condition rests on such a comparison. An 'and' or an 'or' that another part settles is still defined, as in Kleene's
/// logic of three values. Expressions that compare no division, root or logarithm are left as they are.
/// </summary>
internal sealed class UndefinedComparisons
{
    private readonly Domains domains = new();
    private readonly Rewriter rewriter;

    public UndefinedComparisons() => rewriter = new Rewriter((part, _) => ExposeInPart(part));

    /// <summary>The same value, but NaN wherever it was chosen by an undefined condition.</summary>
    public Expr Expose(Expr expression) => rewriter.Rewrite(expression);

    /// <summary>A value that is NaN where the condition is undefined, and 0 elsewhere.</summary>
    public Expr CheckOf(Expr condition) => Checked(Zero, IsUndefined(Expose(condition)));

    /// <summary>Whether this is x != x, which holds only for NaN.</summary>
    public static bool IsTestForNaN(Expr part) => part.Op == Op.NotEqual && part.Args[0] == part.Args[1];

    private Expr ExposeInPart(Expr written)
    {
        if (domains.RiskIn(written) == Depends.None)
            return written;

        var part = rewriter.RewriteThroughLets(written);
        if (part.Op == Op.If)
            return Checked(part, IsUndefined(part.Args[0]));

        // The first argument of steps or ramp is compared with the keys.
        return part.FunctionOrNull is { TakesPoints: true } ? Checked(part, HasNoValue(part.Args[0])) : part;
    }

    private static Expr Checked(Expr value, Expr isUndefined) =>
        isUndefined == False ? value : Functions.Provided[value, If(isUndefined, NotANumber, Zero)];

    private Expr IsUndefined(Expr condition)
    {
        if (condition.IsComparison)
            return Or(HasNoValue(condition.Args[0]), HasNoValue(condition.Args[1]));
        if (condition.Op == Op.Not)
            return IsUndefined(condition.Args[0]);

        var undefinedParts = new List<Expr>();
        var partsThatSettleNothing = new List<Expr>();
        foreach (var part in condition.Args)
        {
            var isUndefined = IsUndefined(part);
            undefinedParts.Add(isUndefined);
            partsThatSettleNothing.Add(Or(isUndefined, condition.Op == Op.And ? part : Not(part)));
        }
        return And([Or(undefinedParts), .. partsThatSettleNothing]);
    }

    /// <summary>
    /// Where only parameters can be at fault, as in I / N with a fixed N, only they are tested. The test then stays
    /// out of the step loop.
    /// </summary>
    private Expr HasNoValue(Expr side)
    {
        var risk = domains.RiskIn(side);
        if (risk == Depends.None)
            return False;

        bool isRiskVarying = (risk & (Depends.Varying | Depends.Incidence)) != 0;
        if (isRiskVarying || side.IsTimeInvariant || side.Op is Op.If or Op.Sum)
            return Compare(Op.NotEqual, side, side);
        if (side.Let is { } let)
            return HasNoValue(let.At(side.Args));
        return Or(side.Args.Select(arg => side.Op == Op.Mul ? SpoilsProduct(arg) : HasNoValue(arg)));
    }

    /// <summary>An infinite factor makes a product NaN whenever another factor is 0.</summary>
    private Expr SpoilsProduct(Expr factor)
    {
        if (!factor.IsTimeInvariant || domains.RiskIn(factor) == Depends.None)
            return HasNoValue(factor);
        return Not(Compare(Op.Less, Functions.Abs[factor], Infinity));
    }
}
