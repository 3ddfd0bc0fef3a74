using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Finds the conserved totals of a model. It tries the total of each population first, since a reader expects those,
/// and then any other weighted sum.
/// </summary>
internal sealed class ConservationFinder
{
    // Exact elimination takes time that is cubic in the number of states.
    private const int MaxStatesForNullSpace = 40;

    // Like terms cancel if their sum is within rounding error of their sizes.
    private const double CancellationTolerance = 1e-15;

    private readonly FrozenModel model;
    private readonly NoteList notes;
    private readonly bool[] isReadByRate;
    private readonly List<Expr> totals = [];
    private readonly List<Invariant> invariants = [];
    private readonly List<ChangingTotal> changing = [];

    private ConservationFinder(FrozenModel model, NoteList notes)
    {
        this.model = model;
        this.notes = notes;
        isReadByRate = FindStatesReadByRates(model);
    }

    public static Conservation Find(FrozenModel model, NoteList notes)
    {
        var finder = new ConservationFinder(model, notes);

        // The rates are taken as declared and not as frozen, since a leak may be shut only at the start.
        if (model.System.UnrolledAsDeclared is { } system)
            finder.ExamineStates(system);
        else
            finder.ExamineWholeFamilies();

        return new Conservation(finder.totals, finder.invariants, finder.changing, finder.FindCounters());
    }

    private static bool[] FindStatesReadByRates(FrozenModel model)
    {
        var rates = model.Frozen.Contributions.Select(contribution => contribution.Value);
        var familiesRead = Expr.SymbolsRead(rates).ToHashSet();
        var families = model.Memory.States.Symbols;
        return [.. families.SelectMany(family => Enumerable.Repeat(familiesRead.Contains(family), family.Size))];
    }

    private void ExamineStates(UnrolledSystem system)
    {
        var values = model.EvaluatorAt(model.StartingState);
        foreach (int[] population in FindPopulations(system))
            ExaminePopulation(population, system, values);

        if (model.StateCount > MaxStatesForNullSpace)
            return;

        foreach (var weights in ConservedWeights.Of(system))
            AddIfIndependent(weights, system);
    }

    /// <summary>The groups of states between which flows carry people, such as the hosts and the vectors.</summary>
    private IEnumerable<int[]> FindPopulations(UnrolledSystem system)
    {
        int[] groupOf = [.. model.States];
        var termsWithSource = system.Terms.Where(term => term.Changes.Any(change => change.Count.Sign < 0));
        foreach (var term in termsWithSource)
        {
            int mergedGroup = groupOf[term.Changes[0].State];
            foreach (var change in term.Changes)
                groupOf.AsSpan().Replace(groupOf[change.State], mergedGroup);
        }
        return model.States.GroupBy(state => groupOf[state]).Select(group => group.ToArray());
    }

    private void ExaminePopulation(int[] population, UnrolledSystem system, ConstantFolder values)
    {
        var total = Expr.Add(population.Select(state => system.States[state]));
        var rate = RateOfChange(population, system);

        bool isConserved = CancelsAtTheseValues(rate, values);
        if (isConserved)
        {
            var weights = model.States.Select(state => population.Contains(state) ? Rational.One : Rational.Zero);
            AddIfIndependent([.. weights], system);
        }

        if (rate.IsZero)
            return;

        if (isConserved)
        {
            string text = TextNotation.Format(total);
            notes.Add($"{text} is conserved only at these values, which make its rate of change 0.");
        }

        if (IsWorthShowing(population))
            changing.Add(new ChangingTotal(total, ReadableForm.Of(rate)));
    }

    private static Expr RateOfChange(int[] population, UnrolledSystem system)
    {
        var parts = new List<Expr>();
        foreach (var term in system.Terms)
        {
            var changesWithin = term.Changes.Where(change => population.Contains(change.State));
            var netChange = Expr.Add(changesWithin.Select(change => (Expr)change.Count));
            parts.AddRange(TermExpansion.Of(netChange * term.Value));
        }
        return Expr.Add(parts);
    }

