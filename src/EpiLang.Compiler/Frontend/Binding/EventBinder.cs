using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Events, scenarios and the disease-free state: the statements that assign.</summary>
internal sealed class EventBinder(Binder binder)
{
    private static readonly DeclarationKind[] Assignable =
    [
        DeclarationKind.Parameter,
        DeclarationKind.Compartment,
        DeclarationKind.State,
    ];
    private static readonly DeclarationKind[] States = [DeclarationKind.Compartment, DeclarationKind.State];

    private readonly List<(Assignment Written, Symbol Parameter)> assignedParameters = [];

    public ModelEvent Event(EventStatement statement)
    {
        bool conditional = statement.Trigger is Trigger.When or Trigger.WhenAfterStart;
        Expr?[] terms = Array.ConvertAll(statement.Terms, node => node is null ? null
            : conditional ? binder.Driving(node, binder.Expressions.Condition(node, Scope.Top))
            : binder.Fixed(
                node,
                Scope.Top,
                "the time of an event",
                Depends.Varying,
                "use numbers, dates and parameters; 'when' takes a condition on the state"
            ));
        if (
            statement is { Trigger: Trigger.Every, Terms: [_, { } period, _] }
            && terms[1] is { IsNumber: true, Number.Sign: <= 0 }
        )
            binder.Reporter.BadSetting(
                period.Span,
                $"this event would repeat every {binder.TextOf(period)}, without end",
                "give it a period above 0"
            );
        else if (
            statement is { Trigger: Trigger.Every, Terms: [_, _, { } end] }
            && terms is [{ } first, _, { } last]
            && last - first is { IsNumber: true, Number.Sign: < 0 }
        )
            binder.Reporter.BadSetting(
                end.Span,
                "this event ends before it begins",
                "put the earlier time after 'from'"
            );

        var bound = statement.Actions.Select(action => (action.Span, Act: Act(action))).ToList();
        foreach (var (k, later) in bound.Index())
        {
            if (
                bound.FindIndex(0, k, earlier => Clash(earlier.Act, later.Act) || Clash(later.Act, earlier.Act))
                is >= 0
                    and var first
            )
                binder.Reporter.DeclaredTwice(
                    later.Span,
                    "a change to this value",
                    bound[first].Span,
                    "one would undo the other, since both read the values from before; join them, use 'move' for both, or write two events"
                );
        }
        var acts = bound.Select(each => each.Act).OfType<ModelAction>().ToList();
        bool exact =
            conditional
            && Expr.Subexpressions(terms.OfType<Expr>(), throughLets: false)
                .Exists(part => part.Op == Op.Equal && part.DependsOn(Depends.State));
        return new ModelEvent(binder.PlaceOf(statement.Span), statement.Trigger, terms, acts)
        {
            DeterministicWarning = exact ? binder.Reporter.ExactTrigger(statement.Span) : null,
        };
    }

    /// <summary>Reports the events that change a parameter which something was computed from once and for all.</summary>
    public void CheckAssignedParameters(IReadOnlyList<InitialValue> initials)
    {
        foreach (var (written, parameter) in assignedParameters)
        {
            if (binder.Constants.CompileTimeParameters.Contains(parameter.Name))
                binder.Reporter.WrongKind(
                    written.Target.Span,
                    $"'{parameter.Name}' decides a dimension, an index or a count, so an event cannot change it",
                    "use a separate parameter for what the event changes"
                );
            else if (
                initials.FirstOrDefault(initial =>
                    initial.Symbol.Kind == SymbolKind.Parameter
                    && Expr.SymbolsRead(initial.Value.Body).Contains(parameter)
                ) is
                { } derived
            )
                binder.Reporter.StaleParameter(written.Target.Span, parameter.Name, derived.Symbol.Name);
        }
    }

    public AssignAction? DiseaseFree(Assignment written) =>
        Assign(written, "a compartment", States, (node, scope) =>
            binder.Fixed(
                node,
                scope,
                "a disease-free value",
                Depends.Time | Depends.Incidence,
                "use numbers, parameters and starting values"
            )
        );

    public List<Scenario> Scenarios(IEnumerable<ScenarioStatement> statements, IReadOnlyList<InitialValue> initials)
    {
        var seen = new Dictionary<string, ScenarioStatement>();
        foreach (var statement in statements)
        {
            if (statement.Name.Name is "base" or "all")
                binder.Reporter.BadScenario(
                    statement.Name.Span,
                    $"a scenario cannot be called '{statement.Name.Name}'",
                    "'base' is the model as declared, and 'all' is every scenario; choose another name"
                );
            else if (!seen.TryAdd(statement.Name.Name, statement))
                binder.Reporter.DeclaredTwice(
                    statement.Name.Span,
                    $"the scenario '{statement.Name.Name}'",
                    seen[statement.Name.Name].Span
                );
        }
        return [.. seen.Values.Select(statement => Scenario(statement, initials))];
    }

