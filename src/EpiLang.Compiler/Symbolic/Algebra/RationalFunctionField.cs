using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// Rational functions of a model's names; whatever else occurs, such as exp(-mu*tau), counts as a name.
/// It counts its work, and throws <see cref="TooLargeException"/> when the budget is spent, at the same point on every machine.
/// </summary>
internal sealed class RationalFunctionField(long budget)
{
    private const int HighestPower = 8,
        MostVariables = 80,
        MostTerms = 1500;

    private readonly List<Expr> atoms = [];
    private readonly Dictionary<Expr, RationalFunction> converted = [];
    private readonly Dictionary<Polynomial, RationalFunction> factored = [];

    public RationalFunction Zero => new(this, 0, []);

    public RationalFunction One => new(this, 1, []);

    public Expr Atom(int variable) => atoms[variable];

    public int VariableOf(Expr atom)
    {
        if (!atoms.Contains(atom))
            atoms.Add(atom);
        return atoms.Count <= MostVariables ? atoms.IndexOf(atom) : throw new TooLargeException();
    }

    public RationalFunction Of(Expr e)
    {
        if (converted.TryGetValue(e, out var known))
            return known;
        return converted[e] = e switch
        {
            { IsNumber: true } => new(this, e.Number, []),
            { Op: Op.Add } => RationalFunction.Sum(this, e.Terms.Select(Of)),
            { Op: Op.Mul } => e.Args.Aggregate(Of(e.Number), (product, factor) => product * Of(factor)),
            {
                Op: Op.Pow,
                Exponent: { IsNumber: true, Number.AsInt: >= -HighestPower and <= HighestPower and { } power }
            } => Of(e.Base).Pow(power),
            _ => new(this, 1, new() { [Polynomial.Variable(VariableOf(e))] = 1 }),
        };
    }

    public Polynomial Multiply(Polynomial a, Polynomial b)
    {
        Spend(a.Terms.Length * b.Terms.Length);
        return a * b is { Terms.Length: <= MostTerms } product ? product : throw new TooLargeException();
    }

    public Polynomial? Divide(Polynomial a, Polynomial b)
    {
        Spend(a.Terms.Length * (1 + a.Terms.Length / 8));
        return a.DividedBy(b);
    }

    /// <summary>Splits off every factor that lacks one of the variables, which in these models is nearly every factor.</summary>
    public RationalFunction Factor(Polynomial p)
    {
        if (p.IsConstant)
            return new(this, p.IsZero ? 0 : p.Terms[0].Coefficient, []);
        var lead = p.Terms[0].Coefficient;
        if (!lead.IsOne)
            return new RationalFunction(this, lead, []) * Factor(p.Scaled(1 / lead));
        if (!factored.TryGetValue(p, out var known))
            factored[p] = known = Split(p);
        return known;
    }

    /// <summary>Gains and losses are each factored, as in alpha*beta - (alpha + mu)*(gamma + mu).</summary>
    public Expr Write(Polynomial p)
    {
        Expr Monomial(Polynomial.Term term) =>
            Expr.Mul([
                term.Coefficient,
                .. Enumerable
                    .Range(0, term.Monomial.Length)
                    .Select(variable => Expr.Pow(atoms[variable], term[variable])),
            ]);
        var plain = Expr.Add(p.Terms.Select(Monomial));
        var bySign = p.Terms.ToLookup(term => term.Coefficient.Sign);
        if (bySign.Count == 2)
            return Shortest(plain, Expr.Add(bySign.Select(part => Factor(new Polynomial(part)).ToExpr())));
        // Otherwise the terms with the commonest name are, as in mu*(a + b + mu) + a*c.
        if (
            p.Terms.Length < 3
            || p.Variables.MaxBy(variable => p.Terms.Count(term => term[variable] > 0)) is var common
                && p.Terms.Count(term => term[common] > 0) is var holding
                && (holding < 2 || holding == p.Terms.Length)
        )
            return plain;
        return Shortest(
            plain,
            Expr.Add(p.Terms.GroupBy(term => term[common] > 0).Select(part => Factor(new Polynomial(part)).ToExpr()))
        );
    }

    public static Expr Shortest(params Expr[] forms) =>
        forms.Aggregate((best, form) => form.TreeSize < best.TreeSize ? form : best);

    private void Spend(long work)
    {
        if ((budget -= work) < 0)
            throw new TooLargeException();
    }

    private RationalFunction Split(Polynomial p)
    {
        Spend(p.Terms.Length);
        int[] variables = [.. p.Variables];
        foreach (
            var single in variables
                .Where(variable => Array.TrueForAll(p.Terms, term => term[variable] > 0))
                .Select(Polynomial.Variable)
        )
        {
            if (!p.Equals(single) && p.DividedBy(single) is { } rest)
                return Factor(single) * Factor(rest);
        }
        foreach (int variable in variables)
        {
            // A factor without this variable divides each of its coefficients, the shortest too.
            var shortest = p.Terms.GroupBy(term => term[variable]).MinBy(same => same.Count());
            if (shortest is null || shortest.Count() == 1)
                continue;
            foreach (
                var candidate in Factor(p.Coefficient(variable, shortest.Key))
                    .Factors.Keys.Where(candidate => candidate.Terms.Length > 1)
            )
            {
                if (Divide(p, candidate) is { } rest)
                    return Factor(candidate) * Factor(rest);
            }
        }
        return new(this, 1, new() { [p] = 1 });
    }
}
