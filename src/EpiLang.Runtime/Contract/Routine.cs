namespace EpiLang.Runtime.Contract;

/// <summary>Compiled code over the time, the state and a run's <see cref="RunValues"/>.</summary>
internal delegate void RoutineBody(double t, double[] y, double[] values, double[] scratch, double[] result);

/// <summary>A compiled computation. Prepare fills the scratch with whatever depends on parameters alone.</summary>
internal sealed record Routine(int ResultSize, int ScratchSize, RoutineBody? Prepare, RoutineBody Body);

/// <summary>One run's parameters, data and switches.</summary>
internal sealed class RunValues(double[] data)
{
    /// <summary>A time inside the current stretch between breakpoints; conditions on time are read there.</summary>
    public const int ConditionTime = 0;

    /// <summary>The ends of the time window over which bounds are taken.</summary>
    public const int WindowStart = 1,
        WindowEnd = 2;

    public const int ReservedSlots = 3;

    public double[] Data => data;

    /// <summary>Grows whenever prepared results go stale.</summary>
    public long Version { get; private set; }

    public void MarkChanged() => Version++;
}

/// <summary>A routine with the memory of one run. It is compiled when first used.</summary>
internal sealed class BoundRoutine(Lazy<Routine> source, RunValues values)
{
    private Routine? routine;
    private double[] scratch = [];
    private double[]? ownResult;
    private long preparedVersion = -1;

    /// <summary>The returned array is overwritten by the next call.</summary>
    public double[] Evaluate(double t, double[] y)
    {
        Evaluate(t, y, ownResult ??= new double[source.Value.ResultSize]);
        return ownResult;
    }

    public void Evaluate(double t, double[] y, double[] result)
    {
        if (routine is null)
        {
            routine = source.Value;
            scratch = new double[routine.ScratchSize];
        }
        if (routine.Prepare is not null && preparedVersion != values.Version)
        {
            routine.Prepare(t, y, values.Data, scratch, result);
            preparedVersion = values.Version;
        }
        routine.Body(t, y, values.Data, scratch, result);
    }
}
