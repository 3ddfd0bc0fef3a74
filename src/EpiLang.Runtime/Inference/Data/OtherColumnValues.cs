using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Series;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>
/// The values of column("tested"). They go through the same steps as the data, so --sum adds them too.
/// </summary>
internal sealed class OtherColumnValues
{
    private readonly Family family;
    private readonly int[] axes;
    private readonly Dictionary<double, double>[] valuesByTime;

    public OtherColumnValues(DatedTable table, Family observed, OtherColumn column)
    {
        family = observed with { Name = column.Name };
        axes = SeriesColumns.AxesIn(table, family);
        var strata = new SeriesReader(table, family.Along(axes), column.IsRunningTotal).Read();
        valuesByTime = Array.ConvertAll(strata, series =>
            series.ToDictionary(entry => entry.Time, entry => entry.Value)
        );
    }

    public string Name => family.Name;

    /// <summary>The value for a stratum of the observed family, or NaN if there is none at that time.</summary>
    public double At(int stratum, double time)
    {
        int[] indexValues = Dimension.ValuesAt(family.Dimensions, stratum);
        int position = 0;
        foreach (int axis in axes)
        {
            var dimension = family.Dimensions[axis];
            position = position * dimension.Count + indexValues[axis] - dimension.First;
        }
        return valuesByTime[position].GetValueOrDefault(time, double.NaN);
    }
}
