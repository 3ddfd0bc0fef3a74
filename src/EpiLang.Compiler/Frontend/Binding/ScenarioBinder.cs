using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the 'scenario' statements: named sets of overrides for parameters and starting values.</summary>
internal sealed class ScenarioBinder(Binder binder, IReadOnlyList<InitialValue> initialValues)
{
    public static List<Scenario> BindAll(
        Binder binder,
        IEnumerable<ScenarioStatement> statements,
        IReadOnlyList<InitialValue> initialValues
    )
    {
        var scenarioBinder = new ScenarioBinder(binder, initialValues);
        var wellNamed = scenarioBinder.KeepWellNamed(statements);
        return wellNamed.ConvertAll(scenarioBinder.BindScenario);
    }

    /// <summary>Reports and drops the scenarios whose name is reserved or repeated.</summary>
    private List<ScenarioStatement> KeepWellNamed(IEnumerable<ScenarioStatement> statements)
    {
        var statementsByName = new Dictionary<string, ScenarioStatement>();
        foreach (var statement in statements)
        {
            string name = statement.Name.Name;
            if (name is "base" or "all")
            {
                binder.Reporter.BadScenario(
                    statement.Name.Span,
                    $"a scenario cannot be called '{name}'",
                    "'base' is the model as declared, and 'all' is every scenario; choose another name"
                );
            }
            else if (!statementsByName.TryAdd(name, statement))
            {
                binder.Reporter.DeclaredTwice(
                    statement.Name.Span,
                    $"the scenario '{name}'",
                    statementsByName[name].Span
                );
            }
        }
        return [.. statementsByName.Values];
    }

    private Scenario BindScenario(ScenarioStatement statement)
    {
        var overrides = statement.Actions.Select(BindOverride).OfType<Override>().ToList();

        var compileTimeValues = new Dictionary<string, double>();
        foreach (var current in overrides)
        {
            bool isValid = CheckIsFirstForTarget(current, overrides) && CheckReadsNoOtherTarget(current, overrides);
            if (isValid && EvaluateIfCompileTime(current) is { } value)
                compileTimeValues[current.Symbol.Name] = value;
        }

        var runTimeOverrides = overrides.FindAll(each => !compileTimeValues.ContainsKey(each.Symbol.Name));
        var assignments = runTimeOverrides.ConvertAll(each => new AssignAction(each.Target, each.Value));
        var inputs = overrides.Except(runTimeOverrides).SelectMany(each => TransitiveDependencies(each.Value));
        return new Scenario(statement.Name.Name, statement.Description, assignments, compileTimeValues)
        {
            CompileTimeInputs = [.. inputs.Select(symbol => symbol.Name)],
        };
    }

    private Override? BindOverride(EventAction action)
    {
        if (action is not Assignment assignment)
        {
            binder.Reporter.BadScenario(
                action.Span,
                "a scenario sets parameters and starting values, and cannot move people",
                "put the move in an event whose amount is a parameter, and set that"
            );
            return null;
        }

        const string expected = "a parameter or a starting value";
        var target = binder.Indices.BindTarget(assignment.Target, expected, DeclarationKinds.Assignable);
        if (target is null)
            return null;

        var value = binder.Expressions.BindInitialValue(
            assignment.Value,
            target.Scope,
            what: "a scenario's value",
            remedy: "use numbers and parameters; for a change in time use steps, ramp or an event"
        );
        return new Override(assignment.Span, target.Selection, value);
    }

    private bool CheckIsFirstForTarget(Override current, List<Override> overrides)
    {
        var first = overrides.First(other => other.Target.Element == current.Target.Element);
        if (ReferenceEquals(first, current))
            return true;

        string what = $"a value for '{current.Symbol.Name}'";
        binder.Reporter.DeclaredTwice(current.Span, what, first.Span, "remove one of them");
        return false;
    }

    private bool CheckReadsNoOtherTarget(Override current, List<Override> overrides)
    {
        var dependencies = TransitiveDependencies(current.Value);
        var changed = overrides.Find(other => other.Symbol != current.Symbol && dependencies.Contains(other.Symbol));
        if (changed is null)
            return true;

        binder.Reporter.BadScenario(
            current.Span,
            $"this value uses '{changed.Symbol.Name}', which the scenario changes too; "
                + "it could mean the old value or the new",
            "write the value out, or put the relation in the parameter's declaration"
        );
        return false;
    }

    /// <summary>The symbols that a value reads, directly or through the initial values of others.</summary>
    private HashSet<Symbol> TransitiveDependencies(Expr value)
    {
        // Each initial value follows those that it uses, so one backward pass finds them all.
        var dependencies = Expr.SymbolsRead(value).ToHashSet();
        foreach (var initial in initialValues.Reverse())
        {
            if (dependencies.Contains(initial.Symbol))
                dependencies.UnionWith(Expr.SymbolsRead(initial.Value.Body));
        }
        return dependencies;
    }

    private double? EvaluateIfCompileTime(Override current)
    {
        string name = current.Symbol.Name;
        var constants = binder.Constants.CompileTimeParameters.Contains(name) ? binder.Constants : binder.Settings;
        if (!constants.CompileTimeParameters.Contains(name))
            return null;

        // A compile-time value replaces that of the whole family.
        if (current.Target.Positions().Count() < current.Symbol.Size)
        {
            binder.Reporter.BadScenario(
                current.Span,
                $"'{name}' decides an index, a count or a setting, so a scenario cannot change just some of its strata",
                $"declare it from parameters without strata, as in '{name}[...] = [a, b]', and change those"
            );
            return null;
        }
        return constants.Evaluate(current.Span, current.Value, "a value that decides the model's shape");
    }

    private sealed record Override(Span Span, Selection Target, Expr Value)
    {
        public Symbol Symbol => Target.Symbol;
    }
}
