using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>A model written out element by element, for the kernels of small models and for algebra.</summary>
internal sealed class UnrolledSystem
{
    /// <param name="states">The layout of the state.</param>
    /// <param name="contributions">The flows and equations.</param>
    /// <param name="unroller">Writes out sums and lets, within its budget.</param>
    /// <param name="nameTerms">Whether a nonlinear rate that changes several states is shared as a let.</param>
    /// <exception cref="TooLargeException">The unroller's budget ran out.</exception>
    public UnrolledSystem(
        ArrayLayout states,
        IEnumerable<Contribution> contributions,
        Unroller unroller,
        bool nameTerms
    )
    {
        States = [.. states.Symbols.SelectMany(state => state.Elements)];
        Terms = UnrollTerms(states, contributions, unroller, nameTerms);
    }

    /// <summary>Every element of the state, in the order of the layout.</summary>
    public Expr[] States { get; }

    public IReadOnlyList<UnrolledTerm> Terms { get; }

    /// <summary>The partial derivatives of the functions (rows) by the variables (columns), through lets.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> functions, IReadOnlyList<Expr> variables) =>
        Jacobian(functions, variables, Derivative.WithRespectTo);

    /// <summary>The same, with the given way to differentiate by each variable.</summary>
    public static Expr[][] Jacobian(
        IReadOnlyList<Expr> functions,
        IReadOnlyList<Expr> variables,
        Func<Expr, Derivative> derivativeBy
    )
    {
        Derivative[] byVariable = [.. variables.Select(derivativeBy)];
        return [.. functions.Select(Gradient)];

        Expr[] Gradient(Expr function)
        {
            // Most functions read few variables, so looking them up first saves most of the differentiation.
            var partsRead = Expr.Subexpressions([function], throughLets: true).ToHashSet();
            var gradient = new Expr[variables.Count];
            for (int column = 0; column < gradient.Length; column++)
                gradient[column] = partsRead.Contains(variables[column]) ? byVariable[column].Of(function) : Expr.Zero;
            return gradient;
        }
    }

    /// <summary>Each state's rate of change.</summary>
    /// <param name="valueOf">Gives a value to use in place of a term's own.</param>
    public Expr[] Derivatives(Func<UnrolledTerm, Expr>? valueOf = null)
    {
        var summandsOfState = Array.ConvertAll(States, _ => new List<Expr>());
        foreach (var term in Terms)
        {
            var value = valueOf?.Invoke(term) ?? term.Value;
            foreach (var change in term.Changes)
                summandsOfState[change.State].Add(change.Count * value);
        }
        return Array.ConvertAll(summandsOfState, Expr.Add);
    }

    /// <summary>
    /// Each state's rate of change, with the terms that are linear in the same state collected. For example,
    /// -gamma*I - mu*I becomes (-gamma - mu)*I, which costs one fused multiply-add.
    /// </summary>
    public Expr[] CollectedDerivatives() => Array.ConvertAll(Derivatives(), CollectLinearTerms);

    private static List<UnrolledTerm> UnrollTerms(
        ArrayLayout states,
        IEnumerable<Contribution> contributions,
        Unroller unroller,
        bool nameTerms
    )
    {
        var terms = new List<UnrolledTerm>();
        foreach (var contribution in contributions)
        {
            foreach (var indexValues in FamilyMembers.Of(contribution.Indices, contribution.Guard))
            {
                var written = indexValues.Count == 0 ? contribution.Value : contribution.Value.Substitute(indexValues);
                var value = unroller.Unroll(written);
                var changes = ChangesAt(contribution, indexValues, states);

                bool isShared = nameTerms && changes.Count > 1 && !value.IsTimeInvariant && !IsLinearInOneState(value);
                terms.Add(new UnrolledTerm(isShared ? Symbol.NewLet("rate", value) : value, changes));
            }
        }
        return terms;
    }

    private static List<StateChange> ChangesAt(
        Contribution contribution,
        Dictionary<Expr, Expr> indexValues,
        ArrayLayout states
    )
    {
        var changes = new List<StateChange>();
        foreach (var change in contribution.Changes)
        {
            var element = FamilyMembers.ElementAt(change.Element, indexValues);
            int position = ConstantFolder.PositionOf(element) ?? 0;
            changes.Add(new StateChange(states.AddressOf(change.Element.Symbol, position), change.Count));
        }
        return changes;
    }

    private static Expr CollectLinearTerms(Expr derivative)
    {
        // The terms that are not linear form one group, whose common factor is 1.
        var groups = derivative.Terms.GroupBy(term => IsLinearInOneState(term) ? term.Factors[^1] : Expr.One);
        var collected = new List<Expr>();
        foreach (var likeTerms in groups)
        {
            var commonFactor = likeTerms.Key;
            var coefficient = Expr.Add(likeTerms.Select(term => term / commonFactor));
            collected.Add(commonFactor * coefficient);
        }
        return Expr.Add(collected);
    }

    // Time-invariant factors sort first, so the state can only be the last factor.
    private static bool IsLinearInOneState(Expr term) =>
        term.Factors is [.. var coefficients, { IsStateRef: true }]
        && Array.TrueForAll(coefficients, factor => factor.IsTimeInvariant);
}

/// <summary>One stratum of a flow or an equation: its rate, and the states that it changes.</summary>
internal sealed record UnrolledTerm(Expr Value, IReadOnlyList<StateChange> Changes);

/// <summary>The state at this address changes by the count times the term's rate.</summary>
internal sealed record StateChange(int State, Rational Count);
