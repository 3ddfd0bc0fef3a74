using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Ensembles;

/// <summary>What a worker and its slots need from the <see cref="StudyRunner"/>.</summary>
/// <param name="Study">The runs.</param>
/// <param name="Feeds">What to record of them.</param>
/// <param name="Plan">The lanes to use, and whether rows are streamed.</param>
/// <param name="Execution">Who is told of interventions.</param>
/// <param name="WriteRowsSoFar">Writes and clears the rows of a chunk whose one run is still going.</param>
/// <param name="ReportProgress">Is told how many further runs are done, which may be a part of one.</param>
/// <param name="Cancellation">Stops the work, also when another worker has failed.</param>
internal sealed record WorkerContext(
    Study Study,
    IReadOnlyList<RowFeed> Feeds,
    WorkPlan Plan,
    Execution Execution,
    Action<Chunk> WriteRowsSoFar,
    Action<double> ReportProgress,
    CancellationToken Cancellation
);

/// <summary>Runs chunks on one thread: on lanes where the model allows, refilling each lane as its run ends.</summary>
internal sealed class Worker(WorkerContext context)
{
    /// <summary>A slot for each lane, or a single one without lanes.</summary>
    private RunSlot[] slots = [];
    private LaneBatch? batch;
    private ModelVariant? variant;

    /// <summary>The first run of the present chunk that has not been started.</summary>
    private long nextRun;

    public void Run(Chunk chunk)
    {
        var chunkVariant = context.Study.VariantOf(chunk.FirstRun);
        if (!ReferenceEquals(chunkVariant, variant))
            PrepareFor(chunkVariant);

        nextRun = chunk.FirstRun;
        if (batch is not null && chunk.RunCount > 1)
            RunOnLanes(batch, chunk);
        else
            RunOneByOne(chunk);
    }

    private void PrepareFor(ModelVariant newVariant)
    {
        var model = newVariant.Model;
        var method = context.Study.Settings.Method.Initial;
        var lanes = context.Plan.Lanes;
        bool wantsLanes = lanes.Count > 1 && !context.Plan.IsStreaming;
        var kernel = wantsLanes ? model.Dynamics.Unrolled(method) : null;

        variant = newVariant;
        slots = new RunSlot[kernel is null ? 1 : lanes.Count];
        for (int lane = 0; lane < slots.Length; lane++)
            slots[lane] = new RunSlot(context, newVariant);
        batch = kernel is null ? null : new LaneBatch(kernel, lanes, Array.ConvertAll(slots, slot => slot.Simulation));
    }

    private bool HasRunsLeft(Chunk chunk) => nextRun < chunk.FirstRun + chunk.RunCount;

    private void RunOneByOne(Chunk chunk)
    {
        double fractionReported = 0;
        void ReportFraction(double fraction)
        {
            context.ReportProgress(fraction - fractionReported);
            fractionReported = fraction;
        }

        // A run that has a chunk to itself may be long, so it reports as it goes.
        Action<double>? progress = chunk.RunCount == 1 ? ReportFraction : null;
        while (HasRunsLeft(chunk))
        {
            fractionReported = 0;
            if (slots[0].Start(chunk, nextRun++))
                slots[0].RunToEnd(progress);
            ReportFraction(1);
        }
    }

    private void RunOnLanes(LaneBatch lanes, Chunk chunk)
    {
        int busyLanes = 0;
        for (int lane = 0; lane < slots.Length; lane++)
        {
            if (LoadNextRun(lanes, lane, chunk))
                busyLanes++;
        }

        while (busyLanes > 0)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            lanes.Advance();
            for (int lane = 0; lane < slots.Length; lane++)
            {
                if (!lanes.HasNews(lane))
                    continue;

                var outcome = slots[lane].HandleStep(lanes, lane);
                bool staysOnLane =
                    outcome == StepOutcome.Passed || (outcome == StepOutcome.Unloaded && LoadOrFinish(lanes, lane));
                if (!staysOnLane && !LoadNextRun(lanes, lane, chunk))
                    busyLanes--;
            }
        }
        context.ReportProgress(chunk.RunCount);
    }

    /// <summary>
    /// Starts runs until one needs the lane. Returns false, and empties the lane, if the chunk has no more.
    /// </summary>
    private bool LoadNextRun(LaneBatch lanes, int lane, Chunk chunk)
    {
        while (HasRunsLeft(chunk))
        {
            if (slots[lane].Start(chunk, nextRun++) && LoadOrFinish(lanes, lane))
                return true;
        }
        lanes.Clear(lane);
        return false;
    }

    /// <summary>
    /// Returns false for a run that has changed its stepper, as when it turns stiff, and so is finished alone.
    /// </summary>
    private bool LoadOrFinish(LaneBatch lanes, int lane)
    {
        if (lanes.Load(lane))
            return true;

        slots[lane].RunToEnd(progress: null);
        return false;
    }
}
