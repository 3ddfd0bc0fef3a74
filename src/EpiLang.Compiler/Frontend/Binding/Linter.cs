using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Looks for declarations that have no effect. It runs only on a model without errors, because an error can hide
/// the use of a name.
/// </summary>
internal static class Linter
{
    /// <summary>A line that ends in this comment declares names that are unused on purpose.</summary>
    private const string UnusedMarker = "# unused";

    public static void Check(CheckedModel model, NameTable names, Reporter reporter)
    {
        if (model.States.Count == 0 && model.Outputs.Count == 0)
            reporter.NothingToSimulate();

        WarnOfUnusedNames(names, reporter);
        WarnOfConstantStates(model, names, reporter);
    }

    private static void WarnOfUnusedNames(NameTable names, Reporter reporter)
    {
        foreach (var entry in names.OfKind(DeclarationKind.Parameter, DeclarationKind.Let))
        {
            if (!entry.IsUsed && !IsMarkedUnused(entry, reporter.Source))
                reporter.Unused(entry.Span, entry.KindName, entry.Name);
        }
    }

    private static bool IsMarkedUnused(NameEntry entry, SourceText source)
    {
        string line = source.PlaceOf(entry.Span).LineText;
        return line.TrimEnd().EndsWith(UnusedMarker, StringComparison.Ordinal);
    }

    private static void WarnOfConstantStates(CheckedModel model, NameTable names, Reporter reporter)
    {
        var changed = ChangedSymbols(model);
        foreach (var entry in names.OfKind(DeclarationKind.State))
        {
            if (entry.Symbol is not null && !changed.Contains(entry.Symbol))
                reporter.NeverChanges(entry.Span, entry.Name);
        }
    }

    private static HashSet<Symbol> ChangedSymbols(CheckedModel model)
    {
        var flowTerms = model.Flows.SelectMany(flow => flow.Sources.Concat(flow.Targets));
        var actions = model.Events.SelectMany(modelEvent => modelEvent.Actions);

        var changed = new HashSet<Symbol>();
        changed.UnionWith(flowTerms.Select(term => term.Element.Symbol));
        changed.UnionWith(model.Equations.Select(equation => equation.State));
        changed.UnionWith(actions.SelectMany(action => action.ChangedSymbols));
        return changed;
    }
}
