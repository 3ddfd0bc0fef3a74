using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>What a name in the options selects: a family or some of its strata.</summary>
/// <param name="Name">The name in its standard spelling, such as I[north,age].</param>
/// <param name="Selection">The selected elements.</param>
/// <param name="Incidence">The incidence that the selection reads, if it reads one.</param>
internal sealed record NamedSelection(string Name, Selection Selection, WindowedIncidence? Incidence = null)
{
    public ColumnFamily AsColumns()
    {
        var symbol = Selection.Symbol;
        bool isIncidence = symbol == Incidence?.Slot;
        string heading = isIncidence ? symbol.Name.Replace(", ", ",") : symbol.Name;

        var names = symbol.ToFamily() with
        {
            Name = heading,
            Dimensions = [.. symbol.Dimensions.Select(SelectedStrata)],
        };
        return new ColumnFamily(names, Selection.Indices, Selection.Element, Incidence);
    }

    /// <summary>An axis on which one stratum is picked becomes a dimension with that label alone.</summary>
    private Dimension SelectedStrata(Dimension dimension, int axis)
    {
        if (Selection.Element.Args[axis] is not { IsNumber: true, Number.AsInt: { } picked })
            return dimension;

        return new Dimension(dimension.Name, first: 1, count: 1, labels: [dimension.LabelOf(picked)]);
    }
}
