namespace EpiLang.Runtime.Contract;

/// <summary>The families that fill an array, in order. It tells what lies at a position of the array.</summary>
internal sealed class FamilyTable(IReadOnlyList<Family> families)
{
    /// <summary>The position after the last element of the last family.</summary>
    public int Size { get; } = families.Count == 0 ? 0 : families[^1].Offset + families[^1].Size;

    /// <summary>The name of every element, with its strata.</summary>
    public IEnumerable<string> Names
    {
        get
        {
            foreach (var family in families)
            {
                for (int element = 0; element < family.Size; element++)
                    yield return family.NameAt(element);
            }
        }
    }

    public Family FamilyAt(int offset) => families.Last(family => family.Offset <= offset);

    public string NameAt(int offset)
    {
        var family = FamilyAt(offset);
        return family.NameAt(offset - family.Offset);
    }
}
