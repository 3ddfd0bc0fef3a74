using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>
/// Turns a numerical solution of polynomial equations into formulas. The numbers say which factor of an equation is the one
/// that vanishes; that factor is solved for a variable in which it is linear, or, as a last resort, quadratic.
/// </summary>
internal sealed class Elimination(RationalFunctionField field, ConstantFolder atSolution)
{
    /// <param name="equations">Each equals 0.</param>
    /// <param name="unknowns">What to solve for.</param>
    /// <param name="ifFree">The value of an unknown that the equations leave open, or null.</param>
    public Expr[]? Solve(IEnumerable<Expr> equations, IReadOnlyList<Expr> unknowns, Func<int, Expr?> ifFree)
    {
        var rest = equations.Select(equation => field.Of(equation).Numerator).ToList();
        int[] variables = [.. unknowns.Select(field.VariableOf)];
        var values = unknowns.Select(field.Of).ToArray();
        for (var open = variables.ToHashSet(); open.Count > 0; )
        {
            var vanishing = rest.Select(equation =>
                    equation
                        .Factors.Keys.Where(factor => factor.Variables.Any(open.Contains) && Vanishes(factor))
                        .MinBy(factor => factor.Terms.Length)
                )
                .OfType<Polynomial>()
                .ToList();
            int last = Array.FindLastIndex(variables, open.Contains);
            var step =
                vanishing.Count > 0 ? Linear(vanishing, open) ?? Quadratic(vanishing, open)
                : ifFree(last) is { } given ? (variables[last], field.Of(given))
                : null;
            if (step is not var (variable, value))
                return null;
            open.Remove(variable);
            rest = vanishing.ConvertAll(factor => field.Factor(factor).Substitute(variable, value).Numerator);
            values = Array.ConvertAll(values, each => each.Substitute(variable, value));
        }
        return Array.ConvertAll(values, value => value.ToExpr());
    }

    private double Value(Polynomial.Term term) =>
        Enumerable
            .Range(0, term.Monomial.Length)
            .Aggregate(term.Coefficient.ToDouble(), (product, variable) =>
                term[variable] == 0
                    ? product
                    : product * Math.Pow(atSolution.Evaluate(field.Atom(variable)), term[variable])
            );

    private bool Vanishes(Polynomial p) =>
        Math.Abs(p.Terms.Sum(Value)) <= 1e-8 * p.Terms.Sum(term => Math.Abs(Value(term)));

    // An unknown inside exp(...) or the like cannot be solved for.
    private bool IsPlain(Polynomial p) =>
        p.Variables.All(variable => field.Atom(variable) is { Op: Op.Ref } or { IsTimeInvariant: true });

    private (int Variable, RationalFunction Value)? Linear(List<Polynomial> equations, HashSet<int> open) =>
        (
            from equation in equations
            where IsPlain(equation)
            let unknowns = equation.Variables.Where(open.Contains).ToList()
            from variable in unknowns
            where equation.Degree(variable) == 1
            let slope = equation.Coefficient(variable, 1)
            where !Vanishes(slope)
            orderby slope.Variables.Any(open.Contains), unknowns.Count, equation.Terms.Length, slope.Terms.Length
            select ((int, RationalFunction)?)
                (variable, -field.Factor(equation.Coefficient(variable, 0)) / field.Factor(slope))
        ).FirstOrDefault();

    private (int Variable, RationalFunction Value)? Quadratic(List<Polynomial> equations, HashSet<int> open)
    {
        if (
            open.ToList() is not [var variable]
            || equations.Find(equation => IsPlain(equation) && equation.Degree(variable) == 2) is not { } quadratic
        )
            return null;
        var roots = SymbolicMatrix.OfQuadratic(field, quadratic, variable);
        double Miss(Expr root) => Math.Abs(atSolution.Evaluate(root) - atSolution.Evaluate(field.Atom(variable)));
        return (variable, field.Of(roots[Miss(roots[0]) <= Miss(roots[1]) ? 0 : 1]));
    }
}
