using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Flows and equations.</summary>
internal sealed class FlowBinder(Binder binder)
{
    public List<Flow> Flows() => [.. binder.Names.Of(DeclarationKind.Flow).Select(Bind).OfType<Flow>()];

    public List<Equation> Equations(List<Flow> flows)
    {
        var equations = new List<Equation>();
        foreach (var entry in binder.Names.Of(DeclarationKind.Equation))
        {
            // x'' = f gives x the slope x', and x' the slope f.
            var chain = Enumerable
                .Range(entry.Name.TrimEnd('\'').Length, entry.Name.Count(c => c == '\'') + 1)
                .Select(length => binder.Names.Find(entry.Name[..Math.Min(length, entry.Name.Length)]))
                .OfType<Entry>()
                .Distinct()
                .Select(binder.Declarations.SymbolOf)
                .ToList();
            if (chain.Contains(null) || entry.Value is not { } value)
                continue;
            var symbols = chain.OfType<Symbol>().ToList();
            if (symbols.Find(symbol => !symbol.Dimensions.SequenceEqual(symbols[0].Dimensions)) is { } odd)
            {
                string strata = string.Join(
                    ", ",
                    symbols[0].Dimensions.Select((dimension, axis) => $"{(char)('a' + axis)} in {dimension.Name}")
                );
                binder.Reporter.BadEquation(
                    entry.Span,
                    $"'{odd.Name}' and '{symbols[0].Name}' have different dimensions",
                    $"write {symbols[0].Name}{(strata.Length > 0 ? $"[{strata}]" : "")}' = ..."
                );
            }
            else if (flows.Find(flow => flow.Changes.Any(term => symbols.Contains(term.Element.Symbol))) is { } flow)
            {
                binder.Reporter.BadEquation(
                    entry.Span,
                    $"'{symbols[0].Name}' has an equation, and the flow on line {flow.Rate.Place?.Line} changes it too",
                    "keep one of the two: add the flow's rate to the equation, or write the equation as flows"
                );
            }
            else
            {
                equations.AddRange(
                    symbols
                        .SkipLast(1)
                        .Select(
                            (state, k) =>
                                new Equation(
                                    state,
                                    value.Indices,
                                    k == symbols.Count - 2 ? value.Body : symbols[k + 1].At(value.Indices),
                                    symbols[^1].Place
                                )
                        )
                );
            }
        }
        return equations;
    }

    private Flow? Bind(Entry entry)
    {
        var declaration = (FlowDeclaration)entry.Declaration;
        var rate = binder.Declarations.SymbolOf(entry);
        if (entry.Written is not var (scope, value))
            return null;
        if (declaration.Sources.Length + declaration.Targets.Length == 0)
            binder.Reporter.BadFlow(
                declaration.Span,
                "this flow has neither a source nor a target",
                "name a compartment on at least one side of the arrow"
            );
        Term[] Side(FlowTerm[] terms) => [.. terms.Select(term => Bind(term, scope)).OfType<Term>()];
        var (sources, targets) = (Side(declaration.Sources), Side(declaration.Targets));
        if (rate is null || binder.Declarations.TotalOf(entry) is not { } total)
            return null;

        var flow = new Flow(rate, scope.Indices, scope.Guard, value, sources, targets, total, entry.Name.Length > 0);
        foreach (
            var loss in flow.Changes.Where(term =>
                term.Count.Sign < 0 && term.Element.Symbol.Kind == SymbolKind.Compartment
            )
        )
        {
            if (!value.DependsOn(Depends.Invalid) && !Vanishing.StopsWithout(value, loss.Element))
                binder.Reporter.RateDoesNotVanish(declaration.Rate.Span, TextNotation.Format(loss.Element));
        }
        return flow;
    }

    private Term? Bind(FlowTerm term, Scope scope)
    {
        var entry = binder.Names.Require(
            term.Name,
            "a compartment",
            $"declare it: compartment {term.Name.Name}",
            DeclarationKind.Compartment,
            DeclarationKind.State
        );
        if (entry is null || binder.Declarations.SymbolOf(entry) is not { } symbol)
            return null;
        var element = binder.Indices.Element(symbol, term.Name, scope);
        return
            element.DependsOn(Depends.Invalid) || (term.Count is null ? 1 : Count(term.Count, scope)) is not { } count
            ? null
            : new Term(element, Rational.From(count));
    }

    private double? Count(Node node, Scope scope)
    {
        const string remedy = "write one flow for each target, with its share in the rate";
        var count = binder.Fixed(node, scope, "a count", Depends.Varying, remedy);
        if (count.FreeIndices is not [var index, ..])
            return binder.Constants.Value(node.Span, count, "a count");
        binder.Reporter.NotConstant(node.Span, "a count", $"the index '{index.Name}'", remedy);
        return null;
    }
}
