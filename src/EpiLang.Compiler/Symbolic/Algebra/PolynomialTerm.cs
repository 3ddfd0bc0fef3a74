using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>One term of a <see cref="Polynomial"/>.</summary>
/// <param name="Monomial">
/// The exponents as a string: the code of character i is the exponent of variable i, and trailing zeros are left out.
/// Strings compare by value, and their ordinal order is then the lexicographic monomial order.
/// </param>
/// <param name="Coefficient">The exact coefficient.</param>
internal sealed record PolynomialTerm(string Monomial, Rational Coefficient)
{
    private const char ZeroExponent = (char)0;
    private const char UnitExponent = (char)1;

    public bool IsConstant => Monomial.Length == 0;

    public int TotalDegree => Monomial.Sum(exponent => exponent);

    public static PolynomialTerm Constant(Rational value) => new("", value);

    public static PolynomialTerm Variable(int variable) => new(new string(ZeroExponent, variable) + UnitExponent, 1);

    public int ExponentOf(int variable) => variable < Monomial.Length ? Monomial[variable] : 0;

    public bool Contains(int variable) => ExponentOf(variable) > 0;

    public PolynomialTerm Scaled(Rational factor) => new(Monomial, Coefficient * factor);

    public PolynomialTerm Times(PolynomialTerm other)
    {
        var exponents = new char[Math.Max(Monomial.Length, other.Monomial.Length)];
        for (int variable = 0; variable < exponents.Length; variable++)
            exponents[variable] = (char)(ExponentOf(variable) + other.ExponentOf(variable));
        return new PolynomialTerm(ToMonomial(exponents), Coefficient * other.Coefficient);
    }

    /// <summary>Returns null if the quotient would have a negative exponent.</summary>
    public PolynomialTerm? DividedBy(PolynomialTerm divisor)
    {
        var exponents = new char[Math.Max(Monomial.Length, divisor.Monomial.Length)];
        for (int variable = 0; variable < exponents.Length; variable++)
        {
            int exponent = ExponentOf(variable) - divisor.ExponentOf(variable);
            if (exponent < 0)
                return null;
            exponents[variable] = (char)exponent;
        }
        return new PolynomialTerm(ToMonomial(exponents), Coefficient / divisor.Coefficient);
    }

    /// <summary>The term with this variable set to 1.</summary>
    public PolynomialTerm Without(int variable)
    {
        if (!Contains(variable))
            return this;

        char[] exponents = Monomial.ToCharArray();
        exponents[variable] = ZeroExponent;
        return new PolynomialTerm(ToMonomial(exponents), Coefficient);
    }

    private static string ToMonomial(char[] exponents) => new string(exponents).TrimEnd(ZeroExponent);
}
