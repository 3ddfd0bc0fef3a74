using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Inference.Data;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>What a table holds for a model's 'observe' statements.</summary>
/// <param name="Series">For each statement, and then each of its strata, the data in order of time.</param>
/// <param name="Times">Every time that has data, in order.</param>
/// <param name="TimeName">The heading of the time column.</param>
internal sealed record FitData(IReadOnlyList<List<DataPoint>[]> Series, double[] Times, string TimeName)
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
            series.Add(ReadObservation(data, observations[k], start.Model, warnings));

        return new FitData(series, AllTimes(series), data.TimeName);
    }

    private static List<DataPoint>[] ReadObservation(
        DataSet data,
        Observation observation,
        CheckedModel model,
        List<Diagnostic> warnings
    )
    {
        var family = ObservationColumns.FamilyOf(observation);
        var strata = SeriesReader.Read(data, family, observation.Likelihood, warnings);
        bool needsInterval =
            !observation.IsRunningTotal && ObservationReads.HasIncidenceWithoutWindow(observation, model);
        double interval = ReportingInterval.Infer(data, observation.Name, strata, needsInterval ? warnings : []);
        var others = observation
            .Columns.Select(column =>
                SeriesReader.Read(data, family with { Name = column.Name }, Likelihood.All[0], [])
            )
            .ToList();

        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            var rows = strata[stratum];
            strata[stratum] = [];
            for (int k = observation.IsRunningTotal ? 1 : 0; k < rows.Count; k++)
            {
                var datum = rows[k] with
                {
                    Value = ValueAt(rows, k, observation.IsRunningTotal),
                    Since = observation.IsRunningTotal ? rows[k - 1].Time : rows[k].Time - interval,
                    PreviousTime = k > 0 ? rows[k - 1].Time : rows[k].Time - interval,
                    Columns =
                    [
                        .. others.Select(
                            (other, c) => ValueAt(other[stratum], k, observation.Columns[c].IsRunningTotal)
                        ),
                    ],
                };
                strata[stratum].Add(datum);
            }
        }
        return strata;
    }

    private static double ValueAt(List<DataPoint> rows, int k, bool isRunningTotal) =>
        isRunningTotal && k > 0 ? rows[k].Value - rows[k - 1].Value : rows[k].Value;

    private static double[] AllTimes(List<List<DataPoint>[]> series)
    {
        var allData = series.SelectMany(strata => strata).SelectMany(stratum => stratum);
        return [.. allData.Select(datum => datum.Time).Distinct().Order()];
    }
}
