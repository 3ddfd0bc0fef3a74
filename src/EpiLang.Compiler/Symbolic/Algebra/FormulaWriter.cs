using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>Turns a rational function back into an expression, in the form that a person would write.</summary>
internal static class FormulaWriter
{
    // A factor is scaled to whole coefficients only while they stay short enough to read.
    private const int MaxWholeScale = 10_000;

    // One term plus a constant has a lower limit, so that x + 0.5 becomes 2*x + 1 but x + 0.03 stays.
    private const int MaxWholeScaleWithConstant = 4;

    // With fewer terms, grouping those that share a variable cannot shorten a factor.
    private const int MinTermsToGroup = 3;

    public static Expr Write(RationalFunction fraction)
    {
        var coefficient = fraction.Coefficient;
        var factors = new List<PoweredFactor>();
        foreach (var (polynomial, power) in fraction.Factors)
        {
            var scale = ReadableScale(polynomial);
            coefficient *= scale.Pow(-power) ?? 1;
            factors.Add(new PoweredFactor(polynomial.Scaled(scale), power));
        }

        if (coefficient.Sign < 0 && TryNegateOneFactor(factors))
            coefficient = -coefficient;

        var powers = factors.Select(factor => Expr.Pow(WritePolynomial(fraction.Field, factor.Base), factor.Power));
        return Expr.Mul([coefficient, .. powers]);
    }

    /// <summary>The number by which a monic factor is multiplied for writing.</summary>
    private static Rational ReadableScale(Polynomial factor)
    {
        bool isTermPlusConstant = factor.Terms.Length == 2 && factor.TrailingTerm.IsConstant;
        int maxScale = isTermPlusConstant ? MaxWholeScaleWithConstant : MaxWholeScale;
        var denominator = LeastCommonDenominator(factor);
        var scale = denominator.CompareTo(maxScale) <= 0 ? denominator : Rational.One;
        return IsNegatedComplement(factor) ? -scale : scale;
    }

    private static Rational LeastCommonDenominator(Polynomial polynomial)
    {
        var multiple = Rational.One;
        foreach (var term in polynomial.Terms)
        {
            var scaledCoefficient = term.Coefficient * multiple;
            multiple *= new Rational(scaledCoefficient.Denominator, 1);
        }
        return multiple;
    }

    /// <summary>Recognises p - 1 or p + q - 1, which read better as 1 - p and 1 - p - q.</summary>
    private static bool IsNegatedComplement(Polynomial factor)
    {
        bool subtractsConstant =
            factor.HasSeveralTerms && factor.TrailingTerm is { IsConstant: true, Coefficient.Sign: < 0 };
        var otherTerms = factor.Terms.SkipLast(1);
        return subtractsConstant && otherTerms.All(term => term.TotalDegree == 1 && term.Coefficient.Sign > 0);
    }

    /// <summary>Moves a minus sign into the longest difference, so that -(a - b) is written b - a.</summary>
    private static bool TryNegateOneFactor(List<PoweredFactor> factors)
    {
        var longest = factors.Where(factor => factor.CanAbsorbSign).MaxBy(factor => factor.Base.Terms.Length);
        if (longest is null)
            return false;

        factors[factors.IndexOf(longest)] = new PoweredFactor(longest.Base.Scaled(-1), longest.Power);
        return true;
    }

    /// <summary>Writes the terms one by one, or in two factored groups if that is shorter.</summary>
    private static Expr WritePolynomial(RationalFunctionField field, Polynomial polynomial)
    {
        var expanded = Expr.Add(polynomial.Terms.Select(term => WriteTerm(field, term)));
        var groups = GroupBySign(polynomial) ?? GroupByCommonestVariable(polynomial);
        if (groups is null)
            return expanded;

        var grouped = Expr.Add(groups.Select(group => Write(field.Factor(group))));
        return RationalFunctionField.Shortest(expanded, grouped);
    }

    private static Expr WriteTerm(RationalFunctionField field, PolynomialTerm term)
    {
        List<Expr> factors = [term.Coefficient];
        for (int variable = 0; variable < term.Monomial.Length; variable++)
            factors.Add(Expr.Pow(field.Atom(variable), term.ExponentOf(variable)));
        return Expr.Mul(factors);
    }

    /// <summary>Separates gains from losses, as in alpha*beta - (alpha + mu)*(gamma + mu).</summary>
    private static Polynomial[]? GroupBySign(Polynomial polynomial) =>
        TrySplitInTwo(polynomial, term => term.Coefficient.Sign > 0);

    /// <summary>Separates the terms that hold the commonest variable, as in mu*(a + b + mu) + a*c.</summary>
    private static Polynomial[]? GroupByCommonestVariable(Polynomial polynomial)
    {
        if (polynomial.Terms.Length < MinTermsToGroup)
            return null;

        int commonest = polynomial.Variables.MaxBy(polynomial.CountTermsWith);
        bool isShared = polynomial.CountTermsWith(commonest) > 1;
        return isShared ? TrySplitInTwo(polynomial, term => term.Contains(commonest)) : null;
    }

    /// <summary>The group with the leading term comes first. Returns null if all terms fall in one group.</summary>
    private static Polynomial[]? TrySplitInTwo(Polynomial polynomial, Func<PolynomialTerm, bool> test)
    {
        var groups = polynomial.Terms.ToLookup(test);
        return groups.Count == 2 ? [.. groups.Select(terms => new Polynomial(terms))] : null;
    }

    private sealed record PoweredFactor(Polynomial Base, int Power)
    {
        public bool CanAbsorbSign => Power % 2 != 0 && Base.Terms.Any(term => term.Coefficient.Sign < 0);
    }
}
