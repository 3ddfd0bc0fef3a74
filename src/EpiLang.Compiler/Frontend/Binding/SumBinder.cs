using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds sum(a in age, w[a] * I[a]), which names its indices, and sum(I), which does not.</summary>
internal sealed class SumBinder(Binder binder)
{
    public Expr Bind(CallNode call, Scope scope)
    {
        if (call.Arguments is [.. var indexNodes, var body and not IndexBindingNode])
        {
            if (indexNodes.Length == 0)
                return BindImplicitSum(call, body, scope);
            if (Array.TrueForAll(indexNodes, node => node is IndexBindingNode))
                return BindIndexedSum(call, indexNodes, body, scope);
        }

        binder.Reporter.WrongArguments(
            call.Span,
            "'sum' adds over the strata of a dimension",
            "write sum(I) or sum(a in age, w[a] * I[a]); to add separate values, use +"
        );
        return Binder.Invalid;
    }

    private Expr BindImplicitSum(CallNode call, Node bodyNode, Scope scope)
    {
        var indices = new ImplicitIndices();
        var body = binder.Expressions.BindNumber(bodyNode, scope with { ImplicitIndices = indices });
        if (body.DependsOn(Depends.Invalid))
            return body;

        if (indices.IsEmpty && body.FreeIndices.Length > 0)
        {
            binder.Reporter.WrongArguments(
                call.Span,
                "nothing here is left to add over",
                "name the family alone, as in sum(I), or say what runs: sum(b in age, I[b])"
            );
            return Binder.Invalid;
        }

        if (!indices.AreSharedByAllFamilies)
        {
            binder.Reporter.WrongArguments(
                call.Span,
                "the families in this sum have different dimensions",
                "say what runs, as in sum(p in region, a in age, w[a] * I[p, a]), or add separate sums"
            );
            return Binder.Invalid;
        }

        return Expr.Sum(indices.All, body);
    }

    private Expr BindIndexedSum(CallNode call, Node[] indexNodes, Node bodyNode, Scope scope)
    {
        var declared = binder.Indices.Declare(indexNodes, scope with { ImplicitIndices = null });
        if (declared is null)
            return Binder.Invalid;

        var innerScope = declared.Scope;
        if (CombinationCount(innerScope.Indices) > Limits.MaxTerms)
        {
            binder.Reporter.TooLarge(
                call.Span,
                "the number of terms in this sum, over all its strata,",
                Limits.MaxTerms
            );
            return Binder.Invalid;
        }

        var ownIndices = innerScope.Indices[scope.Indices.Length..];
        var body = binder.Expressions.BindNumber(bodyNode, innerScope);
        return Expr.Sum(ownIndices, Expr.If(declared.Guard, body, Expr.Zero));
    }

    /// <summary>The count is a double, because it could overflow any integer type.</summary>
    private static double CombinationCount(Symbol[] indices)
    {
        double count = 1;
        foreach (var index in indices)
            count *= index.Range.Count;
        return count;
    }
}
