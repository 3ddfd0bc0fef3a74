using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// Turns a numerical solution of polynomial equations into formulas, by eliminating one unknown at a time. The numbers
/// say which factor of each equation is the one that vanishes. Such a factor is solved for an unknown in which it is
/// linear or, for the last unknown, quadratic.
/// </summary>
/// <param name="field">Holds the variables and the budget.</param>
/// <param name="atSolution">Evaluates expressions at the numerical solution.</param>
internal sealed class Elimination(RationalFunctionField field, ConstantFolder atSolution)
{
    // A polynomial vanishes if its terms cancel to this fraction of their size. It must allow for the error of the
    // numerical solution, yet not take a merely small factor for zero.
    private const double CancellationTolerance = 1e-8;

    /// <summary>Returns a formula for each unknown, or null if some unknown cannot be solved for.</summary>
    /// <param name="equations">Expressions that each equal 0.</param>
    /// <param name="unknowns">The elements to solve for.</param>
    /// <param name="valueIfFree">
    /// Given the position of an unknown that the equations do not determine, returns its value, or null to give up.
    /// </param>
    public Expr[]? Solve(IEnumerable<Expr> equations, IReadOnlyList<Expr> unknowns, Func<int, Expr?> valueIfFree)
    {
        var numerators = equations.Select(equation => field.Of(equation).Numerator).ToList();
        int[] variables = [.. unknowns.Select(field.VariableOf)];
        RationalFunction[] formulas = [.. unknowns.Select(field.Of)];
        var unsolved = variables.ToHashSet();
        while (unsolved.Count > 0)
        {
            var factors = VanishingFactors(numerators, unsolved);
            var solved =
                factors.Count > 0 ? TrySolveOne(factors, unsolved) : TryFixFree(variables, unsolved, valueIfFree);
            if (solved is null)
                return null;

            unsolved.Remove(solved.Variable);
            numerators = factors.ConvertAll(factor => solved.SubstituteIn(field.Factor(factor)).Numerator);
            formulas = Array.ConvertAll(formulas, solved.SubstituteIn);
        }
        return Array.ConvertAll(formulas, formula => formula.ToExpr());
    }

    /// <summary>The shortest factor of each equation that holds an unknown and vanishes, if it has one.</summary>
    private List<Polynomial> VanishingFactors(List<RationalFunction> equations, HashSet<int> unsolved)
    {
        var factors = new List<Polynomial>();
        foreach (var equation in equations)
        {
            var vanishing = equation.Factors.Keys.Where(factor => HasUnknown(factor, unsolved) && Vanishes(factor));
            if (vanishing.MinBy(factor => factor.Terms.Length) is { } shortest)
                factors.Add(shortest);
        }
        return factors;
    }

    private SolvedUnknown? TrySolveOne(List<Polynomial> equations, HashSet<int> unsolved)
    {
        var solvable = equations.FindAll(HasNoHiddenUnknown);
        return TrySolveLinear(solvable, unsolved) ?? TrySolveQuadratic(solvable, unsolved);
    }

    // An unknown inside an atom such as exp(I) cannot be solved for.
    private bool HasNoHiddenUnknown(Polynomial equation)
    {
        var atoms = equation.Variables.Select(field.Atom);
        return atoms.All(atom => atom.Op == Op.Ref || atom.IsTimeInvariant);
    }

    private SolvedUnknown? TrySolveLinear(List<Polynomial> equations, HashSet<int> unsolved)
    {
        // The simplest choice keeps the later equations small. Above all, it avoids dividing by an unknown.
        var simplest = FindLinearChoices(equations, unsolved)
            .OrderBy(choice => HasUnknown(choice.Slope, unsolved))
            .ThenBy(choice => choice.UnknownCount)
            .ThenBy(choice => choice.Equation.Terms.Length)
            .ThenBy(choice => choice.Slope.Terms.Length)
            .FirstOrDefault();
        if (simplest is null)
            return null;

        var root = PolynomialRoots.OfLinear(field, simplest.Equation, simplest.Variable);
        return new SolvedUnknown(simplest.Variable, root);
    }

    private IEnumerable<LinearChoice> FindLinearChoices(List<Polynomial> equations, HashSet<int> unsolved)
    {
        foreach (var equation in equations)
        {
            var unknowns = equation.Variables.Where(unsolved.Contains).ToList();
            foreach (int variable in unknowns)
            {
                if (equation.Degree(variable) != 1)
                    continue;

                var slope = equation.Coefficient(variable, power: 1);
                if (!Vanishes(slope))
                    yield return new LinearChoice(equation, variable, slope, unknowns.Count);
            }
        }
    }

    // A square root becomes an atom, and would hide any unknown inside it. So this is only for the last unknown.
    private SolvedUnknown? TrySolveQuadratic(List<Polynomial> equations, HashSet<int> unsolved)
    {
        if (unsolved.Count != 1)
            return null;

        int variable = unsolved.Single();
        var quadratic = equations.Find(equation => equation.Degree(variable) == 2);
        if (quadratic is null)
            return null;

        Expr[] roots = PolynomialRoots.OfQuadratic(field, quadratic, variable);
        var nearest = DistanceFromSolution(roots[0]) <= DistanceFromSolution(roots[1]) ? roots[0] : roots[1];
        return new SolvedUnknown(variable, field.Of(nearest));

        double DistanceFromSolution(Expr root) => Math.Abs(atSolution.Evaluate(root) - ValueOf(variable));
    }

    /// <summary>With no equation left, the last unsolved unknown takes the value that the caller gives.</summary>
    private SolvedUnknown? TryFixFree(int[] variables, HashSet<int> unsolved, Func<int, Expr?> valueIfFree)
    {
        int position = Array.FindLastIndex(variables, unsolved.Contains);
        var value = valueIfFree(position);
        return value is null ? null : new SolvedUnknown(variables[position], field.Of(value));
    }

    private static bool HasUnknown(Polynomial polynomial, HashSet<int> unsolved) =>
        polynomial.Variables.Any(unsolved.Contains);

    private bool Vanishes(Polynomial polynomial)
    {
        double total = 0;
        double totalMagnitude = 0;
        foreach (var term in polynomial.Terms)
        {
            double value = ValueOf(term);
            total += value;
            totalMagnitude += Math.Abs(value);
        }
        return Math.Abs(total) <= CancellationTolerance * totalMagnitude;
    }

    private double ValueOf(PolynomialTerm term)
    {
        double product = term.Coefficient.ToDouble();
        for (int variable = 0; variable < term.Monomial.Length; variable++)
        {
            if (term.Contains(variable))
                product *= Math.Pow(ValueOf(variable), term.ExponentOf(variable));
        }
        return product;
    }

    private double ValueOf(int variable) => atSolution.Evaluate(field.Atom(variable));

    /// <summary>An equation that is linear in a variable. Slope is the variable's coefficient there.</summary>
    private sealed record LinearChoice(Polynomial Equation, int Variable, Polynomial Slope, int UnknownCount);

    /// <summary>An unknown as a formula in the parameters and in the unknowns that remain.</summary>
    private sealed record SolvedUnknown(int Variable, RationalFunction Value)
    {
        public RationalFunction SubstituteIn(RationalFunction formula) => formula.Substitute(Variable, Value);
    }
}
