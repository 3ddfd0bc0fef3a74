using System.Globalization;

namespace EpiLang.Runtime.Contract;

/// <summary>The strata along one axis. An index takes the values First to Last; labelled strata count from 1.</summary>
internal sealed class Dimension(string name, int first, int count, IReadOnlyList<string>? labels = null)
{
    public string Name => name;

    public int First => first;

    public int Count => count;

    public int Last => first + count - 1;

    public IReadOnlyList<string>? Labels => labels;

    public IEnumerable<string> AllLabels => Enumerable.Range(first, count).Select(LabelOf);

    public string LabelOf(int value) =>
        labels is null ? value.ToString(CultureInfo.InvariantCulture) : labels[value - first];

    /// <summary>The index value of a labelled stratum, or null if there is no such label.</summary>
    public int? ValueOf(string label)
    {
        for (int k = 0; k < labels?.Count; k++)
        {
            if (labels[k] == label)
                return first + k;
        }
        return null;
    }

    /// <summary>The index values of an element; elements are stored with the last index running fastest.</summary>
    public static int[] ValuesAt(IReadOnlyList<Dimension> dimensions, int element)
    {
        var values = new int[dimensions.Count];
        for (int axis = values.Length - 1; axis >= 0; axis--)
        {
            values[axis] = dimensions[axis].First + element % dimensions[axis].Count;
            element /= dimensions[axis].Count;
        }
        return values;
    }

    public static int SizeOf(IEnumerable<Dimension> dimensions)
    {
        long size = 1;
        foreach (var dimension in dimensions)
            size = Math.Min(int.MaxValue, size * dimension.Count);
        return (int)size;
    }
}
