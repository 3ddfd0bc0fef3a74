using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Finds the quantities that provably never go negative. Only such a species can become a compartment; SBML allows
/// negative amounts, so the others become states. A quantity stays non-negative if it starts so, no reaction lowers it
/// while it is 0, and no event assigns it a negative value.
/// </summary>
internal static class NonNegativityProver
{
    /// <summary>The symbol stays non-negative only if this expression is never negative.</summary>
    private sealed record Obligation(Symbol Symbol, Expr Expression);

    /// <summary>
    /// The proof for one quantity may rely on the others. So all are assumed to be non-negative, and those whose proof
    /// fails are dropped, until the proofs of all the rest hold.
    /// </summary>
    public static HashSet<Symbol> FindNonNegative(ImportedModel model)
    {
        var atStart = new InitialValueEvaluator(model);
        var assumed = FindCandidates(model, atStart);
        var obligations = ListObligations(model);

        int countBefore;
        do
        {
            countBefore = assumed.Count;
            var signs = new SignAnalysis(model.Quantities, atStart, assumed);
            var unmet = obligations.FindAll(obligation => !signs.IsNeverNegative(obligation.Expression));
            assumed.ExceptWith(unmet.Select(obligation => obligation.Symbol));
        } while (assumed.Count < countBefore);

        return assumed;
    }

    /// <summary>The quantities that start non-negative, and that only reactions and events change.</summary>
    private static HashSet<Symbol> FindCandidates(ImportedModel model, InitialValueEvaluator atStart)
    {
        var candidates = new HashSet<Symbol>();
        foreach (var quantity in model.Quantities.All)
        {
            var symbol = model.Symbols[quantity];
            bool isChanged = quantity.IsChangedByReactions || quantity.IsAssignedByEvent;
            if (isChanged && !quantity.HasRule && atStart.Evaluate(symbol.Value) >= 0)
                candidates.Add(symbol);
        }
        return candidates;
    }

    private static List<Obligation> ListObligations(ImportedModel model)
    {
        var inliner = Rewriter.CreateLetInliner();
        var obligations = new List<Obligation>();
        foreach (var reaction in model.Reactions)
        {
            var stoichiometry = reaction.Stoichiometry;
            foreach (var species in stoichiometry.Participants.Select(participant => participant.Species).Distinct())
            {
                var symbol = model.Symbols[species];
                var rateOfChange = stoichiometry.NetChangeOf(species) * inliner.Rewrite(reaction.Rate);
                obligations.Add(new Obligation(symbol, rateOfChange.Substitute(symbol.Value, Expr.Zero)));
            }
        }

        foreach (var assignment in model.EventAssignments)
            obligations.Add(new Obligation(model.Symbols[assignment.Target], inliner.Rewrite(assignment.Value)));
        return obligations;
    }
}
