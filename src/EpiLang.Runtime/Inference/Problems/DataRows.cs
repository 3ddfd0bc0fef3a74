using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// The rows that a run must give for some data, and the data that each row serves. Data at one time share a row,
/// unless they count from different times. So the compiled model is the same, whatever the spans are.
/// </summary>
/// <param name="Schedule">The rows.</param>
/// <param name="ByRow">For each row, its data, in the order of the series.</param>
internal sealed record DataRows(RowSchedule Schedule, DatumPosition[][] ByRow)
{
    public static DataRows Of(IReadOnlyList<ObservedSeries> observed)
    {
        var draftsByTime = new Dictionary<double, List<RowDraft>>();
        for (int s = 0; s < observed.Count; s++)
        {
            for (int k = 0; k < observed[s].Data.Count; k++)
            {
                var datum = observed[s].Data[k];
                if (!draftsByTime.TryGetValue(datum.Time, out var atTime))
                {
                    atTime = [];
                    draftsByTime.Add(datum.Time, atTime);
                }
                FindOrAddDraft(atTime, observed[s], datum).Add(observed[s], new DatumPosition(s, k));
            }
        }

        double[] times = [.. draftsByTime.Keys];
        Array.Sort(times);
        List<RowDraft> drafts = [.. times.SelectMany(time => draftsByTime[time])];
        var schedule = RowSchedule.Of(drafts.ConvertAll(draft => draft.ToRow(observed)));
        return new DataRows(schedule, [.. drafts.Select(draft => draft.Data.ToArray())]);
    }

    private static RowDraft FindOrAddDraft(List<RowDraft> atTime, ObservedSeries series, DataPoint datum)
    {
        foreach (var draft in atTime)
        {
            if (draft.CanServe(series, datum))
                return draft;
        }

        atTime.Add(new RowDraft(datum.Time));
        return atTime[^1];
    }

    /// <summary>A row that is gathering its data. The first datum that needs an opening time settles it.</summary>
    private sealed class RowDraft(double time)
    {
        private readonly List<RowInput> inputs = [];
        private double? since;
        private double? previousTime;

        public List<DatumPosition> Data { get; } = [];

        public bool CanServe(ObservedSeries series, DataPoint datum)
        {
            bool spanAgrees = !series.Inputs.ReadsSpan || since is null || since == datum.Since;
            bool gapAgrees = !series.Inputs.ReadsGap || previousTime is null || previousTime == datum.PreviousTime;
            return spanAgrees && gapAgrees;
        }

        public void Add(ObservedSeries series, DatumPosition position)
        {
            var datum = series.Data[position.Datum];
            var wanted = series.Inputs;
            Data.Add(position);

            if (wanted.ReadsSpan)
                since = datum.Since;
            if (wanted.ReadsGap)
                previousTime = datum.PreviousTime;

            if (wanted.GapSlot is { } gapSlot)
                inputs.Add(new RowInput(gapSlot, datum.Time - datum.PreviousTime));
            for (int column = 0; column < wanted.Columns.Count; column++)
                inputs.Add(new RowInput(wanted.Columns[column].Slot, datum.Columns[column]));
        }

        public ScheduledRow ToRow(IReadOnlyList<ObservedSeries> observed)
        {
            return new ScheduledRow(time, since, previousTime, [.. inputs], WantsColumn);

            bool WantsColumn(int column) => Data.Exists(position => observed[position.Series].ReadsColumn(column));
        }
    }
}

/// <summary>The position of a series among those observed, and of a datum in that series.</summary>
internal readonly record struct DatumPosition(int Series, int Datum);
