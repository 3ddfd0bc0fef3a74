using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>A rational function kept in factors, each with the leading coefficient 1; so it cancels, and prints, as a person would have it.</summary>
internal sealed class RationalFunction(
    RationalFunctionField over,
    Rational coefficient,
    Dictionary<Polynomial, int> factors
)
{
    public RationalFunctionField Field => over;

    public Rational Coefficient => coefficient;

    public IReadOnlyDictionary<Polynomial, int> Factors => factors;

    public bool IsZero => coefficient.Sign == 0;

    public RationalFunction Numerator => new(over, coefficient, factors.Where(pair => pair.Value > 0).ToDictionary());

    public RationalFunction Denominator => Numerator / this;

    public static RationalFunction operator *(RationalFunction a, RationalFunction b)
    {
        if (a.IsZero || b.IsZero)
            return a.Field.Zero;
        var merged = new Dictionary<Polynomial, int>(a.Factors);
        foreach (var (factor, power) in b.Factors)
        {
            if ((merged[factor] = merged.GetValueOrDefault(factor) + power) == 0)
                merged.Remove(factor);
        }
        return new(a.Field, a.Coefficient * b.Coefficient, merged);
    }

    public static RationalFunction operator /(RationalFunction a, RationalFunction b) => a * b.Pow(-1);

    public static RationalFunction operator -(RationalFunction a) => a * a.Field.Of(-1);

    public static RationalFunction operator +(RationalFunction a, RationalFunction b) => Sum(a.Field, [a, b]);

    public static RationalFunction operator -(RationalFunction a, RationalFunction b) => a + -b;

    public static RationalFunction Sum(RationalFunctionField field, IEnumerable<RationalFunction> fractions)
    {
        var terms = fractions.Where(term => !term.IsZero).ToList();
        if (terms.Count < 2)
            return terms.FirstOrDefault() ?? field.Zero;
        var least = terms
            .SelectMany(term => term.Factors.Keys)
            .Distinct()
            .ToDictionary(factor => factor, factor => terms.Min(term => term.Factors.GetValueOrDefault(factor)));
        var common = new RationalFunction(field, 1, least.Where(pair => pair.Value != 0).ToDictionary());
        var total = new Polynomial(terms.SelectMany(term => (term / common).Expand().Terms));
        foreach (var below in least.Keys.Where(factor => factor.Terms.Length > 1))
        {
            while (
                !total.IsZero && common.Factors.GetValueOrDefault(below) < 0 && field.Divide(total, below) is { } rest
            )
                (total, common) = (rest, common * field.Factor(below));
        }
        return common * field.Factor(total);
    }

    /// <exception cref="DivideByZeroException">A negative power of 0.</exception>
    public RationalFunction Pow(int power) =>
        new(
            over,
            coefficient.Pow(power) ?? throw new DivideByZeroException(),
            factors.ToDictionary(pair => pair.Key, pair => pair.Value * power)
        );

    /// <summary>It must have no denominator.</summary>
    public Polynomial Expand() =>
        factors
            .SelectMany(pair => Enumerable.Repeat(pair.Key, pair.Value))
            .Aggregate(Polynomial.Constant(coefficient), over.Multiply);

    public RationalFunction Substitute(int variable, RationalFunction value)
    {
        RationalFunction In(Polynomial factor) =>
            factor.Degree(variable) == 0
                ? new(over, 1, new() { [factor] = 1 })
                : Sum(
                    over,
                    Enumerable
                        .Range(0, factor.Degree(variable) + 1)
                        .Select(power =>
                            over.Factor(factor.Coefficient(variable, power))
                            * (power == 0 ? over.One : value.Pow(power))
                        )
                );
        return factors.Aggregate(new RationalFunction(over, coefficient, []), (product, pair) =>
            product * In(pair.Key).Pow(pair.Value)
        );
    }

    /// <summary>Each sum has whole coefficients where short ones exist, and one takes the minus sign if it can.</summary>
    public Expr ToExpr()
    {
        var scale = coefficient;
        var written = factors
            .Select(pair =>
            {
                var multiple = pair.Key.Terms.Aggregate(Rational.One, (sofar, term) =>
                    sofar * new Rational((term.Coefficient * sofar).Denominator, 1)
                );
                if (
                    multiple.CompareTo(10_000) > 0
                    || pair.Key.Terms[^1].Monomial.Length == 0
                        && pair.Key.Terms.Length == 2
                        && multiple.CompareTo(4) > 0
                )
                    multiple = 1;
                // 1 - p, not p - 1.
                if (
                    pair.Key.Terms.Length > 1
                    && pair.Key.Terms[^1] is { Monomial: "", Coefficient.Sign: < 0 }
                    && pair.Key.Terms.SkipLast(1)
                        .All(term => term.Monomial.Sum(c => c) == 1 && term.Coefficient.Sign > 0)
                )
                    multiple = -multiple;
                scale *= multiple.Pow(-pair.Value) ?? 1;
                return (Sum: pair.Key.Scaled(multiple), Power: pair.Value);
            })
            .ToList();
        var mixed = written
            .Index()
            .Where(each => each.Item.Power % 2 != 0 && each.Item.Sum.Terms.Any(term => term.Coefficient.Sign < 0))
            .OrderByDescending(each => each.Item.Sum.Terms.Length)
            .ToList();
        int flipped = scale.Sign < 0 && mixed.Count > 0 ? mixed[0].Index : -1;
        return Expr.Mul([
            flipped < 0 ? scale : -scale,
            .. written.Select(
                (each, k) => Expr.Pow(over.Write(k == flipped ? each.Sum.Scaled(-1) : each.Sum), each.Power)
            ),
        ]);
    }
}
