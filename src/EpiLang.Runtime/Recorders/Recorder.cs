using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Recorders;

/// <summary>
/// Turns the steps of a run into rows. The driver shows it each step that the stepper hands back, and then the state
/// at that step's end, after any events.
/// </summary>
internal abstract class Recorder
{
    private readonly SlidingMode slidingMode;
    private readonly BoundRoutine columnValues;
    private readonly double[] interpolatedState;
    private readonly double[] lowerBounds;

    /// <summary>Room for a row, if each column just shows a state. Such a row needs no routine.</summary>
    private readonly double[]? shownStates;

    /// <summary>In that case each column's state, and otherwise all the states.</summary>
    private readonly int[] statesRead;

    private NextGenerationMatrix? nextGeneration;
    private AbsentInfectionWatch? absentInfection;
    private BlendedColumns? blendedColumns;

    protected Recorder(RunState run, SlidingMode slide, Recording recording)
    {
        Run = run;
        slidingMode = slide;
        Columns = run.Model.ColumnSets[recording.ColumnSet];
        History = new IncidenceHistory(run, Columns, recording);
        columnValues = run.Bind(Columns.Values);
        interpolatedState = run.Step.NewVector();
        lowerBounds = run.Step.LowerBound;

        bool showsOnlyStates = Array.IndexOf(Columns.States, -1) < 0;
        shownStates = showsOnlyStates ? new double[Columns.Count] : null;
        statesRead = showsOnlyStates ? Columns.States : AllStates(run.Step.Size);
    }

    /// <summary>The next time at which a step should end, for the methods whose steps land on rows.</summary>
    public virtual double NextStopTime => double.PositiveInfinity;

    /// <summary>
    /// The recorder must be shown the step that reaches this time. By default it is shown every step.
    /// </summary>
    public virtual double NextReturnTime => double.NegativeInfinity;

    protected RunState Run { get; }

    protected CompiledColumns Columns { get; }

    protected IncidenceHistory History { get; }

    public static Recorder Create(RunState run, SlidingMode slide, Recording recording)
    {
        if (recording.Schedule is { } schedule)
            return new ScheduleRecorder(run, slide, recording, schedule);
        if (recording.Settings.Table == Table.Peaks)
            return new PeakRecorder(run, slide, recording);
        if (recording.Settings.EveryEvent)
            return new JumpRecorder(run, slide, recording);
        return new GridRecorder(run, slide, recording);
    }

    /// <summary>Prepares for a new run, whose starting state is in place.</summary>
    public virtual void Start()
    {
        History.Start();
        absentInfection?.Start();
    }

    /// <summary>Records the pending step, from the run's time up to but not including <paramref name="end"/>.</summary>
    public abstract void RecordStep(double end, IRowTarget rows);

    /// <summary>
    /// Records a whole step that lies in a lane, and the state at its end, where nothing else happens. Returns false,
    /// having done nothing, if it needs the step in the run's own memory.
    /// </summary>
    public virtual bool TryRecordOnLane(LaneStep step, IRowTarget rows) => false;

    /// <summary>Records one lane's steps in a log, as if it had been shown those that it asks for.</summary>
    /// <param name="step">Reads the log, and stands at the lane's first place.</param>
    /// <param name="log">The log.</param>
    /// <param name="rows">Where the rows go.</param>
    public void RecordLog(LaneStep step, StepLog log, IRowTarget rows)
    {
        int lanes = log.Steps.Lanes / StepLog.Capacity;
        for (double wanted = NextReturnTime; step.Place < log.Length; step.Place += lanes)
        {
            double end = step.End;
            if (end < wanted)
                continue;

            if (TryRecordOnLane(step, rows))
                Run.Step[StepSlot.Time] = end;
            else
                RecordInOwnMemory(step, rows);
            wanted = NextReturnTime;
        }
    }

    /// <summary>Records the present state, and at the end of the run adds any warning about its columns.</summary>
    public void RecordState(bool isEndOfRun, IRowTarget rows)
    {
        RecordPresentState(isEndOfRun, rows);
        if (isEndOfRun)
            absentInfection?.Finish();
    }

    protected abstract void RecordPresentState(bool isEndOfRun, IRowTarget rows);

