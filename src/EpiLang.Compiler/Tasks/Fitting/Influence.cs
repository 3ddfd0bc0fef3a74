using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>What one part of a model, such as a flow or an action, reads and changes.</summary>
internal sealed record Influence(IReadOnlyList<Symbol> Reads, IReadOnlyList<Symbol> Changes)
{
    /// <summary>The source itself, and everything that it can affect, nearest first.</summary>
    public static List<Symbol> SymbolsAffectedBy(Symbol source, CheckedModel model)
    {
        var influences = AllOf(model);
        var affected = new List<Symbol> { source };
        var seen = new HashSet<Symbol> { source };
        for (int next = 0; next < affected.Count; next++)
        {
            var readers = influences.FindAll(influence => influence.Reads.Contains(affected[next]));
            foreach (var changed in readers.SelectMany(reader => reader.Changes))
            {
                if (seen.Add(changed))
                    affected.Add(changed);
            }
        }
        return affected;
    }

    private static List<Influence> AllOf(CheckedModel model)
    {
        var influences = new List<Influence>();
        foreach (var initial in model.InitialValues)
            influences.Add(new Influence(Expr.SymbolsRead(initial.Value.Body), [initial.Symbol]));
        foreach (var flow in model.Flows)
            influences.Add(OfFlow(flow));
        foreach (var equation in model.Equations)
            influences.Add(new Influence(Expr.SymbolsRead(equation.Value), [equation.State]));
        foreach (var incidence in model.Incidences)
            influences.Add(new Influence([incidence.Total], [incidence.Slot]));
        foreach (var action in model.Events.SelectMany(modelEvent => modelEvent.Actions))
            influences.Add(OfAction(action));
        influences.AddRange(model.Events.Select(OfTiming));
        foreach (var assignment in model.Scenarios.SelectMany(scenario => scenario.Assignments))
            influences.Add(OfAction(assignment));
        return influences;
    }

    private static Influence OfFlow(Flow flow)
    {
        var changedStates = flow.Changes.Select(term => term.Element.Symbol);
        return new Influence(Expr.SymbolsRead(flow.Value), [flow.Total, .. changedStates]);
    }

    /// <summary>An event that comes later also reads later states, so those need sensitivities too.</summary>
    private static Influence OfTiming(ModelEvent modelEvent)
    {
        var actions = modelEvent.Actions.Select(OfAction).ToList();
        var statesRead = actions.SelectMany(action => action.Reads).Where(symbol => symbol.IsState);
        var changes = actions.SelectMany(action => action.Changes).Concat(statesRead);
        return new Influence(Expr.SymbolsRead([.. modelEvent.Terms.OfType<Expr>()]), [.. changes]);
    }

    /// <summary>A move counts as reading both its ends, so that both have sensitivities or neither has.</summary>
    private static Influence OfAction(ModelAction action)
    {
        var reads = action is MoveAction move
            ? Expr.SymbolsRead(move.Amount, move.From.Element, move.To)
            : Expr.SymbolsRead(((AssignAction)action).Value);
        return new Influence(reads, action.ChangedSymbols);
    }
}
