using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles a routine for the actions of each event, and one for the triggers of them all.</summary>
internal static class EventCompiler
{
    public static CompiledEvents Compile(LoweredModel model, RoutineEmitter routines, bool movesWholePeople)
    {
        var events = new List<CompiledEvent>();
        foreach (var modelEvent in model.Checked.Events)
        {
            var apply = routines.CompileLazily(() => ActionsSource(modelEvent, movesWholePeople));
            bool beginsWithRun = modelEvent is { Trigger: Trigger.Every, Terms: [null, ..] };
            events.Add(new CompiledEvent(modelEvent.Place, modelEvent.Trigger, beginsWithRun, apply));
        }

        var triggers = routines.CompileLazily(() => TriggersSource(model));
        return new CompiledEvents(events, triggers);
    }

    /// <summary>
    /// All the actions of an event must read the values from before it. Each right side is therefore put in a let,
    /// because a routine computes its lets before it runs any statement.
    /// </summary>
    private static RoutineSource ActionsSource(ModelEvent modelEvent, bool movesWholePeople)
    {
        var source = new RoutineSource();

        // The first result starts at 0, and tells the driver if an amount to move was negative.
        var smallestAmount = source.AddResult(Expr.Zero).Value;

        foreach (var action in modelEvent.Actions)
        {
            if (action is AssignAction assignment)
            {
                source.Statements.Add(LowerAssignment(assignment));
                continue;
            }

            var move = (MoveAction)action;
            if (movesWholePeople)
                source.AddResult(move.From.Indices, AmountBeforeRounding(move), move.From.Guard);
            source.Statements.AddRange(LowerMove(move, movesWholePeople, smallestAmount));
        }
        return source;
    }

    private static LoopStatement LowerAssignment(AssignAction assignment)
    {
        var target = assignment.Target;
        var value = Symbol.NewLet("value", assignment.Value, target.Indices);
        return LoopStatement.Set(target.Element, target.Indices, value, target.Guard);
    }

    private static Expr AmountBeforeRounding(MoveAction move)
    {
        var amount = Symbol.NewLet("amount", move.Amount, move.From.Indices);
        return move.From.Symbol.Kind == SymbolKind.Compartment ? Functions.Min[amount, move.From.Element] : amount;
    }

    private static LoopStatement[] LowerMove(MoveAction move, bool movesWholePeople, Expr smallestAmount)
    {
        var from = move.From;
        var amount = movesWholePeople ? Functions.Round[move.Amount] : move.Amount;
        var requested = Symbol.NewLet("amount", amount, from.Indices);
        if (from.Symbol.Kind != SymbolKind.Compartment)
            return [Transfer(move, requested)];

        // A compartment cannot be negative, so it gives at most what it still holds.
        var moved = Functions.Min[requested, from.Element];
        var keepSmallest = new WriteTarget(smallestAmount, WriteMode.Min, Factor: 1);
        return [new LoopStatement(from.Indices, from.Guard, requested, keepSmallest), Transfer(move, moved)];
    }

    private static LoopStatement Transfer(MoveAction move, Expr amount)
    {
        var loss = new WriteTarget(move.From.Element, WriteMode.Add, Factor: -1);
        var gain = new WriteTarget(move.To, WriteMode.Add, Factor: 1);
        return new LoopStatement(move.From.Indices, move.From.Guard, amount, loss, gain) { IsSequential = true };
    }

    private static RoutineSource TriggersSource(LoweredModel model)
    {
        var source = new RoutineSource();
        var events = model.Checked.Events;
        for (int i = 0; i < events.Count; i++)
        {
            var terms = TriggerTerms(events[i], model.EventConditions[i]);
            for (int k = 0; k < TriggerValues.ResultsPerEvent; k++)
                source.AddResult(terms.ElementAtOrDefault(k) ?? Expr.Infinity);
        }
        return source;
    }

    /// <summary>The times of an 'at' or 'every'. For a 'when', the condition from now on and at this instant.</summary>
    private static Expr?[] TriggerTerms(ModelEvent modelEvent, Expr? smoothCondition)
    {
        if (smoothCondition is null || modelEvent.Condition is null)
            return modelEvent.Terms;

        return [Expr.Indicator(smoothCondition), Expr.Indicator(modelEvent.Condition)];
    }
}
