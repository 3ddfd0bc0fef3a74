using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// Holds one run of a study at a time: its simulation, and the writers of its rows.
/// Among many runs, one that fails leaves empty cells and a diagnostic, and the others go on.
/// </summary>
internal sealed class RunSlot
{
    private readonly WorkerContext context;
    private readonly ModelVariant variant;
    private readonly RunSetup setup = new();
    private readonly double[] keys;
    private readonly RowWriter ownRows;
    private readonly ObservedFeed[] observed;
    private Chunk? chunk;
    private long run;

    public RunSlot(WorkerContext context, ModelVariant variant)
    {
        this.context = context;
        this.variant = variant;
        keys = new double[context.Study.KeyCount];
        Simulation = new Simulation(variant.Model, context.Study.Settings)
        {
            OnIntervention = context.Execution.OnIntervention is { } listener ? t => listener(run, t) : null,
        };

        ownRows = new RowWriter(context, feedIndex: 0, keys);
        observed = new ObservedFeed[context.Feeds.Count - 1];
        for (int index = 1; index < context.Feeds.Count; index++)
        {
            var feed = context.Feeds[index];
            var observer = Simulation.AddObserver(feed.Recording);
            observed[index - 1] = new ObservedFeed(feed, observer, new RowWriter(context, index, keys));
        }
    }

    public Simulation Simulation { get; }

    /// <summary>Starts a run. Returns whether it goes on, that is, has neither ended nor failed.</summary>
    public bool Start(Chunk ofChunk, long newRun)
    {
        chunk = ofChunk;
        run = newRun;
        context.Study.FillSetup(run, variant, setup, keys);
        ownRows.BeginRun(chunk);
        foreach (var (feed, observer, rows) in observed)
        {
            bool isRecorded = feed.Includes(run);
            if (isRecorded)
                rows.BeginRun(chunk);
            observer.SendRowsTo(isRecorded ? rows : null);
        }

        try
        {
            Simulation.Start(setup, ownRows);
        }
        catch (EpiLangException failure) when (ConcernsOnlyThisRun(failure))
        {
            Fail(failure);
            return false;
        }
        return GoesOn();
    }

    /// <summary>Deals with the steps that the run's lane has logged or handed back.</summary>
    public StepOutcome HandleStep(LaneBatch lanes, int lane)
    {
        try
        {
            if (lanes.TryPassSteps(lane))
                return StepOutcome.Passed;

            lanes.Unload(lane);
            Simulation.HandleStep();
        }
        catch (EpiLangException failure) when (ConcernsOnlyThisRun(failure))
        {
            Fail(failure);
            return StepOutcome.Ended;
        }
        return GoesOn() ? StepOutcome.Unloaded : StepOutcome.Ended;
    }

    /// <summary>Makes the rest of the run without a lane.</summary>
    public void RunToEnd(Action<double>? progress)
    {
        try
        {
            Simulation.Finish(progress, context.Cancellation);
        }
        catch (EpiLangException failure) when (ConcernsOnlyThisRun(failure))
        {
            Fail(failure);
            return;
        }
        Complete();
    }

    private bool ConcernsOnlyThisRun(EpiLangException failure) =>
        context.Study.RunCount > 1 && failure.Kind != FailureKind.Options && !failure.ConcernsEveryRun;

    private bool GoesOn()
    {
        if (Simulation.IsFinished)
            Complete();
        return !Simulation.IsFinished;
    }

    private void Complete()
    {
        foreach (var warning in Simulation.State.Warnings)
            AddDiagnostic(warning);

        foreach (var (feed, observer, rows) in observed)
        {
            if (observer.Failure is not { } failure)
                continue;
            if (ConcernsOnlyThisRun(failure))
                rows.LeaveEmpty();
            else
                feed.Failure = failure;
        }
    }

    private void Fail(EpiLangException failure)
    {
        AddDiagnostic(failure.Diagnostics[0]);
        ownRows.LeaveEmpty();
        foreach (var (feed, _, rows) in observed)
        {
            if (feed.Includes(run))
                rows.LeaveEmpty();
        }
    }

    private void AddDiagnostic(Diagnostic diagnostic) => chunk?.Diagnostics.Add(new RunDiagnostic(run, diagnostic));

    private sealed record ObservedFeed(RowFeed Feed, Observer Observer, RowWriter Rows);
}

/// <summary>Where a run is after a step on a lane.</summary>
internal enum StepOutcome
{
    /// <summary>It is still in its lane, ready to go on.</summary>
    Passed,

    /// <summary>It goes on, but must be loaded again.</summary>
    Unloaded,

    /// <summary>It has finished or failed.</summary>
    Ended,
}
