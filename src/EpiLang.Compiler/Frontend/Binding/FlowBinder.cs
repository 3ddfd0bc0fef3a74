using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the two sides of each flow, and warns of a rate that would overdraw its source.</summary>
internal sealed class FlowBinder(Binder binder)
{
    public static List<Flow> BindAll(Binder binder)
    {
        var flowBinder = new FlowBinder(binder);
        return [.. binder.Names.OfKind(DeclarationKind.Flow).Select(flowBinder.BindFlow).OfType<Flow>()];
    }

    private Flow? BindFlow(NameEntry entry)
    {
        // Binding the rate's symbol also sets the entry's value.
        var rate = binder.Declarations.SymbolOf(entry);
        if (entry.ScopedValue is not var (scope, value))
            return null;

        var declaration = (FlowDeclaration)entry.Declaration;
        if (declaration is { Sources: [], Targets: [] })
        {
            binder.Reporter.BadFlow(
                declaration.Span,
                "this flow has neither a source nor a target",
                "name a compartment on at least one side of the arrow"
            );
        }

        var sources = BindSide(declaration.Sources, scope);
        var targets = BindSide(declaration.Targets, scope);
        if (rate is null || binder.Declarations.TotalOf(entry) is not { } total)
            return null;

        bool isNamed = entry.Name.Length > 0;
        var flow = new Flow(rate, scope.Indices, scope.Guard, value, sources, targets, total, isNamed);
        CheckRateVanishes(flow, declaration.Rate);
        return flow;
    }

    private Term[] BindSide(FlowTerm[] terms, Scope scope) =>
        [.. terms.Select(term => BindTerm(term, scope)).OfType<Term>()];

    private Term? BindTerm(FlowTerm term, Scope scope)
    {
        var symbol = binder.Declarations.RequireSymbol(
            term.Name,
            expected: "a compartment",
            remedy: $"declare it: compartment {term.Name.Name}",
            DeclarationKinds.States
        );
        if (symbol is null)
            return null;

        var element = binder.Elements.Bind(symbol, term.Name, scope);
        if (element.DependsOn(Depends.Invalid))
            return null;

        return term.Count is null ? new Term(element, Count: 1) : BindCount(element, term.Count, scope);
    }

    /// <summary>Binds a stoichiometric coefficient, the 2 in "S + I -> 2 I". It is the same for all strata.</summary>
    private Term? BindCount(Expr element, Node node, Scope scope)
    {
        const string remedy = "write one flow for each target, with its share in the rate";
        var count = binder.Expressions.BindTimeInvariant(node, scope, ConstantBinder.CountName, remedy);
        if (count.FreeIndices is [var index, ..])
        {
            binder.Reporter.NotConstant(node.Span, ConstantBinder.CountName, $"the index '{index.Name}'", remedy);
            return null;
        }

        if (binder.Constants.Evaluate(node.Span, count, ConstantBinder.CountName) is not { } value)
            return null;

        var formula = count.DependsOn(Depends.Parameter) ? count : null;
        return new Term(element, Rational.From(value)) { CountFormula = formula };
    }

    private void CheckRateVanishes(Flow flow, Node rateNode)
    {
        if (flow.Value.DependsOn(Depends.Invalid))
            return;

        foreach (var (element, count) in flow.Changes)
        {
            bool drainsCompartment = count.Sign < 0 && element.Symbol.Kind == SymbolKind.Compartment;
            if (drainsCompartment && !EmptySourceChecker.StopsWhenEmpty(flow.Value, element))
                binder.Reporter.RateDoesNotVanish(rateNode.Span, TextNotation.Format(element));
        }
    }
}
