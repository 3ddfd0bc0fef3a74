using EpiLang.Compiler.Frontend.Model;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>The columns of one table.</summary>
/// <param name="Families">The quantities, in order.</param>
/// <param name="IsForPeaks">Whether their peaks are wanted, so that the solver must stop at their own breakpoints too.</param>
internal sealed record ColumnSet(IReadOnlyList<ColumnFamily> Families, bool IsForPeaks = false)
{
    /// <summary>Whether both give the same table, however their columns were asked for.</summary>
    public bool HasSameColumnsAs(ColumnSet other) =>
        IsForPeaks == other.IsForPeaks && ColumnNames().SequenceEqual(other.ColumnNames());

    private IEnumerable<string> ColumnNames() =>
        Families.SelectMany(family => Enumerable.Range(0, family.Names.Size).Select(family.Names.NameAt));
}
