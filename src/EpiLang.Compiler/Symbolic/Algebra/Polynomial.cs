using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// A polynomial with exact coefficients. A monomial is a string with a character for each variable's exponent,
/// without trailing zeros, so that ordinal order is the lexicographic monomial order.
/// </summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private readonly int hash;

    public Polynomial(IEnumerable<Term> terms)
    {
        var sums = new Dictionary<string, Rational>();
        foreach (var (monomial, coefficient) in terms)
            sums[monomial] = sums.TryGetValue(monomial, out var sofar) ? sofar + coefficient : coefficient;
        Terms =
        [
            .. sums
                .Keys.Where(monomial => sums[monomial].Sign != 0)
                .Select(monomial => new Term(monomial, sums[monomial])),
        ];
        Array.Sort(Terms, (a, b) => string.CompareOrdinal(b.Monomial, a.Monomial));
        foreach (var term in Terms)
            hash = hash * 31 + term.GetHashCode();
    }

    /// <summary>The leading term first.</summary>
    public Term[] Terms { get; }

    public bool IsZero => Terms.Length == 0;

    public bool IsConstant => IsZero || Terms[0].Monomial.Length == 0;

    public IEnumerable<int> Variables =>
        Enumerable
            .Range(0, Terms.Select(term => term.Monomial.Length).DefaultIfEmpty().Max())
            .Where(variable => Degree(variable) > 0);

    public static Polynomial operator +(Polynomial a, Polynomial b) => new(a.Terms.Concat(b.Terms));

    public static Polynomial operator *(Polynomial a, Polynomial b) =>
        new(a.Terms.SelectMany(x => b.Terms.Select(y => x.Times(y))));

    public static Polynomial Constant(Rational value) => new([new Term("", value)]);

    public static Polynomial Variable(int index) => new([new Term(new string('\0', index) + '\u0001', 1)]);

    public int Degree(int variable)
    {
        int degree = 0;
        foreach (var term in Terms)
            degree = Math.Max(degree, term[variable]);
        return degree;
    }

    public Polynomial Coefficient(int variable, int power) =>
        new(Terms.Where(term => term[variable] == power).Select(term => term.Without(variable)));

    public Polynomial Scaled(Rational factor) =>
        new(Terms.Select(term => term with { Coefficient = term.Coefficient * factor }));

    /// <summary>Null unless the division is exact.</summary>
    public Polynomial? DividedBy(Polynomial divisor)
    {
        if (!IsZero && Terms[^1].Over(divisor.Terms[^1]) is null)
            return null;
        var quotient = new List<Term>();
        for (var rest = this; !rest.IsZero; )
        {
            if (rest.Terms[0].Over(divisor.Terms[0]) is not { } next || quotient.Count > 4 * Terms.Length)
                return null;
            quotient.Add(next);
            rest = new Polynomial(
                rest.Terms.Concat(
                    divisor.Terms.Select(term => term.Times(next with { Coefficient = -next.Coefficient }))
                )
            );
        }
        return new Polynomial(quotient);
    }

    public bool Equals(Polynomial? other) =>
        other is not null && hash == other.hash && Terms.SequenceEqual(other.Terms);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => hash;

    public sealed record Term(string Monomial, Rational Coefficient)
    {
        public int this[int variable] => variable < Monomial.Length ? Monomial[variable] : 0;

        public Term Times(Term other) => new(Combine(other, 1) ?? "", Coefficient * other.Coefficient);

        public Term? Over(Term other) =>
            Combine(other, -1) is { } monomial ? new(monomial, Coefficient / other.Coefficient) : null;

        public Term Without(int variable) =>
            variable < Monomial.Length
                ? this with
                {
                    Monomial = (Monomial[..variable] + '\0' + Monomial[(variable + 1)..]).TrimEnd('\0'),
                }
                : this;

        private string? Combine(Term other, int sign)
        {
            var exponents = new char[Math.Max(Monomial.Length, other.Monomial.Length)];
            for (int variable = 0; variable < exponents.Length; variable++)
            {
                if (this[variable] + sign * other[variable] is not (>= 0 and var exponent))
                    return null;
                exponents[variable] = (char)exponent;
            }
            return new string(exponents).TrimEnd('\0');
        }
    }
}
