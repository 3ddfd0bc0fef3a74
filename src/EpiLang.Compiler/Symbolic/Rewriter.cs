namespace EpiLang.Compiler.Symbolic;

/// <summary>Applies a rule to an expression, once for each distinct part. The rule recurses by calling back.</summary>
internal sealed class Rewriter(Func<Expr, Rewriter, Expr> rule)
{
    private readonly Dictionary<Expr, Expr> done = [];
    private readonly Dictionary<Symbol, Symbol> lets = [];

    /// <summary>Writes out every let.</summary>
    public static Rewriter Inlining() => new((e, self) => e.Let is { } let ? self.Of(let.At(e.Args)) : self.Children(e));

    public Expr Of(Expr e)
    {
        if (!done.TryGetValue(e, out var result)) done[e] = result = rule(e, this);
        return result;
    }

    public Expr Children(Expr e) => e.Args.Length == 0 ? e : e.With(Array.ConvertAll(e.Args, Of));

    /// <summary>Rewrites the children and, where this reads a let, its body too.</summary>
    public Expr Deep(Expr e) => e.Let is null ? Children(e) : Expr.Ref(Let(e.Symbol), Array.ConvertAll(e.Args, Of));

    public Symbol Let(Symbol let)
    {
        if (lets.TryGetValue(let, out var result) || let.Definition is not { } definition) return result ?? let;
        var body = Of(definition.Body);
        return lets[let] = body == definition.Body ? let : Symbol.Let(let.Name, definition with { Body = body }, let.Place, let.Description);
    }
}