    /// <summary>Whether the rate is 0 in every state, if only because births happen to balance deaths.</summary>
    private static bool CancelsAtTheseValues(Expr rate, ConstantFolder values)
    {
        static Expr VaryingPart(Expr term) => Expr.Mul(term.Factors.Where(factor => !factor.IsTimeInvariant));

        bool Cancel(IGrouping<Expr, Expr> likeTerms)
        {
            double[] coefficients = [.. likeTerms.Select(term => values.Evaluate(term / likeTerms.Key))];
            return Math.Abs(coefficients.Sum()) <= CancellationTolerance * coefficients.Sum(Math.Abs);
        }

        return rate.Terms.GroupBy(VaryingPart).All(Cancel);
    }

    private bool IsWorthShowing(int[] population)
    {
        if (population.Length > 1)
            return population.Any(state => isReadByRate[state]);

        // A lone state counts as a population only if it is the whole model, and is written with flows.
        return model.StateCount == 1 && model.Frozen.Flows.Count > 0;
    }

    /// <summary>
    /// Adds a conserved sum unless the known ones imply it. Gauss-Jordan elimination keeps each pivot in one invariant.
    /// </summary>
    private void AddIfIndependent(Rational[] weights, UnrolledSystem system)
    {
        var reduced = weights;
        foreach (var known in invariants)
            reduced = ConservedWeights.SubtractMultiple(reduced, reduced[known.Pivot], known.Weights);

        int[] heldStates = [.. model.States.Where(state => reduced[state].Sign != 0)];
        if (heldStates.Length == 0)
            return;

        // The last uninfected state is usually R, which nothing reads. Leaving it out keeps the Jacobian sparse.
        int pivot = heldStates.MaxBy(state => model.IsInfected[state] ? -1 : state);
        var normalised = Array.ConvertAll(reduced, weight => weight / reduced[pivot]);
        for (int k = 0; k < invariants.Count; k++)
        {
            var other = invariants[k].Weights;
            var withoutPivot = ConservedWeights.SubtractMultiple(other, other[pivot], normalised);
            invariants[k] = invariants[k] with { Weights = withoutPivot };
        }

        invariants.Add(new Invariant(normalised, pivot));
        totals.Add(Expr.Add(model.States.Select(state => weights[state] * system.States[state])));
    }

    /// <summary>In a model too large to unroll, only the total of everything that flows change is examined.</summary>
    private void ExamineWholeFamilies()
    {
        var families = model.Frozen.States.Where(IsChangedByFlow).ToList();
        if (families.Count == 0)
            return;

        var total = Expr.Add(families.Select(SumOverStrata));
        var rate = Expr.Add(model.Declared.Flows.Select(NetRateOverStrata));
        if (rate.IsZero)
            totals.Add(total);
        else
            changing.Add(new ChangingTotal(total, rate));
    }

    private bool IsChangedByFlow(Symbol family) =>
        model.Frozen.Flows.Any(flow => flow.Changes.Any(change => change.Element.Symbol == family));

    private static Expr SumOverStrata(Symbol family)
    {
        var whole = NameSelector.SelectWhole(family).Selection;
        return Expr.Sum(whole.Indices, whole.Element);
    }

    private static Expr NetRateOverStrata(Flow flow)
    {
        var netChange = Expr.Add(flow.Changes.Select(change => (Expr)change.Count));
        return Expr.Sum(flow.Indices, Expr.If(flow.Guard, netChange * flow.Value, 0));
    }

    private bool[] FindCounters()
    {
        // The one total of a large model has no weights, and is taken to hold every state.
        bool isEveryStateHeld = model.System.Unrolled is null && totals.Count > 0;
        bool IsHeld(int state) => isEveryStateHeld || invariants.Exists(invariant => invariant.Holds(state));

        return [.. model.States.Select(state => !isReadByRate[state] && !model.IsInfected[state] && !IsHeld(state))];
    }
}
