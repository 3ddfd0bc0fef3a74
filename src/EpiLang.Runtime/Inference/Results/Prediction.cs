using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>One observed series' fitted curve, with the band that holds 95% of new observations.</summary>
/// <param name="Series">The series.</param>
/// <param name="Times">The times at which the curve and the band are given.</param>
/// <param name="Centre">The fitted curve.</param>
/// <param name="Low">The lower edge of the band.</param>
/// <param name="High">The upper edge of the band.</param>
internal sealed record Prediction(ObservedSeries Series, double[] Times, double[] Centre, double[] Low, double[] High)
{
    /// <summary>The other columns that vary in the data, and keep their last values where the curve goes on.</summary>
    public List<string> HeldColumns()
    {
        var last = Series.Data[^1];
        if (Times[^1] <= last.Time)
            return [];

        var varying = Series.Inputs.Columns.Where(
            (_, k) => Series.Data.Any(datum => datum.Columns[k] != last.Columns[k])
        );
        return [.. varying.Select(column => column.Name)];
    }
}
