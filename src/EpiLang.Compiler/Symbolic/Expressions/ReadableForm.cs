using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Rearranges for a reader: terms in the same variables are collected, and common factors taken out.</summary>
internal static class ReadableForm
{
    private const int LongestSum = 200;

    public static Expr Of(Expr e) =>
        new Rewriter(
            (part, self) =>
                self.RewriteChildren(part) is { Op: Op.Add, Args.Length: <= LongestSum } sum
                    ? Collect(sum)
                    : self.RewriteChildren(part)
        ).Rewrite(e);

    /// <summary>Takes out what all terms share, and a minus sign if they all have one.</summary>
    public static Expr Factor(Expr sum)
    {
        if (sum.Op != Op.Add)
            return sum;
        Expr[] terms = sum.Terms;
        var shared = new List<Expr>();
        foreach (var @base in terms[0].Factors.Select(factor => factor.Base))
        {
            Rational?[] exponents = Array.ConvertAll(terms, term =>
                Array.Find(term.Factors, factor => factor.Base == @base)?.Exponent is { IsNumber: true } power
                    ? power.Number
                    : null
            );
            if (
                Array.TrueForAll(exponents, exponent => exponent is not null && exponent.Sign == exponents[0]?.Sign)
                && exponents.Min() is { } least
            )
                shared.Add(Pow(@base, least));
        }
        var size = terms[0].Coefficient.Abs();
        if (size.Sign != 0 && Array.TrueForAll(terms, term => term.Coefficient.Abs() == size) && shared.Count > 0)
            shared.Add(size);
        if (Array.TrueForAll(terms, term => term.Coefficient.Sign < 0))
            shared.Add(-1);
        var common = Mul(shared);
        return common * Add(terms.Select(term => term / common));
    }

    private static Expr Collect(Expr sum)
    {
        static Expr Varying(Expr term) => Mul(term.Factors.Where(factor => !factor.IsTimeInvariant));
        var collected = Add(
            sum.Terms.GroupBy(Varying)
                .Select(like =>
                    like.Key == One ? Add(like) : like.Key * Factor(Add(like.Select(term => term / like.Key)))
                )
        );
        // A balance of gains and losses reads best term by term, as the diagram has it; beta*S*I - gamma*I stays.
        var factored = Factor(collected);
        bool balance =
            collected.Terms.Any(term => term.Coefficient.Sign < 0)
            && collected.Terms.Any(term => term.Coefficient.Sign > 0);
        return balance && !factored.Factors.Any(factor => factor.IsTimeInvariant && factor.Op != Op.Add)
            ? collected
            : factored;
    }
}