    private Scenario Scenario(ScenarioStatement statement, IReadOnlyList<InitialValue> initials)
    {
        var bound = new List<(EventAction Written, AssignAction Assign)>();
        foreach (var action in statement.Actions)
        {
            if (action is not Assignment written)
                binder.Reporter.BadScenario(
                    action.Span,
                    "a scenario sets parameters and starting values, and cannot move people",
                    "put the move in an event whose amount is a parameter, and set that"
                );
            else if (Assign(written, "a parameter or a starting value", Assignable, ScenarioValue) is { } assign)
                bound.Add((written, assign));
        }
        var structural = new Dictionary<string, double>();
        foreach (var (written, assign) in bound)
        {
            var target = assign.Target.Symbol;
            var read = Behind(assign.Value, initials);
            if (
                bound.Find(other => other.Assign.Target.Element == assign.Target.Element).Written is var first
                && first != written
            )
                binder.Reporter.DeclaredTwice(
                    written.Span,
                    $"a value for '{target.Name}'",
                    first.Span,
                    "remove one of them"
                );
            else if (
                bound
                    .Find(other => other.Assign.Target.Symbol != target && read.Contains(other.Assign.Target.Symbol))
                    .Assign is
                { } changed
            )
                binder.Reporter.BadScenario(
                    written.Span,
                    $"this value uses '{changed.Target.Symbol.Name}', which the scenario changes too; it could mean the old value or the new",
                    "write the value out, or put the relation in the parameter's declaration"
                );
            else if (
                binder.Constants.CompileTimeParameters.Contains(target.Name)
                && binder.Constants.Value(written.Span, assign.Value, "a value that decides the model's shape")
                    is { } value
            )
                structural[target.Name] = value;
        }
        return new Scenario(
            statement.Name.Name,
            statement.Description,
            [.. bound.Select(each => each.Assign).Where(assign => !structural.ContainsKey(assign.Target.Symbol.Name))],
            structural
        );
    }

    private static bool Clash(ModelAction? one, ModelAction? other)
    {
        static bool Overlap(Expr a, Expr b) =>
            a.Op == Op.Ref
            && b.Op == Op.Ref
            && a.Symbol == b.Symbol
            && a.Args.Zip(b.Args)
                .All(pair => pair.First == pair.Second || !pair.First.IsNumber || !pair.Second.IsNumber);
        return one is AssignAction { Target: var target }
            && (
                other is MoveAction move
                    ? Overlap(target.Element, move.From.Element) || Overlap(target.Element, move.To)
                    : other is AssignAction second && second.Target.Element == target.Element
            );
    }

    private static HashSet<Symbol> Behind(Expr value, IReadOnlyList<InitialValue> initials)
    {
        var read = Expr.SymbolsRead(value).ToHashSet();
        foreach (var initial in initials.Reverse().Where(initial => read.Contains(initial.Symbol)))
            read.UnionWith(Expr.SymbolsRead(initial.Value.Body));
        return read;
    }

    private Expr ScenarioValue(Node node, Scope scope) =>
        binder.Fixed(
            node,
            scope,
            "a scenario's value",
            Depends.Time | Depends.Incidence,
            "use numbers and parameters; for a change in time use steps, ramp or an event"
        );

    private ModelAction? Act(EventAction action)
    {
        Expr Value(Node node, Scope scope) => binder.Driving(node, binder.Expressions.Number(node, scope));
        if (action is Move move)
        {
            if (
                Target(move.From, "a compartment", States) is not var (from, scope)
                || Symbol(move.To, "a compartment", States) is not { } to
            )
                return null;
            bool sameStrata =
                move.To.Subscripts is null
                && to.Dimensions.Count > 0
                && to.Dimensions.SequenceEqual(from.Symbol.Dimensions);
            return new MoveAction(
                from,
                sameStrata ? Expr.Ref(to, from.Element.Args) : binder.Indices.Element(to, move.To, scope),
                AmountOf(move, from, Value(move.Amount, scope))
            );
        }
        var written = (Assignment)action;
        var assign = Assign(written, "a parameter, a compartment or a state", Assignable, Value);
        if (assign?.Target.Symbol is { Kind: SymbolKind.Parameter } parameter)
            assignedParameters.Add((written, parameter));
        return assign;
    }

    private Expr AmountOf(Move move, Selection from, Expr amount)
    {
        if (from.Indices.Length > 0 && move.From.Subscripts is null && !amount.DependsOn(Depends.Invalid))
            binder.Reporter.BadIndex(
                move.From.Span,
                $"'{from.Symbol.Name}' has strata, so this could move the amount from each or from all together",
                $"say which, as in: move 100 from {from.Symbol.Name}[a in {from.Indices[0].Range.Name}] to {move.To.Name}[a]"
            );
        return amount;
    }

    private AssignAction? Assign(
        Assignment written,
        string wanted,
        DeclarationKind[] kinds,
        Func<Node, Scope, Expr> value
    ) =>
        Target(written.Target, wanted, kinds) is var (target, scope)
            ? new AssignAction(target, value(written.Value, scope))
            : null;

    private (Selection, Scope)? Target(NameNode name, string wanted, DeclarationKind[] kinds) =>
        Symbol(name, wanted, kinds) is { } symbol ? binder.Indices.Select(symbol, name) : null;

    private Symbol? Symbol(NameNode name, string wanted, DeclarationKind[] kinds) =>
        binder.Names.Require(name, wanted, $"declare it as {wanted}", kinds) is { } entry
            ? binder.Declarations.SymbolOf(entry)
            : null;
}
