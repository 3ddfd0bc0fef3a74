using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// Makes and factors the rational functions of a model's names. Each variable stands for an atom: a name, or any other
/// part that is not rational, such as exp(-mu*tau).
/// </summary>
/// <param name="budget">
/// The work allowed, counted in operations on terms rather than in time, so that <see cref="TooLargeException"/> is
/// thrown at the same point on every machine.
/// </param>
internal sealed class RationalFunctionField(long budget)
{
    // A higher power becomes an atom. It then cannot cancel, but neither is it multiplied out into many terms.
    private const int MaxPower = 8;

    // Past these sizes the work stops. Raising them would find more formulas, at more cost and too long to read.
    private const int MaxVariables = 80;
    private const int MaxTerms = 1500;

    // Long division is quadratic in the dividend's terms at worst, but it often fails early. So it is charged this
    // fraction of the square.
    private const int DivisionCostDivisor = 8;

    private readonly List<Expr> atoms = [];
    private readonly Dictionary<Expr, RationalFunction> conversions = [];
    private readonly Dictionary<Polynomial, RationalFunction> factorisations = [];

    public RationalFunction Zero => Constant(0);

    public RationalFunction One => Constant(1);

    public RationalFunction Constant(Rational value) => new(this, value, []);

    /// <summary>A monic polynomial as a single factor, with no attempt to split it.</summary>
    public RationalFunction Unfactored(Polynomial monic) => new(this, 1, new() { [monic] = 1 });

    public Expr Atom(int variable) => atoms[variable];

    /// <summary>The variable that stands for an atom. A new atom gets the next number.</summary>
    public int VariableOf(Expr atom)
    {
        if (!atoms.Contains(atom))
            atoms.Add(atom);
        if (atoms.Count > MaxVariables)
            throw new TooLargeException();

        return atoms.IndexOf(atom);
    }

    public RationalFunction Of(Expr expression)
    {
        if (conversions.TryGetValue(expression, out var cached))
            return cached;

        var converted = expression.Op switch
        {
            Op.Number => Constant(expression.Number),
            Op.Add => RationalFunction.Sum(this, expression.Terms.Select(Of)),
            Op.Mul => OfProduct(expression),
            Op.Pow => OfPower(expression),
            _ => OfAtom(expression),
        };
        conversions[expression] = converted;
        return converted;
    }

    private RationalFunction OfProduct(Expr product)
    {
        var result = Constant(product.Number);
        foreach (var factor in product.Args)
            result *= Of(factor);
        return result;
    }

    private RationalFunction OfPower(Expr power)
    {
        if (power.Exponent is { IsNumber: true, Number.AsInt: { } exponent } && Math.Abs(exponent) <= MaxPower)
            return Of(power.Base).Pow(exponent);

        return OfAtom(power);
    }

    private RationalFunction OfAtom(Expr atom) => Unfactored(Polynomial.Variable(VariableOf(atom)));

    /// <summary>Multiplies, and charges the work to the budget.</summary>
    public Polynomial Multiply(Polynomial a, Polynomial b)
    {
        Spend(a.Terms.Length * b.Terms.Length);
        var product = a * b;
        if (product.Terms.Length > MaxTerms)
            throw new TooLargeException();

        return product;
    }

    /// <summary>Divides, and charges the work to the budget. Returns null unless the division is exact.</summary>
    public Polynomial? Divide(Polynomial dividend, Polynomial divisor)
    {
        int termCount = dividend.Terms.Length;
        Spend(termCount * (1 + termCount / DivisionCostDivisor));
        return dividend.DividedBy(divisor);
    }

    /// <summary>
    /// Splits off the factors that lack one of the polynomial's variables. That is not a complete factorisation, but in
    /// these models it finds nearly every factor.
    /// </summary>
    public RationalFunction Factor(Polynomial polynomial)
    {
        if (polynomial.IsZero)
            return Zero;

        var leadingCoefficient = polynomial.LeadingTerm.Coefficient;
        if (polynomial.IsConstant)
            return Constant(leadingCoefficient);
        if (!leadingCoefficient.IsOne)
            return Constant(leadingCoefficient) * Factor(polynomial.Scaled(1 / leadingCoefficient));
        if (factorisations.TryGetValue(polynomial, out var cached))
            return cached;

        Spend(polynomial.Terms.Length);
        var factored = TrySplitOffVariable(polynomial) ?? TrySplitOffSum(polynomial) ?? Unfactored(polynomial);
        factorisations[polynomial] = factored;
        return factored;
    }

    private RationalFunction? TrySplitOffVariable(Polynomial polynomial)
    {
        foreach (int variable in polynomial.Variables)
        {
            bool isInEveryTerm = polynomial.CountTermsWith(variable) == polynomial.Terms.Length;
            if (!isInEveryTerm)
                continue;

            var factor = Polynomial.Variable(variable);
            if (!polynomial.Equals(factor) && polynomial.DividedBy(factor) is { } quotient)
                return Factor(factor) * Factor(quotient);
        }
        return null;
    }

    private RationalFunction? TrySplitOffSum(Polynomial polynomial)
    {
        foreach (int variable in polynomial.Variables)
        {
            foreach (var candidate in CandidateFactorsWithout(variable, polynomial))
            {
                if (Divide(polynomial, candidate) is { } quotient)
                    return Factor(candidate) * Factor(quotient);
            }
        }
        return null;
    }

    // A factor that lacks the variable divides the coefficient of each of its powers. So it is among the factors of
    // the shortest coefficient, which is the cheapest to factor.
    private IEnumerable<Polynomial> CandidateFactorsWithout(int variable, Polynomial polynomial)
    {
        var termsByPower = polynomial.Terms.GroupBy(term => term.ExponentOf(variable));
        var shortest = termsByPower.MinBy(terms => terms.Count());
        if (shortest is null || shortest.Count() == 1)
            return [];

        var coefficient = polynomial.Coefficient(variable, power: shortest.Key);
        return Factor(coefficient).Factors.Keys.Where(factor => factor.HasSeveralTerms);
    }

    /// <summary>The form that prints shortest. The earlier one wins a tie.</summary>
    public static Expr Shortest(params Expr[] forms) =>
        forms.Aggregate((best, form) => form.TreeSize < best.TreeSize ? form : best);

    private void Spend(long work)
    {
        budget -= work;
        if (budget < 0)
            throw new TooLargeException();
    }
}
