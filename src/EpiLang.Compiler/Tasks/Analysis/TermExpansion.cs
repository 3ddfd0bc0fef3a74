using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Multiplies products out, so that like terms can cancel and gains can be told from losses.</summary>
internal static class TermExpansion
{
    // The number of terms grows exponentially with the factors, so past this a sum stays in its brackets.
    private const int MaxTerms = 200;

    /// <summary>Terms that add up to the expression.</summary>
    public static List<Expr> Of(Expr expression) =>
        expression.Op switch
        {
            Op.Add => [.. expression.Terms.SelectMany(Of)],
            Op.Mul => OfProduct(expression),
            _ => [.. expression.Terms],
        };

    private static List<Expr> OfProduct(Expr product)
    {
        List<Expr> terms = [product.Number];
        foreach (var factor in product.Args)
            terms = Multiply(terms, Of(factor));
        return terms;
    }

    private static List<Expr> Multiply(List<Expr> leftTerms, List<Expr> rightTerms)
    {
        if (leftTerms.Count * rightTerms.Count > MaxTerms)
            return leftTerms.ConvertAll(left => left * Expr.Add(rightTerms));

        return [.. leftTerms.SelectMany(left => rightTerms.Select(right => left * right))];
    }
}
