using EpiLang.Compiler.Frontend.Model;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>The columns of one table.</summary>
/// <param name="Families">The quantities, in order.</param>
/// <param name="IsForPeaks">
/// Whether their peaks are wanted. The solver must then also stop at the breakpoints that only a column has.
/// </param>
internal sealed record ColumnSet(IReadOnlyList<ColumnFamily> Families, bool IsForPeaks = false)
{
    /// <summary>Whether both give the same table, however their columns were asked for.</summary>
    public bool HasSameColumnsAs(ColumnSet other) =>
        IsForPeaks == other.IsForPeaks && ColumnNames().SequenceEqual(other.ColumnNames());

    private IEnumerable<string> ColumnNames()
    {
        foreach (var family in Families)
        {
            for (int element = 0; element < family.Names.Size; element++)
                yield return family.Names.NameAt(element);
        }
    }
}
