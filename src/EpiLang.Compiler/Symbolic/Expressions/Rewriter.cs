namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Applies a rule to an expression, once for each distinct part. The rule recurses by calling back.</summary>
internal sealed class Rewriter(Func<Expr, Rewriter, Expr> rule)
{
    private readonly Dictionary<Expr, Expr> done = [];
    private readonly Dictionary<Symbol, Symbol> lets = [];

    /// <summary>Writes out every let.</summary>
    public static Rewriter Inlining() =>
        new((e, self) => e.Let is { } let ? self.Rewrite(let.At(e.Args)) : self.RewriteChildren(e));

    public Expr Rewrite(Expr e)
    {
        if (!done.TryGetValue(e, out var result))
            done[e] = result = rule(e, this);
        return result;
    }

    public Expr RewriteChildren(Expr e) => e.Args.Length == 0 ? e : e.WithArgs(Array.ConvertAll(e.Args, Rewrite));

    /// <summary>Rewrites the children and, where this reads a let, its body too.</summary>
    public Expr RewriteThroughLets(Expr e) =>
        e.Let is null ? RewriteChildren(e) : Expr.Ref(Let(e.Symbol), Array.ConvertAll(e.Args, Rewrite));

    public Symbol Let(Symbol let)
    {
        if (lets.TryGetValue(let, out var result) || let.Definition is not { } definition)
            return result ?? let;
        var body = Rewrite(definition.Body);
        return lets[let] =
            body == definition.Body
                ? let
                : Symbol.Let(let.Name, definition with { Body = body }, let.Place, let.Description);
    }
}
