using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the 'at', 'every' and 'when' statements.</summary>
internal sealed class EventBinder(Binder binder, ActionBinder actionBinder)
{
    public static List<ModelEvent> BindAll(
        Binder binder,
        ActionBinder actionBinder,
        IEnumerable<EventStatement> statements
    )
    {
        var eventBinder = new EventBinder(binder, actionBinder);
        return [.. statements.Select(eventBinder.BindEvent)];
    }

    private ModelEvent BindEvent(EventStatement statement)
    {
        bool isConditional = statement.Trigger is Trigger.When or Trigger.WhenAfterStart;
        var terms = Array.ConvertAll(statement.Terms, node => BindTriggerTerm(node, isConditional));
        if (statement.Trigger == Trigger.Every)
            CheckSchedule(statement.Terms, terms);

        var actions = actionBinder.BindActions(statement.Actions);

        bool needsExactState = isConditional && TestsStateForEquality(terms);
        return new ModelEvent(binder.PlaceOf(statement.Span), statement.Trigger, terms, actions)
        {
            DeterministicWarning = needsExactState ? binder.Reporter.CreateExactTriggerWarning(statement.Span) : null,
        };
    }

    private Expr? BindTriggerTerm(Node? node, bool isConditional)
    {
        if (node is null)
            return null;
        if (isConditional)
            return binder.Expressions.BindDynamicCondition(node, Scope.Top);

        return binder.Expressions.BindTimeInvariant(
            node,
            Scope.Top,
            what: "the time of an event",
            remedy: "use numbers, dates and parameters; 'when' takes a condition on the state"
        );
    }

    /// <summary>Checks the times of an 'every' statement, as far as they are plain numbers.</summary>
    private void CheckSchedule(Node?[] nodes, Expr?[] terms)
    {
        if (nodes is not [_, var periodNode, var lastNode] || terms is not [var first, var period, var last])
            return;

        if (periodNode is not null && period is { IsNumber: true, Number.Sign: <= 0 })
        {
            string problem = $"this event would repeat every {binder.TextOf(periodNode)}, without end";
            binder.Reporter.BadSetting(periodNode.Span, problem, "give it a period above 0");
            return;
        }

        var duration = first is null || last is null ? null : last - first;
        if (lastNode is not null && duration is { IsNumber: true, Number.Sign: < 0 })
        {
            binder.Reporter.BadSetting(
                lastNode.Span,
                "this event ends before it begins",
                "put the earlier time after 'from'"
            );
        }
    }

    private static bool TestsStateForEquality(Expr?[] terms)
    {
        var parts = Expr.Subexpressions(terms.OfType<Expr>(), throughLets: false);
        return parts.Exists(part => part.Op == Op.Equal && part.DependsOn(Depends.State));
    }
}
