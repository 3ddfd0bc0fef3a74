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
        double[] y = Run.Interpolate(t, interpolatedState);
        double[] lowerBounds = Run.Step.LowerBound;

        // The ends of a step are checked, but between them the interpolant may undershoot by its own error.
        for (int i = 0; i < Run.Step.Size; i++)
        {
            if (y[i] < lowerBounds[i] || Math.Abs(y[i]) < StepData.UnderflowLimit)
                y[i] = 0;
        }
        return EvaluateColumns(t, y);
    }

    /// <summary>The columns at this state. The next call overwrites the returned array.</summary>
    protected double[] EvaluateColumns(double t, double[] y)
    {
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
