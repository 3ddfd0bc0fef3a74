namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>A family's value as a function of its indices. A scalar has no indices.</summary>
internal sealed record Definition(Symbol[] Indices, Expr Body)
{
    /// <summary>The body, with these values in place of the indices.</summary>
    public Expr At(IReadOnlyList<Expr> values)
    {
        if (Indices.Length == 0)
            return Body;

        var replacements = new Dictionary<Expr, Expr>();
        for (int axis = 0; axis < Indices.Length; axis++)
            replacements.Add(Expr.Ref(Indices[axis]), values[axis]);
        return Body.Substitute(replacements);
    }
}
