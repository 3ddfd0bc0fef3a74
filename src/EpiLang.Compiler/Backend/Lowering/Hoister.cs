using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Prepares expressions for the step loop. Whatever is time-invariant, such as beta/N in beta*S*I/N, is moved out to be
/// computed once, and products that are added become fused multiply-adds. Both can change the last bit, so inside a
/// comparison or a step function the arithmetic stays as written, and values that tie as written still tie.
/// </summary>
/// <param name="store">
/// Takes a time-invariant expression and the index of the innermost loop that reads it, if there is one. It returns
/// the expression to read instead.
/// </param>
internal sealed class Hoister(Func<Expr, Symbol?, Expr> store)
{
    // Fused multiply-adds nest, each inside the next, so a long sum would become a very deep expression.
    private const int MaxFusedProducts = 32;

    // This trades time for memory: a hoisted family of this size takes 32 MB in each run.
    private const int MaxStoredElements = 1 << 22;

    private readonly Dictionary<Context, Rewriter> rewriters = [];
    private readonly Dictionary<LetUse, Symbol> rewrittenLets = [];

    /// <summary>A hoister for loops over arrays, which stores time-invariant parts in new lets.</summary>
    public static Hoister IntoLets() => new(StoreInLet);

    /// <summary>Rewrites an expression for the step loop.</summary>
    /// <param name="expression">The expression.</param>
    /// <param name="innermost">The index of the innermost loop around it, if there is one.</param>
    public Expr Hoist(Expr expression, Symbol? innermost = null) =>
        Rewrite(expression, new Context(innermost, KeepsArithmetic: false));

    /// <summary>Lays the let out so that the innermost loop reads its elements in order.</summary>
    private static Expr StoreInLet(Expr invariant, Symbol? innermost)
    {
        double elementCount = 1;
        foreach (var index in invariant.FreeIndices)
            elementCount *= index.Range.Count;
        if (IsAlreadyReadInOrder(invariant, innermost) || elementCount > MaxStoredElements)
            return invariant;

        var outerIndices = Array.FindAll(invariant.FreeIndices, index => index != innermost);
        var innerIndices = Array.FindAll(invariant.FreeIndices, index => index == innermost);
        return Symbol.NewLet("steady", invariant, [.. outerIndices, .. innerIndices]);
    }

    private static bool IsAlreadyReadInOrder(Expr invariant, Symbol? innermost)
    {
        if (invariant.Op != Op.Ref)
            return false;

        var leadingSubscripts = invariant.Args.SkipLast(1);
        return innermost is null || !leadingSubscripts.Any(subscript => subscript.HasFreeIndex(innermost));
    }

    private Expr Rewrite(Expr expression, Context context)
    {
        if (!rewriters.TryGetValue(context, out var rewriter))
        {
            rewriter = new Rewriter((part, self) => RewritePart(part, self, context));
            rewriters[context] = rewriter;
        }
        return rewriter.Rewrite(expression);
    }

    private Expr RewritePart(Expr part, Rewriter rewriter, Context context)
    {
        if (part.IsNumber || part == Expr.True || part == Expr.False)
            return part;
        if (part.IsTimeInvariant)
            return StoreInvariant(part, context);
        if (Discontinuities.IsJump(part))
            return RewriteJump(part, context);

        return part.Op switch
        {
            Op.Ref when part.Let is { } let => Expr.Ref(RewriteLet(part.Symbol, let, context), part.Args),
            Op.Ref => part,
            Op.Sum => RewriteSumOverIndex(part, context),
            Op.Mul when context.KeepsArithmetic => RewriteFactorsInPlace(part, rewriter),
            Op.Mul => RegroupProduct(part, rewriter, context),
            Op.Add when !context.KeepsArithmetic => RegroupTerms(part, rewriter),
            _ => rewriter.RewriteChildren(part),
        };
    }

    private Expr StoreInvariant(Expr invariant, Context context)
    {
        if (!invariant.IsCondition)
            return store(invariant, context.InnermostIndex);

        // Only numbers can be stored, so a condition is stored as 1 or 0.
        var indicator = store(Expr.Indicator(invariant), context.InnermostIndex);
        return Expr.Compare(Op.NotEqual, indicator, 0);
    }

