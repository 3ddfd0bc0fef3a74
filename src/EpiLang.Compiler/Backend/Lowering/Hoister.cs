using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Prepares hot code: whatever depends on parameters alone (beta/N too) is computed once, and products that are added
/// become fused multiply-adds. Inside a comparison or a floor the arithmetic stays as written, so that ties stay ties.
/// </summary>
/// <param name="store">Gives the Ref that will hold a steady expression; the index to run fastest comes with it.</param>
internal sealed class Hoister(Func<Expr, Symbol?, Expr> store)
{
    private const int MostFusedTerms = 32,
        MostStoredValues = 1 << 22;

    private readonly Dictionary<Context, Rewriter> rewriters = [];
    private readonly Dictionary<Context, Symbol> lets = [];

    /// <summary>For loops: steady parts become lets, laid out so that the innermost loop reads them in order.</summary>
    public static Hoister IntoLets() =>
        new(
            (e, innermost) =>
            {
                bool isInOrder =
                    e.Op == Op.Ref
                    && (innermost is null || !e.Args.SkipLast(1).Any(index => index.HasFreeIndex(innermost)));
                if (
                    isInOrder
                    || e.FreeIndices.Aggregate(1.0, (size, index) => size * index.Range.Count) > MostStoredValues
                )
                    return e;
                return Symbol.NewLet(
                    "steady",
                    e,
                    [
                        .. e.FreeIndices.Where(index => index != innermost),
                        .. e.FreeIndices.Where(index => index == innermost),
                    ]
                );
            }
        );

    public Expr Of(Expr e, Symbol? innermost = null, bool exact = false)
    {
        var context = new Context(innermost, exact);
        if (!rewriters.TryGetValue(context, out var rewriter))
            rewriters[context] = rewriter = new((part, self) => Rule(part, self, context));
        return rewriter.Rewrite(e);
    }

    private static bool IsPlainProduct(Expr term) =>
        term.Op == Op.Mul
        && term.Args.Length + (term.Number.Abs().IsOne ? 0 : 1) >= 2
        && term.Number.IsInteger
        && !term.Args.Any(factor => factor.IsDivisor);

    private Expr Rule(Expr e, Rewriter self, Context context)
    {
        if (e.IsNumber || e == True || e == False)
            return e;
        if (e.IsTimeInvariant)
            return e.IsCondition
                ? Compare(Op.NotEqual, store(Indicator(e), context.Index), 0)
                : store(e, context.Index);
        if (e.Let is { } let)
            return Ref(Let(e.Symbol, let, context.Exact), e.Args);
        if (e.Op == Op.Ref)
            return e;
        if (e.IsComparison || e.FunctionOrNull?.Monotonicity == Monotonicity.StepFunction)
            return e.WithArgs(Array.ConvertAll(e.Args, arg => Of(arg, context.Index, exact: true)));
        if (e.Op == Op.Sum)
            return Sum(e.Symbol, Of(e.Args[0], context.Index ?? e.Symbol, context.Exact));
        if (context.Exact)
            return e.WithArgs(
                Array.ConvertAll(e.Args, arg =>
                    e.Op == Op.Mul && arg.Op == Op.Pow ? self.RewriteChildren(arg) : self.Rewrite(arg)
                )
            );
        if (e.Op is not (Op.Mul or Op.Add))
            return self.RewriteChildren(e);

        Expr[] steady = [e.Number, .. e.Args.Where(arg => arg.IsTimeInvariant)],
            varying = [.. e.Args.Where(arg => !arg.IsTimeInvariant).Select(self.Rewrite)];
        if (e.Op == Op.Add)
            return Fuse([self.Rewrite(Add(steady)), .. varying]);
        var factor = Mul(steady);
        return Mul([factor.IsNumber && factor.Number.IsInteger ? factor : store(factor, context.Index), .. varying]);
    }

    private Symbol Let(Symbol symbol, Definition let, bool exact)
    {
        var key = new Context(symbol, exact);
        if (!lets.TryGetValue(key, out var hoisted))
            lets[key] = hoisted = Symbol.Let(
                symbol.Name,
                let with
                {
                    Body = Of(let.Body, let.Indices.LastOrDefault(), exact),
                }
            );
        return hoisted;
    }

    private static Expr Fuse(Expr[] terms)
    {
        var (rest, products) = (Add(terms.Where(term => !IsPlainProduct(term))), terms.Where(IsPlainProduct).ToList());
        if (products.Count > MostFusedTerms)
            return Add(terms);
        foreach (var product in products)
            rest = rest.IsZero
                ? product
                : Functions.FusedMultiplyAdd[product / product.Args[^1], product.Args[^1], rest];
        return rest;
    }

    private sealed record Context(Symbol? Index, bool Exact);
}
