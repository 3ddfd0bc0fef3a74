namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Applies a rule to expressions and remembers the results, so that a shared part is rewritten once. The rule gets
/// the rewriter too, and calls it for the parts into which it wants to descend.
/// </summary>
internal sealed class Rewriter(Func<Expr, Rewriter, Expr> rule)
{
    private readonly Dictionary<Expr, Expr> rewritten = [];
    private readonly Dictionary<Symbol, Symbol> rewrittenLets = [];

    /// <summary>A rewriter that replaces every let with its body.</summary>
    public static Rewriter CreateLetInliner() => new(InlineLet);

    public Expr Rewrite(Expr expression)
    {
        if (rewritten.TryGetValue(expression, out var cached))
            return cached;

        var result = rule(expression, this);
        rewritten[expression] = result;
        return result;
    }

    public Expr RewriteChildren(Expr expression) =>
        expression.Args.Length == 0 ? expression : expression.WithArgs(RewriteArgs(expression));

    /// <summary>Rewrites the children and, if the expression reads a let, the body of that let too.</summary>
    public Expr RewriteThroughLets(Expr expression) =>
        expression.Let is null
            ? RewriteChildren(expression)
            : Expr.Ref(RewriteLet(expression.Symbol), RewriteArgs(expression));

    /// <summary>A new let with the rewritten body, or the same symbol if it is no let or nothing changes.</summary>
    public Symbol RewriteLet(Symbol let)
    {
        if (let.Definition is not { } definition)
            return let;
        if (rewrittenLets.TryGetValue(let, out var cached))
            return cached;

        var body = Rewrite(definition.Body);
        bool isUnchanged = body == definition.Body;
        var result = isUnchanged
            ? let
            : Symbol.Let(let.Name, new Definition(definition.Indices, body), let.Place, let.Description);
        rewrittenLets[let] = result;
        return result;
    }

    private Expr[] RewriteArgs(Expr expression) => Array.ConvertAll(expression.Args, Rewrite);

    private static Expr InlineLet(Expr expression, Rewriter rewriter) =>
        expression.Let is { } let ? rewriter.Rewrite(let.At(expression.Args)) : rewriter.RewriteChildren(expression);
}
