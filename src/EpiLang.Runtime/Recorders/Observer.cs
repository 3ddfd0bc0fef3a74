namespace EpiLang.Runtime.Recorders;

/// <summary>
/// Records a further table of a run, such as a picture needs, and leaves the run's own table as it would be without it.
/// So an observer never asks a step to end on one of its rows, and a column that it cannot compute stops only itself.
/// </summary>
internal sealed class Observer(Recorder recorder)
{
    private IRowTarget? rows;

    /// <summary>Why it stopped recording this run, if it did.</summary>
    public EpiLangException? Failure { get; private set; }

    public double NextReturnTime => rows is null ? double.PositiveInfinity : recorder.NextReturnTime;

    /// <summary>Says where the rows of the next run go. With null, that run is not recorded.</summary>
    public void SendRowsTo(IRowTarget? target)
    {
        rows = target;
        Failure = null;
    }

    public void Start()
    {
        if (rows is null)
            return;
        try
        {
            recorder.Start();
        }
        catch (EpiLangException failure)
        {
            Stop(failure);
        }
    }

    public void RecordStep(double end)
    {
        if (rows is null)
            return;
        try
        {
            recorder.RecordStep(end, rows);
        }
        catch (EpiLangException failure)
        {
            Stop(failure);
        }
    }

    public void RecordState(bool isEndOfRun)
    {
        if (rows is null)
            return;
        try
        {
            recorder.RecordState(isEndOfRun, rows);
        }
        catch (EpiLangException failure)
        {
            Stop(failure);
        }
    }

    private void Stop(EpiLangException failure)
    {
        rows = null;
        Failure = failure;
    }
}
