using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Rearranges an expression for a reader. Terms in the same variables are collected and common factors are taken out,
/// so that -gamma*I - mu*I becomes -(gamma + mu)*I.
/// </summary>
internal static class ReadableForm
{
    // A longer sum is left as it is: rearranging it takes time, and would not make it readable.
    private const int MaxTermsToRearrange = 200;

    public static Expr Of(Expr expression) => new Rewriter(Rearrange).Rewrite(expression);

    private static Expr Rearrange(Expr expression, Rewriter rewriter)
    {
        var rewritten = rewriter.RewriteChildren(expression);
        bool isShortSum = rewritten.Op == Op.Add && rewritten.Args.Length <= MaxTermsToRearrange;
        return isShortSum ? RearrangeSum(rewritten) : rewritten;
    }

    private static Expr RearrangeSum(Expr sum)
    {
        var collected = Add(sum.Terms.GroupBy(VaryingPart).Select(CollectLikeTerms));
        var factored = Factor(collected);

        // A balance of gains and losses reads best term by term, as in the flow diagram. So beta*S*I - gamma*I stays,
        // and a balance is factored only if that takes out a parameter.
        bool hasLosses = collected.Terms.Any(term => term.Coefficient.Sign < 0);
        bool hasGains = collected.Terms.Any(term => term.Coefficient.Sign > 0);
        bool takesOutParameter = factored.Factors.Any(factor => factor.IsTimeInvariant && factor.Op != Op.Add);
        return hasGains && hasLosses && !takesOutParameter ? collected : factored;
    }

    private static Expr VaryingPart(Expr term) => Mul(term.Factors.Where(factor => !factor.IsTimeInvariant));

    private static Expr CollectLikeTerms(IGrouping<Expr, Expr> likeTerms)
    {
        var varyingPart = likeTerms.Key;
        if (varyingPart == One)
            return Add(likeTerms);

        var coefficient = Add(likeTerms.Select(term => term / varyingPart));
        return varyingPart * Factor(coefficient);
    }

    /// <summary>Takes out the factors that all terms share, and a minus sign if they all have one.</summary>
    private static Expr Factor(Expr sum)
    {
        if (sum.Op != Op.Add)
            return sum;

        Expr[] terms = sum.Terms;
        var common = CommonFactor(terms);
        return common * Add(terms.Select(term => term / common));
    }

    private static Expr CommonFactor(Expr[] terms)
    {
        var shared = new List<Expr>();
        foreach (var factor in terms[0].Factors)
        {
            if (LeastExponent(terms, factor.Base) is { } exponent)
                shared.Add(Pow(factor.Base, exponent));
        }

        // A number is taken out only along with something else.
        var magnitude = terms[0].Coefficient.Abs();
        bool haveSameMagnitude = Array.TrueForAll(terms, term => term.Coefficient.Abs() == magnitude);
        if (shared.Count > 0 && haveSameMagnitude && magnitude.Sign != 0)
            shared.Add(magnitude);

        if (Array.TrueForAll(terms, term => term.Coefficient.Sign < 0))
            shared.Add(-1);
        return Mul(shared);
    }

    /// <summary>Returns null unless every term has a numeric power of the base, and all have the same sign.</summary>
    private static Rational? LeastExponent(Expr[] terms, Expr @base)
    {
        Rational? least = null;
        foreach (var term in terms)
        {
            var power = Array.Find(term.Factors, factor => factor.Base == @base);
            if (power is null || !power.Exponent.IsNumber)
                return null;

            var exponent = power.Exponent.Number;
            if (least is not null && exponent.Sign != least.Sign)
                return null;
            if (least is null || exponent.CompareTo(least) < 0)
                least = exponent;
        }
        return least;
    }
}
