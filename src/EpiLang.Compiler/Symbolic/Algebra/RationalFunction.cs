using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// A quotient of polynomials, kept in factors so that it cancels and prints as a person would have it. It is a
/// coefficient times powers of polynomials, each of which is monic: its leading coefficient is 1.
/// </summary>
internal sealed class RationalFunction(
    RationalFunctionField field,
    Rational coefficient,
    Dictionary<Polynomial, int> factors
)
{
    public RationalFunctionField Field { get; } = field;

    public Rational Coefficient => coefficient;

    /// <summary>The power of each factor. Those of the denominator have negative powers.</summary>
    public IReadOnlyDictionary<Polynomial, int> Factors => factors;

    public bool IsZero => coefficient.Sign == 0;

    /// <summary>The numerator includes the coefficient.</summary>
    public RationalFunction Numerator => new(Field, coefficient, factors.Where(pair => pair.Value > 0).ToDictionary());

    public RationalFunction Denominator => Numerator / this;

    public static RationalFunction operator *(RationalFunction a, RationalFunction b)
    {
        if (a.IsZero || b.IsZero)
            return a.Field.Zero;

        var merged = new Dictionary<Polynomial, int>(a.Factors);
        foreach (var (factor, power) in b.Factors)
        {
            int totalPower = merged.GetValueOrDefault(factor) + power;
            if (totalPower == 0)
                merged.Remove(factor);
            else
                merged[factor] = totalPower;
        }
        return new RationalFunction(a.Field, a.Coefficient * b.Coefficient, merged);
    }

    public static RationalFunction operator /(RationalFunction a, RationalFunction b) => a * b.Pow(-1);

    public static RationalFunction operator -(RationalFunction a) => a * a.Field.Constant(-1);

    public static RationalFunction operator +(RationalFunction a, RationalFunction b) => Sum(a.Field, [a, b]);

    public static RationalFunction operator -(RationalFunction a, RationalFunction b) => a + -b;

    /// <summary>Takes out what the terms share, adds the polynomials that remain, and factors their total.</summary>
    public static RationalFunction Sum(RationalFunctionField field, IEnumerable<RationalFunction> fractions)
    {
        var terms = fractions.Where(term => !term.IsZero).ToList();
        if (terms.Count < 2)
            return terms.FirstOrDefault() ?? field.Zero;

        var common = CommonFactor(field, terms);
        var total = new Polynomial(terms.SelectMany(term => (term / common).Expand().Terms));
        return MultiplyAndCancel(common, total);
    }

    /// <summary>Each factor to its least power in any term: the shared factors over the common denominator.</summary>
    private static RationalFunction CommonFactor(RationalFunctionField field, List<RationalFunction> terms)
    {
        var leastPowers = new Dictionary<Polynomial, int>();
        foreach (var factor in terms.SelectMany(term => term.Factors.Keys).Distinct())
        {
            int leastPower = terms.Min(term => term.Factors.GetValueOrDefault(factor));
            if (leastPower != 0)
                leastPowers.Add(factor, leastPower);
        }
        return new RationalFunction(field, 1, leastPowers);
    }

    // Factoring does not find every factor, so the sums in the denominator are first tried as divisors.
    private static RationalFunction MultiplyAndCancel(RationalFunction fraction, Polynomial polynomial)
    {
        var field = fraction.Field;
        var divisors = fraction.Factors.Keys.Where(factor => factor.HasSeveralTerms).ToList();
        foreach (var divisor in divisors)
        {
            while (!polynomial.IsZero && fraction.HasInDenominator(divisor))
            {
                if (field.Divide(polynomial, divisor) is not { } quotient)
                    break;

                polynomial = quotient;
                fraction *= field.Factor(divisor);
            }
        }
        return fraction * field.Factor(polynomial);
    }

    private bool HasInDenominator(Polynomial factor) => factors.GetValueOrDefault(factor) < 0;

    /// <exception cref="DivideByZeroException">The power is negative and this is 0.</exception>
    public RationalFunction Pow(int power)
    {
        var raisedCoefficient = coefficient.Pow(power) ?? throw new DivideByZeroException();
        var raisedFactors = factors.ToDictionary(pair => pair.Key, pair => pair.Value * power);
        return new RationalFunction(Field, raisedCoefficient, raisedFactors);
    }

    /// <summary>Multiplies the factors out. There must be no denominator.</summary>
    private Polynomial Expand()
    {
        var product = Polynomial.Constant(coefficient);
        foreach (var (factor, power) in factors)
        {
            for (int i = 0; i < power; i++)
                product = Field.Multiply(product, factor);
        }
        return product;
    }

    public RationalFunction Substitute(int variable, RationalFunction value)
    {
        var product = Field.Constant(coefficient);
        foreach (var (factor, power) in factors)
            product *= SubstituteInFactor(factor, variable, value).Pow(power);
        return product;
    }

    private RationalFunction SubstituteInFactor(Polynomial factor, int variable, RationalFunction value)
    {
        int degree = factor.Degree(variable);
        if (degree == 0)
            return Field.Unfactored(factor);

        var terms = new List<RationalFunction>();
        for (int power = 0; power <= degree; power++)
        {
            var multiplier = Field.Factor(factor.Coefficient(variable, power));
            var raisedValue = power == 0 ? Field.One : value.Pow(power);
            terms.Add(multiplier * raisedValue);
        }
        return Sum(Field, terms);
    }

    public Expr ToExpr() => FormulaWriter.Write(this);
}
