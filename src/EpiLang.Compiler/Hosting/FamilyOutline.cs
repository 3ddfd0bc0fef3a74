using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Hosting;

/// <summary>The strata along one axis of a family.</summary>
internal sealed record DimensionOutline(string Name, int Count, IEnumerable<string> Labels);

/// <summary>A name of the model, with all its strata.</summary>
internal sealed class FamilyOutline(Symbol symbol, CheckedModel model)
{
    public Symbol Symbol => symbol;

    public string Name => symbol.Name;

    public string? Description => symbol.Description;

    /// <summary>The number of its strata, which is 1 without dimensions.</summary>
    public int Size => symbol.Size;

    public IReadOnlyList<DimensionOutline> Dimensions =>
        [.. symbol.Dimensions.Select(each => new DimensionOutline(each.Name, each.Count, each.AllLabels))];

    public bool IsCompartment => symbol.Kind == SymbolKind.Compartment;

    /// <summary>Whether the solver follows it: a compartment, a state, or a flow's running total.</summary>
    public bool IsState => symbol.IsState;

    public bool IsInfected => model.Infected.Any(selection => selection.Symbol == symbol);

    /// <summary>Whether it reads an incidence, whose value may depend on the spacing of the rows.</summary>
    public bool ReadsIncidence => (symbol.Depends & Depends.Incidence) != 0;

    /// <summary>Whether the compiler needs its value, as for the size of a dimension.</summary>
    public bool IsCompileTimeParameter => model.CompileTimeParameters.Contains(symbol.Name);
}

/// <summary>The columns that one name in the options stands for.</summary>
internal sealed class ColumnOutline(NamedSelection selected, FamilyOutline family)
{
    private readonly Family columns = selected.AsColumns().Names;

    /// <summary>The name in its standard spelling.</summary>
    public string Name => selected.Name;

    public FamilyOutline Family => family;

    /// <summary>Whether it runs over a dimension, rather than naming one stratum.</summary>
    public bool RunsOverStrata => selected.Selection.Indices.Length > 0;

    public int Count => columns.Size;

    public string Heading(int column) => columns.NameAt(column);
}
