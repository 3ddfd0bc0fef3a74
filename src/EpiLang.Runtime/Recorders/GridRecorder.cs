using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Recorders;

/// <summary>Writes a row at each of the recording's times.</summary>
internal class GridRecorder : Recorder
{
    private readonly RowTimes times;

    /// <summary>For each incidence, the first row whose window has not yet opened.</summary>
    private readonly long[] nextWindowRows;

    private double nextRowTime;

    public GridRecorder(RunState run, SlidingMode slide, Recording recording)
        : base(run, slide, recording)
    {
        times = new RowTimes(recording.Settings);
        nextWindowRows = new long[Columns.Incidences.Count];
    }

    // A binomial step cannot be interpolated, so it also stops where the window of an incidence opens.
    public override double NextStopTime => Run.IsJumpProcess ? NextRowOrOpening : nextRowTime;

    public override double NextReturnTime => History.NeedsNextStep ? Run.Time : NextRowOrOpening;

    /// <summary>The row that is being evaluated, or else the one to come.</summary>
    protected long NextRow { get; private set; }

    /// <summary>The next time from which some row counts an incidence.</summary>
    protected virtual double NextOpening
    {
        get
        {
            double next = double.PositiveInfinity;
            for (int incidence = 0; incidence < nextWindowRows.Length; incidence++)
                next = Math.Min(next, NextWindowOpening(incidence));
            return next;
        }
    }

    private double NextRowOrOpening => History.HasWindows ? Math.Min(nextRowTime, NextOpening) : nextRowTime;

    public override void Start()
    {
        base.Start();
        Array.Clear(nextWindowRows);
        MoveToRow(0);
    }

    public override void RecordStep(double end, IRowTarget rows)
    {
        History.KeepStep(end);

        // A row at the very end waits for the events of that time.
        double justBeforeEnd = end - Run.Settings.TimeResolution(end);
        while (nextRowTime < justBeforeEnd)
        {
            rows.Add(nextRowTime, InterpolateColumns(nextRowTime));
            MoveToRow(NextRow + 1);
        }
    }

    public override bool TryRecordOnLane(LaneStep step, IRowTarget rows)
    {
        if (!History.TryKeepStep(step))
            return false;

        double end = step.End;
        double resolution = Run.Settings.TimeResolution(end);
        while (nextRowTime < end - resolution)
        {
            rows.Add(nextRowTime, InterpolateColumns(step, nextRowTime));
            MoveToRow(NextRow + 1);
        }

        if (History.HasWindows || nextRowTime <= end + resolution)
            RecordStateAt(end, EndStateOf(step), rows);
        return true;
    }

    protected override void RecordPresentState(bool isEndOfRun, IRowTarget rows) =>
        RecordStateAt(Run.Time, Run.Y, rows);

    private void RecordStateAt(double t, double[] y, IRowTarget rows)
    {
        History.KeepState(t, y);

        double justAfter = t + Run.Settings.TimeResolution(t);
        while (nextRowTime <= justAfter)
        {
            rows.Add(nextRowTime, EvaluateColumns(nextRowTime, y));
            MoveToRow(NextRow + 1);
        }
    }

    private void MoveToRow(long row)
    {
        NextRow = row;
        nextRowTime = times[row];
    }

    /// <summary>
    /// The next time at which some row's window opens. The history must hold the running total there.
    /// </summary>
    private double NextWindowOpening(int incidence)
    {
        if (!History.TryGetWindow(incidence, out double window))
            return double.PositiveInfinity;

        double justAfterNow = Run.Time + Run.Settings.TimeResolution(Run.Time);
        while (times[nextWindowRows[incidence]] - window <= justAfterNow)
            nextWindowRows[incidence]++;
        return times[nextWindowRows[incidence]] - window;
    }
}
