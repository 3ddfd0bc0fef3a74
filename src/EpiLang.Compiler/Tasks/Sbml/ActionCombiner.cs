using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Turns assignments and moves into one assignment for each element, which is all that SBML has.</summary>
internal static class ActionCombiner
{
    /// <summary>What each changed element holds after the actions, in terms of the values from before them.</summary>
    public static OrderedDictionary<Expr, Expr> Combine(IEnumerable<ModelAction> actions, bool movesWholePeople)
    {
        var newValues = new OrderedDictionary<Expr, Expr>();
        foreach (var action in actions)
        {
            if (action is MoveAction move)
                ApplyMove(move, movesWholePeople, newValues);
            else
                ApplyAssignment((AssignAction)action, newValues);
        }
        return newValues;
    }

    private static void ApplyMove(MoveAction move, bool movesWholePeople, OrderedDictionary<Expr, Expr> newValues)
    {
        var requested = movesWholePeople ? Functions.Round[move.Amount] : move.Amount;
        foreach (var indexValues in FamilyMembers.Of(move.From.Indices, move.From.Guard))
        {
            var source = FamilyMembers.ElementAt(move.From.Element, indexValues);
            var destination = FamilyMembers.ElementAt(move.To, indexValues);
            var available = ValueSoFar(source);

            // A compartment cannot give more than it holds.
            var amount = requested.Substitute(indexValues);
            if (source.Symbol.Kind == SymbolKind.Compartment)
                amount = Functions.Min[amount, available];

            newValues[source] = available - amount;
            newValues[destination] = ValueSoFar(destination) + amount;
        }

        Expr ValueSoFar(Expr element) => newValues.GetValueOrDefault(element, defaultValue: element);
    }

    private static void ApplyAssignment(AssignAction assignment, OrderedDictionary<Expr, Expr> newValues)
    {
        var target = assignment.Target;
        foreach (var indexValues in FamilyMembers.Of(target.Indices, target.Guard))
        {
            var element = FamilyMembers.ElementAt(target.Element, indexValues);
            newValues[element] = assignment.Value.Substitute(indexValues);
        }
    }
}
