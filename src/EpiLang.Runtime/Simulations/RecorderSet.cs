using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// All that records a run: the recorder of its own table, and an observer for each further table. Only the first may
/// decide where steps end, so that adding an observer does not change the run.
/// </summary>
internal sealed class RecorderSet(RunState run, SlidingMode slide, Recording ownTable)
{
    private readonly Recorder recorder = Recorder.Create(run, slide, ownTable);
    private Observer[] observers = [];
    private IRowTarget? rows;

    /// <summary>The next time at which a step should end, for the methods whose steps land on rows.</summary>
    public double NextStopTime => recorder.NextStopTime;

    /// <summary>The recorder of the run's own table, if that is one of peaks.</summary>
    public PeakRecorder? Peaks => recorder as PeakRecorder;

    private IRowTarget Rows => rows ?? throw new InvalidOperationException("Start comes first.");

    public Observer AddObserver(Recording recording)
    {
        var observer = new Observer(Recorder.Create(run, slide, recording));
        observers = [.. observers, observer];
        return observer;
    }

    public void Start(IRowTarget target)
    {
        rows = target;
        recorder.Start();
        foreach (var observer in observers)
            observer.Start();
    }

    /// <summary>Records the pending step, from the run's time up to but not including the end.</summary>
    public void RecordStep(double end)
    {
        recorder.RecordStep(end, Rows);
        foreach (var observer in observers)
            observer.RecordStep(end);
    }

    /// <summary>Records the present state.</summary>
    public void RecordState(bool isEndOfRun)
    {
        recorder.RecordState(isEndOfRun, Rows);
        foreach (var observer in observers)
            observer.RecordState(isEndOfRun);
    }

    /// <summary>
    /// As <see cref="Recorder.TryRecordOnLane"/>. Observers are shown steps only in the run's own memory.
    /// </summary>
    public bool TryRecordOnLane(LaneStep step) =>
        (observers.Length == 0 || step.End < ObserversReturnTime()) && recorder.TryRecordOnLane(step, Rows);

    public void RecordLog(LaneStep step, StepLog log) => recorder.RecordLog(step, log, Rows);

    /// <summary>The run's own table must be shown the step that reaches this time.</summary>
    public double OwnReturnTime() => recorder.NextReturnTime;

    /// <summary>One of the other tables must be shown the step that reaches this time.</summary>
    public double ObserversReturnTime()
    {
        double earliest = double.PositiveInfinity;
        foreach (var observer in observers)
            earliest = Math.Min(earliest, observer.NextReturnTime);
        return earliest;
    }
}
