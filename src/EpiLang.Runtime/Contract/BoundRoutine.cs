namespace EpiLang.Runtime.Contract;

/// <summary>
/// A routine with the memory of one run. It is compiled on first use, and prepared again whenever the run's values
/// have changed.
/// </summary>
internal sealed class BoundRoutine(Lazy<Routine> source, RunValues values)
{
    private Routine? routine;
    private double[] scratch = [];
    private double[]? ownResult;
    private long preparedVersion = RunValues.NoVersion;

    /// <summary>Returns the results in an array that the next call overwrites.</summary>
    public double[] Evaluate(double t, double[] y)
    {
        ownResult ??= new double[source.Value.ResultSize];
        Evaluate(t, y, ownResult);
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
