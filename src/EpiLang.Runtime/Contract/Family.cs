using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>A named quantity with all its strata, and where they lie in an array.</summary>
/// <param name="Name">The name without strata, such as "I" or "incidence(infection, 7)".</param>
/// <param name="Dimensions">Its axes. A scalar has none, and is a family of one element.</param>
/// <param name="Offset">The position of its first element in the array.</param>
/// <param name="Place">Where it was written.</param>
/// <param name="Description">The text in quotes after its declaration.</param>
internal sealed record Family(
    string Name,
    IReadOnlyList<Dimension> Dimensions,
    int Offset,
    Place? Place = null,
    string? Description = null
)
{
    public int Size => Dimension.SizeOf(Dimensions);

    /// <summary>The family with only these of its axes.</summary>
    public Family Along(int[] axes) => this with { Dimensions = Array.ConvertAll(axes, axis => Dimensions[axis]) };

    /// <summary>The name of one element, such as "I[child,north]" or "incidence(infection[child], 7)".</summary>
    public string NameAt(int element)
    {
        if (Dimensions.Count == 0)
            return Name;

        string subscript = SubscriptOf(element);
        bool isCall = Name.EndsWith(')') && Name.Contains('(');
        if (!isCall)
            return Name + subscript;

        int endOfFirstArgument = Name.IndexOfAny([',', ')']);
        return Name.Insert(endOfFirstArgument, subscript);
    }

    private string SubscriptOf(int element)
    {
        int[] values = Dimension.ValuesAt(Dimensions, element);
        var labels = new string[values.Length];
        for (int axis = 0; axis < values.Length; axis++)
            labels[axis] = Dimensions[axis].LabelOf(values[axis]);
        return $"[{string.Join(',', labels)}]";
    }
}
