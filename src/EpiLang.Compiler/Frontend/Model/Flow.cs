using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A transition between compartments, such as "S -> I @ beta * S * I", for all its strata.</summary>
/// <param name="Rate">The let that the flow's name stands for, which is 0 outside the guard.</param>
/// <param name="Indices">The indices that it runs over.</param>
/// <param name="Guard">The condition, on the indices alone, under which it applies.</param>
/// <param name="Value">The rate as written, without the guard.</param>
/// <param name="Sources">What one firing takes.</param>
/// <param name="Targets">What one firing gives.</param>
/// <param name="Total">The state that counts how much has passed. It is simulated only if something reads it.</param>
/// <param name="IsNamed">Whether it was given a name. If not, it goes by its arrow, as in "I -> R".</param>
internal sealed record Flow(
    Symbol Rate,
    Symbol[] Indices,
    Expr Guard,
    Expr Value,
    Term[] Sources,
    Term[] Targets,
    Symbol Total,
    bool IsNamed
)
{
    // A copy that 'with' gives other terms must not keep the changes of the original.
    public Term[] Sources
    {
        get;
        init
        {
            field = value;
            Changes = NetChanges(value, Targets);
        }
    } = Sources;

    public Term[] Targets
    {
        get;
        init
        {
            field = value;
            Changes = NetChanges(Sources, value);
        }
    } = Targets;

    /// <summary>The net effect of one firing. For "S + I -> 2 I" it is -1 for S and +1 for I.</summary>
    public IReadOnlyList<Term> Changes { get; private init; } = NetChanges(Sources, Targets);

    public IEnumerable<Symbol> DecreasedFamilies =>
        Changes.Where(change => change.Count.Sign < 0).Select(change => change.Element.Symbol);

    public IEnumerable<Symbol> IncreasedFamilies =>
        Changes.Where(change => change.Count.Sign > 0).Select(change => change.Element.Symbol);

    private static List<Term> NetChanges(Term[] sources, Term[] targets)
    {
        var losses = sources.Select(term => term with { Count = -term.Count });
        var changes = new List<Term>();
        foreach (var termsOfElement in losses.Concat(targets).GroupBy(term => term.Element))
        {
            var netCount = Rational.Zero;
            foreach (var term in termsOfElement)
                netCount += term.Count;

            if (netCount.Sign != 0)
                changes.Add(new Term(termsOfElement.Key, netCount));
        }
        return changes;
    }
}

/// <summary>An element of a state with its stoichiometric coefficient, such as the "2 I" in "S + I -> 2 I".</summary>
internal sealed record Term(Expr Element, Rational Count)
{
    /// <summary>The count as written, if it is computed from parameters.</summary>
    public Expr? CountFormula { get; init; }
}
