using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>
/// Chooses the points of the fitted curves. Each is a datum that might have been reported, with a span, a gap and other
/// columns. Where those are the same for all of a series' data, its curve can be drawn at any times. Where they differ,
/// the curve goes through the data's own points, since only there is it comparable with them.
/// </summary>
internal static class CurvePoints
{
    /// <summary>The same series, with the points of their curves in place of their data.</summary>
    public static List<ObservedSeries> Choose(
        FitProblem problem,
        IReadOnlyList<ObservedSeries> observed,
        double[] centre,
        double to
    )
    {
        var uniform = observed.Where(series => IsUniform(series, problem.Settings)).ToList();
        double[] times = uniform.Count == 0 ? [] : CurveTimes.Choose(problem, uniform, centre, to);

        var curves = new List<ObservedSeries>();
        foreach (var series in observed)
        {
            bool isUniform = uniform.Contains(series);
            curves.Add(isUniform ? series.MovedTo(times) : series with { Data = Follow(series, problem.Settings, to) });
        }
        return curves;
    }

    private static bool IsUniform(ObservedSeries series, RunSettings settings) =>
        series.Data.All(datum => AreAlike(series.Inputs, datum, series.Data[0])) && !IsMonthly(series, settings);

    /// <summary>Lengths are compared in single precision, so that rounding does not tell equal ones apart.</summary>
    private static bool AreAlike(SeriesInputs inputs, DataPoint a, DataPoint b)
    {
        bool spansAgree = !inputs.ReadsSpan || (float)(a.Time - a.Since) == (float)(b.Time - b.Since);
        bool gapsAgree = !inputs.ReadsGap || (float)(a.Time - a.PreviousTime) == (float)(b.Time - b.PreviousTime);
        return spansAgree && gapsAgree && a.Columns.SequenceEqual(b.Columns);
    }

    /// <summary>Whether most of the data count over a calendar month.</summary>
    private static bool IsMonthly(ObservedSeries series, RunSettings settings)
    {
        int months = series.Data.Count(datum =>
            AddMonth(OpeningOf(datum, series.Inputs), settings) is { } monthLater && monthLater == datum.Time
        );
        return 2 * months > series.Data.Count;
    }

    /// <summary>The time from which a datum counts. It is null if the observation reads no span or gap.</summary>
    private static double? OpeningOf(DataPoint datum, SeriesInputs inputs)
    {
        if (inputs.ReadsGap)
            return datum.PreviousTime;
        return inputs.ReadsSpan ? datum.Since : null;
    }

    /// <summary>The last day of a month leads to that of the next. It is null for a time that is no date.</summary>
    private static double? AddMonth(double? time, RunSettings settings)
    {
        if (settings.Origin is not { } origin || time is not { } days || !double.IsInteger(days))
            return null;

        double dayAfter = origin.DayNumber + days + 1;
        if (dayAfter < 0 || dayAfter > DateOnly.MaxValue.AddMonths(-1).DayNumber)
            return null;
        return DateOnly.FromDayNumber((int)dayAfter).AddMonths(1).DayNumber - 1 - origin.DayNumber;
    }

    /// <summary>The data, and usual reports wherever no datum covers the time, up to the end.</summary>
    private static List<DataPoint> Follow(ObservedSeries series, RunSettings settings, double to)
    {
        var data = series.Data;
        var next = IsMonthly(series, settings) ? NextMonth(settings) : NextUsualReport(data, settings, to);

        var points = new List<DataPoint>();
        for (int k = 0; k < data.Count; k++)
        {
            points.Add(data[k]);

            double limit = k + 1 < data.Count ? EndOfFilling(series, k) : to;
            double justAfterLimit = limit + settings.TimeResolution(limit);
            for (var point = next(data[k]); point.Time <= justAfterLimit; point = next(point))
                points.Add(point);
        }
        return points;
    }

    /// <summary>
    /// How far usual reports go on after a datum, which is to where the next one starts counting. Between two data the
    /// other columns are unknown, so a curve that reads any just joins them.
    /// </summary>
    private static double EndOfFilling(ObservedSeries series, int datum)
    {
        double time = series.Data[datum].Time;
        if (series.Inputs.Columns.Count > 0)
            return time;
        return OpeningOf(series.Data[datum + 1], series.Inputs) ?? time;
    }

    private static Func<DataPoint, DataPoint> NextMonth(RunSettings settings) =>
        datum =>
            datum with
            {
                Time = AddMonth(datum.Time, settings) ?? double.PositiveInfinity,
                Since = datum.Time,
                PreviousTime = datum.Time,
            };

    private static Func<DataPoint, DataPoint> NextUsualReport(
        IReadOnlyList<DataPoint> data,
        RunSettings settings,
        double to
    )
    {
        double span = Median(data.Select(datum => datum.Time - datum.Since));
        double gap = Median(data.Select(datum => datum.Time - datum.PreviousTime));
        double spacing = CurveTimes.SpacingInStep(gap > 0 ? gap : settings.Every, from: data[0].Time, to);
        return datum =>
        {
            double time = datum.Time + spacing;
            return datum with { Time = time, Since = time - span, PreviousTime = time - gap };
        };
    }

    /// <summary>The upper median, which unlike a mean of two is a length that some datum has.</summary>
    private static double Median(IEnumerable<double> lengths)
    {
        double[] sorted = [.. lengths.Order()];
        return sorted[sorted.Length / 2];
    }
}
