using System.Globalization;

namespace EpiLang.Runtime.Contract;

/// <summary>
/// The strata along one axis, such as age. An index over it takes the values <see cref="First"/> to
/// <see cref="Last"/>. Strata that have labels count from 1.
/// </summary>
internal sealed class Dimension(string name, int first, int count, IReadOnlyList<string>? labels = null)
{
    public string Name => name;

    public int First => first;

    public int Count => count;

    public int Last => first + count - 1;

    /// <summary>The declared labels. It is null for a range of numbers.</summary>
    public IReadOnlyList<string>? Labels => labels;

    /// <summary>Each stratum as it is printed: by its label, or else by its number.</summary>
    public IEnumerable<string> AllLabels => Enumerable.Range(first, count).Select(LabelOf);

    public string LabelOf(int value) =>
        labels is null ? value.ToString(CultureInfo.InvariantCulture) : labels[value - first];

    /// <summary>The index value of a labelled stratum, or null if there is no such label.</summary>
    public int? ValueOf(string label)
    {
        if (labels is null)
            return null;

        for (int k = 0; k < labels.Count; k++)
        {
            if (labels[k] == label)
                return first + k;
        }
        return null;
    }

    /// <summary>The index values of an element. Elements are stored with the last index running fastest.</summary>
    public static int[] ValuesAt(IReadOnlyList<Dimension> dimensions, int element)
    {
        var values = new int[dimensions.Count];
        int remaining = element;
        for (int axis = values.Length - 1; axis >= 0; axis--)
        {
            var dimension = dimensions[axis];
            values[axis] = dimension.First + remaining % dimension.Count;
            remaining /= dimension.Count;
        }
        return values;
    }

    /// <summary>The number of combinations of strata. It stops at the largest int instead of overflowing.</summary>
    public static int SizeOf(IEnumerable<Dimension> dimensions)
    {
        long size = 1;
        foreach (var dimension in dimensions)
            size = Math.Min(int.MaxValue, size * dimension.Count);
        return (int)size;
    }
}
