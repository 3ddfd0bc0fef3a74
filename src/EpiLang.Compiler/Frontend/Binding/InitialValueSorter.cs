using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Sorts the values of parameters and states topologically, so that each follows those that it uses.</summary>
internal sealed class InitialValueSorter(CycleDetector cycles, Dictionary<Symbol, NameEntry> entries)
{
    private readonly List<InitialValue> sorted = [];
    private readonly HashSet<Symbol> placed = [];

    public static List<InitialValue> BindAndSort(Binder binder)
    {
        var entries = new Dictionary<Symbol, NameEntry>();
        foreach (var entry in binder.Names.OfKind(DeclarationKinds.Assignable))
        {
            if (binder.Declarations.ValueOf(entry) is not null && entry.Symbol is not null)
                entries[entry.Symbol] = entry;
        }

        var sorter = new InitialValueSorter(binder.Cycles, entries);
        foreach (var symbol in entries.Keys)
            sorter.Visit(symbol);
        return sorter.sorted;
    }

    private void Visit(Symbol symbol)
    {
        if (placed.Contains(symbol) || entries.GetValueOrDefault(symbol) is not { Value: { } value } entry)
            return;

        cycles.Run(entry, BindingSteps.Sorting, () => VisitDependencies(value));

        // After a cycle, the symbol may have been placed by an inner visit.
        if (placed.Add(symbol))
            sorted.Add(new InitialValue(symbol, value));
    }

    private List<Symbol> VisitDependencies(Definition value)
    {
        var dependencies = Expr.SymbolsRead(value.Body);
        foreach (var dependency in dependencies)
            Visit(dependency);
        return dependencies;
    }
}
