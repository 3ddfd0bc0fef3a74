using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Fills a <see cref="NameTable"/>. Declarations may come in any order, so all are entered before any is bound.
/// </summary>
internal sealed class NameCollector
{
    private readonly NameTable names;
    private readonly Reporter reporter;

    private NameCollector(Reporter reporter)
    {
        names = new NameTable(reporter);
        this.reporter = reporter;
    }

    public static NameTable Collect(ParsedFile file, Reporter reporter)
    {
        var collector = new NameCollector(reporter);
        collector.AddDeclarations(file);
        collector.CheckPrimedNames();
        return collector.names;
    }

    /// <summary>Collects the names of a checked model, whose entries are already bound.</summary>
    public static NameTable Collect(CheckedModel model, Reporter reporter)
    {
        var collector = new NameCollector(reporter);
        collector.AddBoundNames(model);
        return collector.names;
    }

    private void AddDeclarations(ParsedFile file)
    {
        // A statement that did not parse may have declared any of the names in it.
        foreach (string name in file.NamesInUnparsedStatements)
            names.Silence(name);

        // Equations come last, because each needs its state to be in the table.
        var declarations = file.Statements.OfType<Declaration>().ToList();
        foreach (var declaration in declarations.Where(each => each.Kind != DeclarationKind.Equation))
            names.Add(new NameEntry(declaration));
        foreach (var equation in declarations.Where(each => each.Kind == DeclarationKind.Equation))
            AddEquation(equation);
    }

    private void AddEquation(Declaration equation)
    {
        string stateName = equation.Target.Name.TrimEnd('\'');
        var state = names.Find(stateName);
        if (state?.Kind != DeclarationKind.State)
        {
            ReportMissingState(equation, stateName, found: state);
            names.Silence(stateName);
            return;
        }

        if (TryAddLowerDerivatives(equation, state))
            names.Add(new NameEntry(equation));
    }

    private void ReportMissingState(Declaration equation, string stateName, NameEntry? found)
    {
        if (found is null)
        {
            var stateNode = equation.Target with { Name = stateName };
            var candidates = names.OfKind(DeclarationKind.State).Select(state => state.Name);
            names.ReportUnknown(
                stateNode,
                "state",
                candidates,
                $"declare it with its starting value: state {stateName} = 0"
            );
            return;
        }

        string problem = $"'{stateName}' is a {found.KindName}, and only a state has an equation";
        string remedy =
            found.Kind == DeclarationKind.Compartment
                ? $"give it flows (flow {stateName} -> ... @ rate), or declare it as 'state {stateName}'"
                : $"declare it as 'state {stateName}'";
        reporter.BadEquation(equation.Target.Span, problem, remedy);
    }

    /// <summary>An equation for x'' makes x' a state too, which starts at 0 unless it is declared.</summary>
    private bool TryAddLowerDerivatives(Declaration equation, NameEntry state)
    {
        for (string name = state.Name + "'"; name.Length < equation.Target.Name.Length; name += "'")
        {
            var declared = names.Find(name);
            if (declared?.Kind == DeclarationKind.Equation)
            {
                reporter.DeclaredTwice(
                    equation.Target.Span,
                    $"an equation for '{state.Name}'",
                    declared.Span,
                    $"to give a starting slope, write: state {name} = ..."
                );
                return false;
            }

            if (declared is null)
            {
                var target = state.Declaration.Target with { Name = name };
                var derivative = state.Declaration with { Target = target, Value = null, Description = null };
                names.Add(new NameEntry(derivative), after: names.Find(name[..^1]));
            }
        }
        return true;
    }

    /// <summary>Outside an equation, x' may be declared only as a state whose own derivative x'' exists.</summary>
    private void CheckPrimedNames()
    {
        foreach (var entry in names.Entries)
        {
            if (entry.Kind == DeclarationKind.Equation || !entry.Name.EndsWith('\''))
                continue;

            bool mayHaveDerivative = names.Contains(entry.Name + "'") || names.IsSilenced(entry.Name);
            bool isStartingSlope = entry.Kind == DeclarationKind.State && mayHaveDerivative;
            if (!isStartingSlope && names.Silence(entry.Name))
            {
                reporter.BadEquation(
                    entry.Span,
                    $"'{entry.Name}' can be declared only as the starting slope of a state "
                        + "with an equation of higher order",
                    $"for the equation of a state, write {entry.Name} = ... on a line of its own"
                );
            }
        }
    }

    private void AddBoundNames(CheckedModel model)
    {
        foreach (var dimension in model.Dimensions)
            AddName(dimension.Name, DeclarationKind.Dimension).Dimension = dimension;

        // An expression only reads states, lets and flows, so one kind serves for all three.
        foreach (var symbol in model.States.Concat(model.Lets).Concat(model.NamedFlowRates))
            AddName(symbol.Name, DeclarationKind.Let).Symbol = symbol;

        // A parameter also needs its value, because an index may use it.
        foreach (var (symbol, value) in model.InitialValues.Where(initial => !initial.Symbol.IsState))
        {
            var entry = AddName(symbol.Name, DeclarationKind.Parameter);
            entry.Symbol = symbol;
            entry.Value = value;
        }
    }

    private NameEntry AddName(string name, DeclarationKind kind)
    {
        // The name counts as quoted, so that a declared `t` is not taken for the time.
        var noSpan = new Span(0, 0);
        var target = new NameNode(noSpan, name) { IsQuoted = true };
        var entry = new NameEntry(new Declaration(noSpan, kind, target, Value: null, Description: null));
        names.Add(entry);
        return entry;
    }
}
