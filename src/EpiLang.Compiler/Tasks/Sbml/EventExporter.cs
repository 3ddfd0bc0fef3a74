using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Adds a model's events to a document. SBML has only conditions and assignments, so 'at' and 'every' become conditions
/// on the time, and 'move' becomes two assignments.
/// </summary>
internal sealed class EventExporter(InitialState start, SbmlDocumentBuilder document)
{
    // The time of a repeating event is a running sum. This share of a period keeps rounding from losing the last one.
    private static readonly Rational LastTimeTolerance = Rational.Parse("1e-9");

    private Expr StartTime => Rational.From(start.Run.Time);

    public void Add(ModelEvent modelEvent)
    {
        var newValues = CombineActions(modelEvent.Actions);
        var condition = modelEvent.Condition ?? TranslateSchedule(modelEvent, newValues);
        document.AddEvent(condition, isTrueBeforeStart: modelEvent.Trigger == Trigger.WhenAfterStart, newValues);
    }

    /// <summary>What each changed element holds after the event, in terms of the values from before it.</summary>
    private static OrderedDictionary<Expr, Expr> CombineActions(IReadOnlyList<ModelAction> actions)
    {
        var newValues = new OrderedDictionary<Expr, Expr>();
        foreach (var action in actions)
        {
            if (action is MoveAction move)
                ApplyMove(move, newValues);
            else
                ApplyAssignment((AssignAction)action, newValues);
        }
        return newValues;
    }

    private static void ApplyMove(MoveAction move, OrderedDictionary<Expr, Expr> newValues)
    {
        foreach (var indexValues in FamilyMembers.Of(move.From.Indices, move.From.Guard))
        {
            var source = FamilyMembers.ElementAt(move.From.Element, indexValues);
            var destination = FamilyMembers.ElementAt(move.To, indexValues);
            var available = ValueSoFar(source);

            // A compartment cannot give more than it holds.
            var amount = move.Amount.Substitute(indexValues);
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

    /// <summary>Returns the condition for an 'at' or an 'every'. The latter also gains an assignment.</summary>
    private Expr TranslateSchedule(ModelEvent modelEvent, OrderedDictionary<Expr, Expr> newValues)
    {
        var firstTime = modelEvent.Terms[0] ?? StartTime;
        if (modelEvent.Terms is not [_, { } period, var lastTime])
            return ConditionForSingleTime(firstTime);

        // A repeating event keeps its next time in a parameter, which it advances whenever it fires.
        var nextTime = DeclareNextTime(firstTime, period);
        newValues[nextTime] = nextTime + period;

        if (lastTime is null)
            return IsReached(nextTime);
        return Expr.And(
            IsReached(nextTime),
            Expr.Compare(Op.LessEqual, nextTime, lastTime + period * LastTimeTolerance)
        );
    }

    private Expr ConditionForSingleTime(Expr time)
    {
        if (!IsBeforeStart(time))
            return IsReached(time);

        // Without the second comparison, an event that lies before the start would fire at the start.
        return Expr.And(IsReached(time), Expr.Compare(Op.GreaterEqual, time, StartTime));
    }

    private Expr DeclareNextTime(Expr firstTime, Expr period)
    {
        var initialValue = firstTime;
        if (IsBeforeStart(firstTime))
        {
            var periodsSkipped = Functions.Ceil[(StartTime - firstTime) / period];
            initialValue = firstTime + period * periodsSkipped;
        }

        var nextTime = new Symbol("next_time", SymbolKind.Parameter).Value;
        document.AddParameter(nextTime, value: null, isConstant: false);
        document.AddInitialAssignment(nextTime, initialValue);
        return nextTime;
    }

    private bool IsBeforeStart(Expr time) => start.Evaluator().Evaluate(time) < start.Run.Time;

    private static Expr IsReached(Expr time) => Expr.Compare(Op.GreaterEqual, Symbol.Time.Value, time);
}
