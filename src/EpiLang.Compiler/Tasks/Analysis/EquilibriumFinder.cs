using System.Numerics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Lists the equilibria of a model, and gives each its stability and, where it can, its formulas.</summary>
internal sealed class EquilibriumFinder(
    FrozenModel model,
    Conservation conservation,
    EquilibriumFormulas formulas,
    BudgetedAlgebra algebra,
    NoteList notes
)
{
    // A formula with more nodes than this tells a reader less than its number does.
    private const int MaxEigenvalueFormulaSize = 120;

    private readonly Linearisation linearisation = new(model, conservation);
    private readonly List<SteadyState> found = [];

    /// <summary>The disease-free equilibria, and then the endemic ones in order of their number of infected.</summary>
    /// <param name="diseaseFree">The state at which R0 is taken, if there is one.</param>
    public List<SteadyState> Find(DiseaseFreeState? diseaseFree)
    {
        if (diseaseFree is not null)
            AddDiseaseFreeState(diseaseFree);
        if (model.StateCount == 0)
            return found;

        if (Array.TrueForAll(conservation.IsCounter, isCounter => isCounter))
        {
            notes.Add("No rate depends on the state, so there are no equilibria to seek.");
            return found;
        }

        if (model.StateCount > EquilibriumSearch.MaxStates || model.System.BalanceTerms is not { } terms)
        {
            notes.Add(
                $"With more than {EquilibriumSearch.MaxStates} states, no other equilibria are sought; "
                    + $"with more than {FrozenSystem.MaxUnrolledStates}, no eigenvalues."
            );
            return found;
        }

        // A declared disease-free state decides the conserved totals. Otherwise the start does.
        double[]? declaredState = model.HasDiseaseFreeLines ? diseaseFree?.State : null;
        double[] referenceState = declaredState ?? model.StartingState;
        foreach (double[] state in EquilibriumSearch.Find(model, terms, conservation, referenceState))
            AddIfNew(state, hasDeclaredTotals: declaredState is not null);

        NoteLimitsOfSearch();
        return [.. found.OrderBy(equilibrium => equilibrium.IsEndemic == true).ThenBy(TotalInfected)];
    }

    private void AddDiseaseFreeState(DiseaseFreeState diseaseFree)
    {
        if (diseaseFree.IsEquilibrium)
            found.Add(WithFormulas(Classify(diseaseFree.State), diseaseFree.Formulas));
        else
            notes.Add("The state that 'disease_free' gives is not an equilibrium; R0 is taken there all the same.");
    }

    private void AddIfNew(double[] state, bool hasDeclaredTotals)
    {
        if (found.Exists(known => IsSameState(known.State, state)))
            return;

        var equilibrium = Classify(state);
        if (IsInKnownContinuum(equilibrium))
        {
            string kind = equilibrium.IsEndemic == false ? "disease-free " : "";
            notes.Add($"The {kind}equilibria form a continuum, along which an eigenvalue is 0; one of them is listed.");
            return;
        }

        found.Add(WithFormulas(equilibrium, formulas.OfEquilibrium(state, hasDeclaredTotals)));
    }

    private bool IsSameState(double[] known, double[] state)
    {
        double scale = OdeSystem.MaxNorm(state);
        return model.States.All(i => conservation.IsCounter[i] || Approximately.Equal(known[i], state[i], scale));
    }

    private SteadyState Classify(double[] state)
    {
        bool? isEndemic = model.HasInfection ? model.InfectedStates.Any(i => state[i] != 0) : null;
        if (FirstCase.WhyNotLinearisable(model.Run, state, model.IsInfected) is { } reason)
        {
            notes.Add(reason);
            return new SteadyState(state, isEndemic, Eigenvalues: null);
        }

        return new SteadyState(state, isEndemic, linearisation.Eigenvalues(state));
    }

    private bool IsInKnownContinuum(SteadyState equilibrium) =>
        equilibrium.HasZeroEigenvalue
        && found.Exists(known => known.IsEndemic == equilibrium.IsEndemic && known.HasZeroEigenvalue);

    private SteadyState WithFormulas(SteadyState equilibrium, Expr[]? stateFormulas)
    {
        if (stateFormulas is null)
            return equilibrium;

        var candidates = algebra.Try("the eigenvalues", (field, system) =>
            linearisation.EigenvalueFormulas(field, system, equilibrium.State, stateFormulas)
        );

        var values = model.EvaluatorAt(equilibrium.State);
        bool IsWorthShowing(Expr formula) =>
            formula.TreeSize <= MaxEigenvalueFormulaSize
            && IsAmong(equilibrium.Eigenvalues ?? [], values.Evaluate(formula));

        return equilibrium with
        {
            Formulas = stateFormulas,
            EigenvalueFormulas = candidates?.FindAll(IsWorthShowing) ?? [],
        };
    }

    private static bool IsAmong(Complex[] eigenvalues, double valueOfFormula)
    {
        // The formula of a complex eigenvalue takes the root of a negative number, so it has no value to compare.
        if (double.IsNaN(valueOfFormula))
            return Array.Exists(eigenvalues, known => known.Imaginary != 0);

        return Array.Exists(eigenvalues, known => Approximately.Equal(known.Real, valueOfFormula, scale: 1));
    }

    private void NoteLimitsOfSearch()
    {
        notes.Add("Equilibria are sought numerically from many starts, and such a search may miss some.");

        var counters = model.StateNames.Where((_, i) => conservation.IsCounter[i]).ToList();
        if (counters.Count == 0)
            return;

        string names = Wording.List(counters);
        notes.Add($"Left out of the equilibria, because they only keep count and no rate reads them: {names}.");
    }

    private double TotalInfected(SteadyState equilibrium) => model.InfectedStates.Sum(i => equilibrium.State[i]);
}
