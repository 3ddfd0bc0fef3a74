using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the assignments and moves of events, and checks that they can take effect as written.</summary>
internal sealed class ActionBinder(Binder binder)
{
    private readonly List<AssignedParameter> assignedParameters = [];

    /// <summary>Binds the actions of one event, leaving out those with a mistake in their target.</summary>
    public List<ModelAction> BindActions(EventAction[] nodes)
    {
        var actions = new List<LocatedAction>();
        foreach (var node in nodes)
        {
            ModelAction? action = node is Move move ? BindMove(move) : BindAssignment((Assignment)node);
            if (action is not null)
                actions.Add(new LocatedAction(action, node.Span));
        }

        CheckNoConflicts(actions);
        return actions.ConvertAll(located => located.Action);
    }

    /// <summary>Reports each assignment to a parameter from which another value was computed only once.</summary>
    public void CheckAssignedParameters(IReadOnlyList<InitialValue> initialValues)
    {
        foreach (var (parameter, span) in assignedParameters)
        {
            if (binder.Constants.CompileTimeParameters.Contains(parameter.Name))
            {
                binder.Reporter.WrongKind(
                    span,
                    $"'{parameter.Name}' decides a dimension, an index or a count, so an event cannot change it",
                    "use a separate parameter for what the event changes"
                );
            }
            else if (FindDerivedParameter(parameter, initialValues) is { } derived)
            {
                binder.Reporter.StaleParameter(span, parameter.Name, derived.Name);
            }
        }
    }

    private MoveAction? BindMove(Move move)
    {
        if (binder.Indices.BindTarget(move.From, "a compartment", DeclarationKinds.States) is not var (source, scope))
            return null;
        if (BindDestination(move.To, source, scope) is not { } destination)
            return null;

        var amount = binder.Expressions.BindDynamicNumber(move.Amount, scope);
        if (!amount.DependsOn(Depends.Invalid))
            CheckSourceNamesItsStrata(move, source);
        return new MoveAction(source, destination, amount);
    }

    private Expr? BindDestination(NameNode name, Selection source, Scope scope)
    {
        var symbol = binder.Declarations.RequireSymbol(
            name,
            expected: "a compartment",
            remedy: "declare it as a compartment",
            DeclarationKinds.States
        );
        if (symbol is null)
            return null;

        // Without brackets, a destination of the source's shape means the same stratum as the source.
        bool hasSourceStrata = symbol.Dimensions.Count > 0 && symbol.Dimensions.SequenceEqual(source.Symbol.Dimensions);
        if (name.Subscripts is null && hasSourceStrata)
            return Expr.Ref(symbol, source.Element.Args);

        return binder.Elements.Bind(symbol, name, scope);
    }

    private void CheckSourceNamesItsStrata(Move move, Selection source)
    {
        if (source.Indices.Length == 0 || move.From.Subscripts is not null)
            return;

        string name = source.Symbol.Name;
        string dimension = source.Indices[0].Range.Name;
        binder.Reporter.BadIndex(
            move.From.Span,
            $"'{name}' has strata, so this could move the amount from each or from all together",
            $"say which, as in: move 100 from {name}[a in {dimension}] to {move.To.Name}[a]"
        );
    }

    private AssignAction? BindAssignment(Assignment assignment)
    {
        const string expected = "a parameter, a compartment or a state";
        var bound = binder.Indices.BindTarget(assignment.Target, expected, DeclarationKinds.Assignable);
        if (bound is null)
            return null;

        var (target, scope) = bound;
        var value = binder.Expressions.BindDynamicNumber(assignment.Value, scope);
        if (target.Symbol.Kind == SymbolKind.Parameter)
            assignedParameters.Add(new AssignedParameter(target.Symbol, assignment.Target.Span));
        return new AssignAction(target, value);
    }

    private void CheckNoConflicts(List<LocatedAction> actions)
    {
        for (int i = 1; i < actions.Count; i++)
        {
            var later = actions[i];
            var earlier = actions.Take(i).FirstOrDefault(each => Conflict(each.Action, later.Action));
            if (earlier is null)
                continue;

            binder.Reporter.DeclaredTwice(
                later.Span,
                "a change to this value",
                earlier.Span,
                "one would undo the other, since both read the values from before; "
                    + "join them, use 'move' for both, or write two events"
            );
        }
    }

    /// <summary>Two moves add up, but an assignment overwrites any other change to its target.</summary>
    private static bool Conflict(ModelAction first, ModelAction second) =>
        (first, second) switch
        {
            (AssignAction one, AssignAction other) => one.Target.Element == other.Target.Element,
            (AssignAction assignment, MoveAction move) => MayChange(move, assignment.Target.Element),
            (MoveAction move, AssignAction assignment) => MayChange(move, assignment.Target.Element),
            _ => false,
        };

    private static bool MayChange(MoveAction move, Expr element) =>
        MayBeSameElement(element, move.From.Element) || MayBeSameElement(element, move.To);

    /// <summary>Elements of one family are known to differ only if they have different numbers on some axis.</summary>
    private static bool MayBeSameElement(Expr one, Expr other)
    {
        if (one.Op != Op.Ref || other.Op != Op.Ref || one.Symbol != other.Symbol)
            return false;

        for (int axis = 0; axis < one.Args.Length; axis++)
        {
            bool areNumbers = one.Args[axis].IsNumber && other.Args[axis].IsNumber;
            if (areNumbers && one.Args[axis] != other.Args[axis])
                return false;
        }
        return true;
    }

    private static Symbol? FindDerivedParameter(Symbol parameter, IReadOnlyList<InitialValue> initialValues)
    {
        foreach (var (symbol, value) in initialValues)
        {
            if (symbol.Kind == SymbolKind.Parameter && Expr.SymbolsRead(value.Body).Contains(parameter))
                return symbol;
        }
        return null;
    }

    private sealed record LocatedAction(ModelAction Action, Span Span);

    private sealed record AssignedParameter(Symbol Parameter, Span Span);
}
