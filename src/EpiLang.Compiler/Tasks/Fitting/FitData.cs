using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Inference.Data;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>What a table holds for a model's 'observe' statements.</summary>
/// <param name="Series">For each statement, and then each of its strata, the data in order of time.</param>
/// <param name="Windows">For each statement, the window of its incidences that name none, if it has such.</param>
/// <param name="Times">Every time that has data, in order.</param>
/// <param name="TimeName">The heading of the time column.</param>
internal sealed record FitData(
    IReadOnlyList<List<DataPoint>[]> Series,
    double?[] Windows,
    double[] Times,
    string TimeName
)
{
    public static FitData Read(InitialState start, string path, FitOptions options, List<Diagnostic> warnings)
    {
        var observations = start.Model.Observations;
        var families = observations.Select(ObservationColumns.FamilyOf).ToList();

        var data = DataSet.Open(path, families, options.TimeColumn, options.Dates, start.Settings);
        foreach (var (column, value) in options.Where)
            data = RowFilter.Apply(data, column, value);

        var series = new List<List<DataPoint>[]>();
        for (int k = 0; k < observations.Count; k++)
            series.Add(SeriesReader.Read(data, families[k], observations[k].Likelihood, warnings));

        var windows = InferWindows(start.Model, data, series, warnings);
        return new FitData(series, windows, AllTimes(series), data.TimeName);
    }

    private static double?[] InferWindows(
        CheckedModel model,
        DataSet data,
        List<List<DataPoint>[]> series,
        List<Diagnostic> warnings
    )
    {
        var windows = new double?[model.Observations.Count];
        for (int k = 0; k < windows.Length; k++)
        {
            var observation = model.Observations[k];
            if (IncidenceWindows.AreNeededBy(observation, model))
                windows[k] = ReportingInterval.Infer(data, observation.Name, series[k], warnings);
        }
        return windows;
    }

    private static double[] AllTimes(List<List<DataPoint>[]> series)
    {
        var allData = series.SelectMany(strata => strata).SelectMany(stratum => stratum);
        return [.. allData.Select(datum => datum.Time).Distinct().Order()];
    }
}
