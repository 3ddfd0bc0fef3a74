using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// An immutable polynomial with exact coefficients. Its variables are numbers, to which a
/// <see cref="RationalFunctionField"/> gives their meaning.
/// </summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    // A division gives up once the quotient has this many times the terms of the dividend. This bounds the time spent
    // on divisions that fail, and may miss a factor whose cofactor is very long.
    private const int MaxQuotientGrowth = 4;

    private readonly int hash;

    /// <summary>The sum of the terms, which may come in any order and repeat a monomial.</summary>
    public Polynomial(IEnumerable<PolynomialTerm> terms)
    {
        Terms = CollectAndSort(terms);
        foreach (var term in Terms)
            hash = hash * 31 + term.GetHashCode();
    }

    /// <summary>The nonzero terms in descending lexicographic order, so any constant term comes last.</summary>
    public PolynomialTerm[] Terms { get; }

    public PolynomialTerm LeadingTerm => Terms[0];

    public PolynomialTerm TrailingTerm => Terms[^1];

    public bool IsZero => Terms.Length == 0;

    public bool IsConstant => IsZero || LeadingTerm.IsConstant;

    public bool HasSeveralTerms => Terms.Length > 1;

    /// <summary>The variables that occur, in ascending order.</summary>
    public IEnumerable<int> Variables
    {
        get
        {
            int longestMonomial = IsZero ? 0 : Terms.Max(term => term.Monomial.Length);
            return Enumerable.Range(0, longestMonomial).Where(variable => Degree(variable) > 0);
        }
    }

    public static Polynomial operator *(Polynomial a, Polynomial b) =>
        new(a.Terms.SelectMany(term => b.Terms.Select(term.Times)));

    public static Polynomial Constant(Rational value) => new([PolynomialTerm.Constant(value)]);

    public static Polynomial Variable(int variable) => new([PolynomialTerm.Variable(variable)]);

    public int Degree(int variable)
    {
        int degree = 0;
        foreach (var term in Terms)
            degree = Math.Max(degree, term.ExponentOf(variable));
        return degree;
    }

    public int CountTermsWith(int variable) => Terms.Count(term => term.Contains(variable));

    /// <summary>The polynomial in the other variables that multiplies this power of the variable.</summary>
    public Polynomial Coefficient(int variable, int power)
    {
        var termsOfPower = Terms.Where(term => term.ExponentOf(variable) == power);
        return new Polynomial(termsOfPower.Select(term => term.Without(variable)));
    }

    public Polynomial Scaled(Rational factor) => new(Terms.Select(term => term.Scaled(factor)));

    /// <summary>Long division. Returns null unless it leaves no remainder.</summary>
    public Polynomial? DividedBy(Polynomial divisor)
    {
        // The trailing term of a product is the product of the trailing terms, which rules out many divisors at once.
        if (!IsZero && TrailingTerm.DividedBy(divisor.TrailingTerm) is null)
            return null;

        var quotient = new List<PolynomialTerm>();
        var remainder = this;
        while (!remainder.IsZero)
        {
            var next = remainder.LeadingTerm.DividedBy(divisor.LeadingTerm);
            if (next is null || quotient.Count > MaxQuotientGrowth * Terms.Length)
                return null;

            quotient.Add(next);
            var negatedProduct = divisor.Terms.Select(next.Scaled(-1).Times);
            remainder = new Polynomial(remainder.Terms.Concat(negatedProduct));
        }
        return new Polynomial(quotient);
    }

    public bool Equals(Polynomial? other) =>
        other is not null && hash == other.hash && Terms.SequenceEqual(other.Terms);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => hash;

    private static PolynomialTerm[] CollectAndSort(IEnumerable<PolynomialTerm> terms)
    {
        var sums = new Dictionary<string, Rational>();
        foreach (var (monomial, coefficient) in terms)
            sums[monomial] = sums.TryGetValue(monomial, out var earlier) ? earlier + coefficient : coefficient;

        var remaining = sums.Keys.Where(monomial => sums[monomial].Sign != 0);
        PolynomialTerm[] collected = [.. remaining.Select(monomial => new PolynomialTerm(monomial, sums[monomial]))];
        Array.Sort(collected, (a, b) => string.CompareOrdinal(b.Monomial, a.Monomial));
        return collected;
    }
}
