using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>One member of a family of flows or equations: its value, and how much it changes each state, by position.</summary>
internal sealed record UnrolledTerm(Expr Value, IReadOnlyList<StateChange> Changes);

internal sealed record StateChange(int State, Rational Count);

/// <summary>A model written out element by element, for kernels around small models, and for algebra.</summary>
internal sealed class UnrolledSystem
{
    /// <exception cref="TooLargeException">The unroller's budget ran out.</exception>
    public UnrolledSystem(
        ArrayLayout states,
        IEnumerable<Contribution> contributions,
        Unroller unroller,
        bool nameTerms
    )
    {
        States = [.. states.Symbols.SelectMany(state => state.Elements)];
        var terms = new List<UnrolledTerm>();
        foreach (var contribution in contributions)
        {
            foreach (var at in FamilyMembers.Of(contribution.Indices, contribution.Guard))
            {
                var value = unroller.Unroll(at.Count == 0 ? contribution.Value : contribution.Value.Substitute(at));
                var changes = new List<StateChange>();
                foreach (var term in contribution.Changes)
                    changes.Add(
                        new(
                            states[term.Element.Symbol]
                                + (ConstantFolder.PositionOf(FamilyMembers.ElementAt(term.Element, at)) ?? 0),
                            term.Count
                        )
                    );
                terms.Add(
                    new(
                        nameTerms && changes.Count > 1 && !value.IsTimeInvariant && !IsLinear(value)
                            ? Symbol.NewLet("rate", value)
                            : value,
                        changes
                    )
                );
            }
        }
        Terms = terms;
    }

    public Expr[] States { get; }

    public IReadOnlyList<UnrolledTerm> Terms { get; }

    /// <summary>Each state's rate of change, from these values of the terms.</summary>
    public Expr[] Derivatives(Func<UnrolledTerm, Expr>? valueOf = null)
    {
        var parts = Array.ConvertAll(States, _ => new List<Expr>());
        foreach (var term in Terms)
        {
            var value = valueOf?.Invoke(term) ?? term.Value;
            foreach (var (state, count) in term.Changes)
                parts[state].Add(count * value);
        }
        return Array.ConvertAll(parts, Expr.Add);
    }

    /// <summary>The same, with the terms that are linear in one state collected, so that each costs one fused operation.</summary>
    public Expr[] CollectedDerivatives() =>
        Array.ConvertAll(Derivatives(), rate =>
            Expr.Add(
                rate.Terms.GroupBy(term => IsLinear(term) ? term.Factors[^1] : Expr.One)
                    .Select(like => like.Key * Expr.Add(like.Select(term => term / like.Key)))
            )
        );

    private static bool IsLinear(Expr term) =>
        term.Factors is [.. var others, { IsStateRef: true }]
        && Array.TrueForAll(others, factor => factor.IsTimeInvariant);

    /// <summary>The partial derivatives of these expressions by these variables, through lets.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> functions, IReadOnlyList<Expr> variables)
    {
        Derivative[] by = [.. variables.Select(Derivative.WithRespectTo)];
        return
        [
            .. functions.Select(function =>
            {
                var read = Expr.Subexpressions([function], throughLets: true).ToHashSet();
                return variables
                    .Select((variable, column) => read.Contains(variable) ? by[column].Of(function) : Expr.Zero)
                    .ToArray();
            }),
        ];
    }
}
