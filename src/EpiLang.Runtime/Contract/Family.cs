using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>A named quantity with all its strata, and where they lie in an array. A scalar is a family of one.</summary>
internal sealed record Family(
    string Name,
    IReadOnlyList<Dimension> Dimensions,
    int Offset,
    Place? Place = null,
    string? Description = null
)
{
    public int Size => Dimension.SizeOf(Dimensions);

    public string NameAt(int element)
    {
        if (Dimensions.Count == 0)
            return Name;
        string strata =
            $"[{string.Join(',', Dimension.ValuesAt(Dimensions, element).Select((value, axis) => Dimensions[axis].LabelOf(value)))}]";
        return Name.EndsWith(')') && Name.Contains('(')
            ? Name.Insert(Name.IndexOfAny([',', ')']), strata)
            : Name + strata;
    }
}

/// <summary>The families that fill an array, in order.</summary>
internal sealed class FamilyTable(IReadOnlyList<Family> families)
{
    public int Size { get; } = families.Count == 0 ? 0 : families[^1].Offset + families[^1].Size;

    public IEnumerable<string> Names =>
        families.SelectMany(family => Enumerable.Range(0, family.Size).Select(family.NameAt));

    public Family FamilyAt(int offset) => families.Last(family => family.Offset <= offset);

    public string NameAt(int offset) => FamilyAt(offset).NameAt(offset - FamilyAt(offset).Offset);
}
