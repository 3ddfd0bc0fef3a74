using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Integration;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Finds formulas for an equilibrium that is already known as numbers. The numbers say which states are empty, and
/// which branch of each rate holds. Formulas are returned only if they give those numbers.
/// </summary>
internal sealed class EquilibriumFormulas(
    FrozenModel model,
    Conservation conservation,
    InfectionSources sources,
    BudgetedAlgebra algebra
)
{
    // A formula with more nodes than this tells a reader less than its number does.
    private const int MaxFormulaSize = 400;

    // This bounds the work of unrolling the 'disease_free' lines.
    private const int MaxDeclaredParts = 10_000;

    /// <summary>Formulas for the disease-free state. A declared one has them even if it is no equilibrium.</summary>
    public Expr[]? OfDiseaseFreeState(double[] state) =>
        algebra.Try("the disease-free state", (field, system) => DeriveDiseaseFreeState(state, field, system));

    /// <summary>
    /// Formulas for an equilibrium that the search found. Its conserved totals are those of the declared disease-free
    /// state if <paramref name="hasDeclaredTotals"/> is true, and otherwise those of the start.
    /// </summary>
    public Expr[]? OfEquilibrium(double[] state, bool hasDeclaredTotals) =>
        algebra.Try("an equilibrium", (field, system) =>
        {
            var reference = hasDeclaredTotals ? DeclaredDiseaseFreeState(system) : StartingFormulas.Of(model, system);
            var problem = new Problem(state, IsEmpty: i => state[i] == 0, reference, KeepsUndeterminedStates: false);
            return Solve(problem, field, system);
        });

    private Expr[]? DeriveDiseaseFreeState(double[] state, RationalFunctionField field, UnrolledSystem system)
    {
        if (model.HasDiseaseFreeLines)
            return KeepIfConfirmed(DeclaredDiseaseFreeState(system), state);

        var start = ReturnInfected(StartingFormulas.Of(model, system));
        var problem = new Problem(state, IsEmpty: i => model.IsInfected[i], start, KeepsUndeterminedStates: true);
        return Solve(problem, field, system);
    }

    private Expr[] DeclaredDiseaseFreeState(UnrolledSystem system)
    {
        var start = StartingFormulas.Of(model, system);
        var startingValues = system.States.Zip(start).ToDictionary();
        var unroller = new Unroller(keepLets: false, MaxDeclaredParts);

        var formulas = ReturnInfected(start);
        foreach (var (target, value) in model.Frozen.DiseaseFree)
        {
            foreach (var indexValues in FamilyMembers.Of(target.Indices, target.Guard))
            {
                int state = Array.IndexOf(system.States, FamilyMembers.ElementAt(target.Element, indexValues));
                formulas[state] = unroller.Unroll(value.Substitute(indexValues)).Substitute(startingValues);
            }
        }
        return formulas;
    }

    private Expr[] ReturnInfected(Expr[] formulas) => sources.ReturnInfected(formulas, Expr.Zero, (a, b) => a + b);

    private Expr[]? Solve(Problem problem, RationalFunctionField field, UnrolledSystem system)
    {
        int[] unknowns = [.. model.States.Where(i => !problem.IsEmpty(i) && !conservation.IsCounter[i])];
        Expr? ValueIfUndetermined(int k) => problem.KeepsUndeterminedStates ? problem.Reference[unknowns[k]] : null;

        var equations = BuildEquations(problem, unknowns, system);
        var variables = Array.ConvertAll(unknowns, i => system.States[i]);
        var elimination = new Elimination(field, model.EvaluatorAt(problem.State));
        var solution = elimination.Solve([.. equations], variables, ValueIfUndetermined);
        if (solution is null)
            return null;

        Expr FormulaOf(int state)
        {
            int k = Array.IndexOf(unknowns, state);
            return k >= 0 ? solution[k] : Rational.From(problem.State[state]);
        }

        return KeepIfConfirmed([.. model.States.Select(FormulaOf)], problem.State);
    }

    /// <summary>Expressions that are 0 at the equilibrium: the conserved totals, then the rates of change.</summary>
    private List<Expr> BuildEquations(Problem problem, int[] unknowns, UnrolledSystem system)
    {
        var zeros = model.States.Where(problem.IsEmpty).ToDictionary(i => system.States[i], _ => Expr.Zero);
        var branches = new ActiveBranches(model, problem.State);
        var derivatives = system.Derivatives(term => branches.Resolve(term.Value));
        var rates = Array.ConvertAll(derivatives, rate => rate.Substitute(zeros));

        var equations = new List<Expr>();
        List<int> statesWithEquation = [.. unknowns];
        foreach (var invariant in conservation.Invariants)
        {
            var deviations = model.States.Select(i => invariant.Weights[i] * (system.States[i] - problem.Reference[i]));
            equations.Add(Expr.Add(deviations).Substitute(zeros));

            // Any one equation of the states in a total follows from the others. The longest is dropped.
            var heldStates = statesWithEquation.FindAll(invariant.Holds);
            if (heldStates.Count > 0)
                statesWithEquation.Remove(heldStates.MaxBy(i => TermExpansion.Of(rates[i]).Count));
        }

        equations.AddRange(statesWithEquation.Select(i => rates[i]));
        return equations;
    }

    private Expr[]? KeepIfConfirmed(Expr[] formulas, double[] state)
    {
        var values = model.EvaluatorAt(state);
        double scale = OdeSystem.MaxNorm(state);
        bool IsConfirmed(int i) =>
            formulas[i].TreeSize <= MaxFormulaSize
            && Approximately.Equal(values.Evaluate(formulas[i]), state[i], scale);

        return model.States.All(IsConfirmed) ? formulas : null;
    }

    /// <param name="State">The equilibrium as numbers.</param>
    /// <param name="IsEmpty">Whether a state is set to 0 before solving.</param>
    /// <param name="Reference">Formulas for a state that has the same conserved totals.</param>
    /// <param name="KeepsUndeterminedStates">
    /// Whether a state that the equations leave open keeps its reference value, as R does in an SIR model without
    /// infection.
    /// </param>
    private sealed record Problem(
        double[] State,
        Func<int, bool> IsEmpty,
        Expr[] Reference,
        bool KeepsUndeterminedStates
    );
}
