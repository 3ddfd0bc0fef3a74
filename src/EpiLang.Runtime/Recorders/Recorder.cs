using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Runtime.Recorders;

/// <summary>Where a run's rows go.</summary>
internal interface IRowTarget
{
    /// <summary>A row of a series, or with the time NaN a row of peaks and their times.</summary>
    void Add(double t, ReadOnlySpan<double> values);
}

internal delegate void RowAction(double t, ReadOnlySpan<double> values);

internal sealed class RowTarget(RowAction add) : IRowTarget
{
    public void Add(double t, ReadOnlySpan<double> values) => add(t, values);
}

/// <summary>Turns the steps of a run into rows.</summary>
internal abstract class Recorder(RunState run)
{
    private readonly BoundRoutine columns = run.Bind(run.Model.Columns.Routine);
    private readonly double[] point = run.Step.NewVector();
    private NextGenerationMatrix? generations;

    /// <summary>The next time that a method without dense output must land on.</summary>
    public virtual double NextLanding => double.PositiveInfinity;

    /// <summary>The step that reaches this time must be shown to <see cref="During"/>.</summary>
    public virtual double NextWatch => double.NegativeInfinity;

    protected RunState Run => run;

    protected FlowHistory History { get; } = new(run);

    public virtual void Start() => History.Start();

    /// <summary>Sees the pending step, up to but not including its end.</summary>
    public abstract void During(double end, IRowTarget rows);

    /// <summary>Sees the present state, after its events.</summary>
    public abstract void At(bool isLast, IRowTarget rows);

    protected double[] ColumnsDuring(double t)
    {
        run.Interpolate(t, point);
        // The steps' ends are checked; between them the polynomial may undershoot by its error.
        for (int i = 0; i < run.Step.Size; i++)
        {
            if (point[i] < run.Step.LowerBound[i] || Math.Abs(point[i]) < StepData.UnderflowLimit)
                point[i] = 0;
        }
        return Columns(t, point);
    }

    protected double[] Columns(double t, double[] y)
    {
        History.Publish(t, y);
        History.RowWritten(y);
        if (run.Model.RtSlot is { } slot)
        {
            run.Values.Data[slot] = (generations ??= new NextGenerationMatrix(run)).SpectralRadius(t, y)
                ?? throw RunErrors.NoRt(run.Settings.DescribeTime(t), generations.Obstacle);
        }
        double[] values = columns.Evaluate(t, y);
        for (int c = 0; c < values.Length; c++)
        {
            if (double.IsFinite(values[c]))
                continue;
            var names = run.Model.Columns.Names;
            throw run.FindNotFinite(t, y)
                ?? RunErrors.NotFinite(
                    names.FamilyAt(c).Place,
                    $"'{names.NameAt(c)}'",
                    values[c],
                    run.Settings.DescribeTime(t)
                );
        }
        return values;
    }
}

/// <summary>A row at each of the settings' times.</summary>
internal sealed class GridRecorder(RunState run) : Recorder(run)
{
    private readonly RowTimes times = new(run.Settings);
    private readonly long[] lookbackRows = new long[run.Model.Incidences.Count];
    private long row;
    private double rowTime;

    public override double NextLanding => Run.IsJumpProcess ? NextWatch : rowTime;

    public override double NextWatch
    {
        get
        {
            double next = rowTime;
            for (int k = 0; k < lookbackRows.Length; k++)
            {
                double window = History.Windows[k];
                if (double.IsNaN(window))
                    continue;
                while (times[lookbackRows[k]] - window <= Run.Time + Run.Settings.TimeResolution(Run.Time))
                    lookbackRows[k]++;
                next = Math.Min(next, times[lookbackRows[k]] - window);
            }
            return next;
        }
    }

    public override void Start()
    {
        base.Start();
        Array.Clear(lookbackRows);
        rowTime = times[row = 0];
    }

    public override void During(double end, IRowTarget rows)
    {
        History.Keep(instant: false);
        for (double before = end - Run.Settings.TimeResolution(end); rowTime < before; rowTime = times[++row])
            rows.Add(rowTime, ColumnsDuring(rowTime));
    }

    public override void At(bool isLast, IRowTarget rows)
    {
        History.Keep(instant: true);
        for (double until = Run.Time + Run.Settings.TimeResolution(Run.Time); rowTime <= until; rowTime = times[++row])
            rows.Add(rowTime, Columns(rowTime, Run.Y));
    }
}

/// <summary>A row at the start, at each jump and at the end.</summary>
internal sealed class JumpRecorder(RunState run) : Recorder(run)
{
    private readonly double[] last = run.Step.NewVector();

    public override void Start()
    {
        base.Start();
        Array.Fill(last, double.NaN);
    }

    public override void During(double end, IRowTarget rows) { }

    public override void At(bool isLast, IRowTarget rows)
    {
        if (!isLast && Run.Y.AsSpan().SequenceEqual(last))
            return;
        Run.Y.CopyTo(last, 0);
        History.Keep(instant: true);
        rows.Add(Run.Time, Columns(Run.Time, Run.Y));
    }
}