    private Expr RewriteJump(Expr jump, Context context)
    {
        var insideJump = context with { KeepsArithmetic = true };
        return jump.WithArgs(Array.ConvertAll(jump.Args, arg => Rewrite(arg, insideJump)));
    }

    private Symbol RewriteLet(Symbol let, Definition definition, Context context)
    {
        var use = new LetUse(let, context.KeepsArithmetic);
        if (rewrittenLets.TryGetValue(use, out var cached))
            return cached;

        // A let is computed in loops of its own.
        var insideLet = context with { InnermostIndex = definition.Indices.LastOrDefault() };
        var body = Rewrite(definition.Body, insideLet);
        var rewritten = Symbol.Let(let.Name, new Definition(definition.Indices, body));
        rewrittenLets[use] = rewritten;
        return rewritten;
    }

    private Expr RewriteSumOverIndex(Expr sum, Context context)
    {
        var insideSum = context with { InnermostIndex = context.InnermostIndex ?? sum.Symbol };
        return Expr.Sum(sum.Symbol, Rewrite(sum.Args[0], insideSum));
    }

    // A power is not stored whole, since that would turn x/N into x*(1/N), which rounds differently.
    private static Expr RewriteFactorsInPlace(Expr product, Rewriter rewriter)
    {
        return product.WithArgs(Array.ConvertAll(product.Args, RewriteFactor));

        Expr RewriteFactor(Expr factor) =>
            factor.Op == Op.Pow ? rewriter.RewriteChildren(factor) : rewriter.Rewrite(factor);
    }

    private Expr RegroupProduct(Expr product, Rewriter rewriter, Context context)
    {
        var varyingFactors = RewriteVaryingArgs(product, rewriter);
        var invariant = Expr.Mul(InvariantArgs(product));

        bool isInteger = invariant.IsNumber && invariant.Number.IsInteger;
        var coefficient = isInteger ? invariant : store(invariant, context.InnermostIndex);
        return Expr.Mul([coefficient, .. varyingFactors]);
    }

    private static Expr RegroupTerms(Expr sum, Rewriter rewriter)
    {
        var varyingTerms = RewriteVaryingArgs(sum, rewriter);
        var constantTerm = rewriter.Rewrite(Expr.Add(InvariantArgs(sum)));
        return AddWithFusedProducts([constantTerm, .. varyingTerms]);
    }

    private static Expr[] RewriteVaryingArgs(Expr operation, Rewriter rewriter) =>
        [.. operation.Args.Where(arg => !arg.IsTimeInvariant).Select(rewriter.Rewrite)];

    private static Expr[] InvariantArgs(Expr operation) =>
        [operation.Number, .. operation.Args.Where(arg => arg.IsTimeInvariant)];

    private static Expr AddWithFusedProducts(Expr[] terms)
    {
        var products = Array.FindAll(terms, IsFusableProduct);
        if (products.Length > MaxFusedProducts)
            return Expr.Add(terms);

        var total = Expr.Add(terms.Where(term => !IsFusableProduct(term)));
        foreach (var product in products)
        {
            var lastFactor = product.Args[^1];
            total = total.IsZero ? product : Functions.FusedMultiplyAdd[product / lastFactor, lastFactor, total];
        }
        return total;
    }

    /// <summary>Whether the term needs at least one multiplication and no division.</summary>
    private static bool IsFusableProduct(Expr term)
    {
        if (term.Op != Op.Mul)
            return false;

        bool hasMultiplication = term.Args.Length > 1 || !term.Number.Abs().IsOne;
        bool hasDivision = !term.Number.IsInteger || term.Args.Any(factor => factor.IsDivisor);
        return hasMultiplication && !hasDivision;
    }

    /// <summary>Where a part stands, as far as that changes how it is rewritten.</summary>
    /// <param name="InnermostIndex">The index of the innermost loop, if there is one.</param>
    /// <param name="KeepsArithmetic">Whether the part is inside a jump, and so must round as written.</param>
    private sealed record Context(Symbol? InnermostIndex, bool KeepsArithmetic);

    /// <summary>A let that is read both inside and outside a jump gets a rewritten copy for each use.</summary>
    private sealed record LetUse(Symbol Let, bool KeepsArithmetic);
}