    /// <summary>The columns at a time inside the pending step.</summary>
    protected double[] InterpolateColumns(double t)
    {
        if (Run.PendingPath is null && t < Run.PendingStep.End)
            return InterpolateColumns(Run.PendingStep, t);

        double[] y = Run.Interpolate(t, interpolatedState);
        for (int i = 0; i < Run.Step.Size; i++)
            y[i] = WithoutUndershoot(y[i], i);
        return EvaluateColumns(t, y);
    }

    /// <summary>The columns at a time before the end of a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double[] InterpolateColumns(LaneStep step, double t)
    {
        double theta = step.FractionAt(t);
        int[] states = statesRead;
        double[] values = shownStates ?? interpolatedState;
        for (int k = 0; k < states.Length; k++)
            values[k] = WithoutUndershoot(step.At(theta, states[k]), states[k]);
        return shownStates ?? EvaluateColumns(t, interpolatedState);
    }

    /// <summary>The state at the end of a step, as far as the columns read it. The next call overwrites it.</summary>
    protected double[] EndStateOf(LaneStep step)
    {
        foreach (int i in statesRead)
            interpolatedState[i] = step.AtEnd(i);
        return interpolatedState;
    }

    /// <summary>The columns at this state. The next call overwrites the returned array.</summary>
    protected double[] EvaluateColumns(double t, double[] y)
    {
        // Every state that a run reaches is finite.
        if (shownStates is not null)
        {
            for (int column = 0; column < shownStates.Length; column++)
                shownStates[column] = y[statesRead[column]];
            return shownStates;
        }

        SupplyInputs(t, y);
        if (Columns.RtSlot is { } slot)
            Run.Values.Data[slot] = ComputeRt(t, y);

        double[] values = EvaluateDuringSlide(t, y) ?? columnValues.Evaluate(t, y);
        for (int column = 0; column < values.Length; column++)
        {
            if (!double.IsFinite(values[column]) && IsColumnWanted(column))
                throw ExplainNotFinite(column, values[column], t, y);
        }
        return values;
    }

    /// <summary>Puts what the columns read besides the state, such as incidences, in the run's values.</summary>
    protected virtual void SupplyInputs(double t, double[] y) => History.SupplyIncidences(t, y);

    /// <summary>Whether anything will read this column of the row that is being evaluated.</summary>
    protected virtual bool IsColumnWanted(int column) => true;

    private void RecordInOwnMemory(LaneStep step, IRowTarget rows)
    {
        step.CopyTo(Run.Step);
        RecordStep(step.End, rows);
        Run.PendingStep.Commit();
        RecordState(isEndOfRun: false, rows);
    }

    private static int[] AllStates(int count)
    {
        var states = new int[count];
        for (int i = 0; i < count; i++)
            states[i] = i;
        return states;
    }

    /// <summary>
    /// The ends of a step are checked, but between them the interpolant may undershoot by its own error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WithoutUndershoot(double value, int state) =>
        value < lowerBounds[state] || Math.Abs(value) < StepData.UnderflowLimit ? 0 : value;

    /// <summary>Returns null unless the run slides and a column has a condition that may need averaging.</summary>
    private double[]? EvaluateDuringSlide(double t, double[] y)
    {
        if (slidingMode.Current is not { } slide || Columns.Blend.Value is not { } blend)
            return null;

        blendedColumns ??= new BlendedColumns(Run, blend);
        return blendedColumns.Evaluate(slide, t, y);
    }

    private double ComputeRt(double t, double[] y)
    {
        nextGeneration ??= new NextGenerationMatrix(Run);
        if (nextGeneration.EffectiveReproductionNumber(t, y) is not { } rt)
            throw RunErrors.NoRt(Run.Settings.DescribeTime(t), nextGeneration.WhyNoRt);

        absentInfection ??= new AbsentInfectionWatch(Run, nextGeneration);
        absentInfection.Check(t, y, rt);
        return rt;
    }

    /// <summary>Blames the expression in which the trouble began, or else the column itself.</summary>
    private EpiLangException ExplainNotFinite(int column, double value, double t, double[] y)
    {
        var place = Columns.Names.FamilyAt(column).Place;
        string name = $"'{Columns.Names.NameAt(column)}'";
        return Run.FindNotFinite(t, y) ?? RunErrors.NotFinite(place, name, value, Run.Settings.DescribeTime(t));
    }
}
