using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Advances several runs in one vectorised kernel, a lane each. A lane computes exactly what its run would alone.
/// </summary>
/// <remarks>
/// Each run keeps its own <see cref="Simulation"/>. A step that only holds rows is recorded from the kernel's log, or
/// else in its lane. Any other pending step is unloaded for the simulation to handle, and the run is then loaded again.
/// </remarks>
internal sealed class LaneBatch
{
    private readonly UnrolledKernel kernel;

    /// <summary>The same kernel, extended to look after the runs' own table. It is null if there is none.</summary>
    private readonly UnrolledKernel? recordingKernel;

    private readonly bool watchesPeaks;
    private readonly LaneStep? loggedStep;

    private readonly KernelBody body;
    private readonly StepData lanes;
    private readonly Simulation[] simulations;
    private readonly LaneStep[] steps;
    private readonly BoundRoutine[] recordingConstants;
    private readonly bool isAdaptive;
    private int haltedCount;

    /// <param name="kernel">The kernel with which the runs start.</param>
    /// <param name="shape">The lanes.</param>
    /// <param name="simulations">The simulation of each lane's runs.</param>
    public LaneBatch(UnrolledKernel kernel, LaneShape shape, Simulation[] simulations)
    {
        var run = simulations[0].State;
        var method = run.Settings.Method.Initial;
        var columns = run.Model.ColumnSets[0];
        this.kernel = kernel;
        this.simulations = simulations;
        isAdaptive = method.IsAdaptive;
        recordingKernel = ChooseRecordingKernel(simulations[0], method);
        watchesPeaks = recordingKernel is not null && run.Settings.Table == Table.Peaks;
        var log = recordingKernel is null || watchesPeaks ? null : new StepLog(run.Model.StateCount, shape.Count);
        loggedStep = log is null ? null : new LaneStep(log.Steps, firstPlace: 0, method.IsStochastic);

        var inUse = recordingKernel ?? kernel;
        body = inUse.ForLanes(shape);
        lanes = new StepData(run.Model.StateCount, shape.Count)
        {
            Constants = new double[inUse.Constants.Value.ResultSize * shape.Count],
            Carried = new double[kernel.CarriedCount * shape.Count],
            Log = log,
            Peaks = new double[columns.Count * shape.Count],
            PeakTimes = new double[columns.Count * shape.Count],
        };

        steps = new LaneStep[shape.Count];
        recordingConstants = new BoundRoutine[shape.Count];
        for (int lane = 0; lane < steps.Length; lane++)
        {
            steps[lane] = new LaneStep(lanes, lane, method.IsStochastic);
            recordingConstants[lane] = simulations[lane].State.Bind(inUse.Constants);

            // A kernel that tests its switches says so each time. Of any other, the driver must test each step.
            steps[lane][StepSlot.MayHaveSwitched] = simulations[lane].HasSwitches ? 1 : 0;
        }
    }

    /// <summary>Puts the lane's run in it. Returns false if the run has changed to another stepper.</summary>
    public bool Load(int lane)
    {
        var simulation = simulations[lane];
        if (simulation.Stepper is not UnrolledStepper stepper || !ReferenceEquals(stepper.Kernel, kernel))
            return false;

        var single = simulation.State.Step;
        if (stepper.RefreshConstants())
        {
            double[] constants = recordingKernel is null
                ? single.Constants
                : recordingConstants[lane].Evaluate(single[StepSlot.Time], single.Y);
            CopyToLane(constants, lanes.Constants, constants.Length, lane);
        }

        CopyToLane(single.Control, lanes.Control, StepData.InputSlotCount, lane);
        CopyToLane(single.Y, lanes.Y, single.Size, lane);
        CopyToLane(single.Carried, lanes.Carried, kernel.CarriedCount, lane);
        if (isAdaptive)
        {
            CopyToLane(single.Atol, lanes.Atol, single.Size, lane);
            CopyToLane(single.RelativeThreshold, lanes.RelativeThreshold, single.Size, lane);
        }

        if (recordingKernel is not null)
            steps[lane][StepSlot.ReturnTime] = simulation.ReturnTimeBesidesOwnTable();
        if (watchesPeaks)
            simulation.Recorders.Peaks?.CopyPeaksTo(steps[lane]);
        return true;
    }

    /// <summary>Marks the lane as empty.</summary>
    public void Clear(int lane) => lanes[StepSlot.IsActive, lane] = 0;

    /// <summary>Steps all the lanes, until at least one of them has a pending step or has stalled.</summary>
    public void Advance()
    {
        // Where most lanes halt at most steps, as for daily rows, waiting for the others would only idle them.
        lanes.ReturnsAtOnce = 2 * haltedCount > steps.Length;
        haltedCount = 0;
        body.CallAligned(lanes);
    }

    /// <summary>
    /// Whether the kernel has left something of the lane to deal with: logged steps, a pending one or a stall.
    /// </summary>
    public bool HasNews(int lane) => HasHalted(lane) || (loggedStep is not null && steps[lane][StepSlot.IsActive] > 0);

    /// <summary>
    /// Records the lane's steps, as far as they need no driver. Returns whether that leaves none pending.
    /// </summary>
    public bool TryPassSteps(int lane)
    {
        if (loggedStep is not null && lanes.Log is { } log)
        {
            loggedStep.Place = lane;
            simulations[lane].Recorders.RecordLog(loggedStep, log);
        }
        if (!HasHalted(lane))
            return true;

        haltedCount++;
        return recordingKernel is null && simulations[lane].TryPassStep(steps[lane]);
    }

    /// <summary>
    /// Gives the lane's pending step, or its stall, to its simulation. Only what a kernel writes is copied.
    /// </summary>
    public void Unload(int lane)
    {
        var single = simulations[lane].State.Step;
        CopyFromLane(lanes.Control, single.Control, StepData.CarriedSlotCount, lane);
        for (int slot = StepData.InputSlotCount; slot < single.Control.Length; slot++)
            single.Control[slot] = lanes[(StepSlot)slot, lane];

        if (watchesPeaks)
            simulations[lane].Recorders.Peaks?.TakePeaksFrom(steps[lane]);

        steps[lane].CopyTo(single);
        CopyFromLane(lanes.Carried, single.Carried, kernel.CarriedCount, lane);
        if (isAdaptive)
            CopyFromLane(lanes.Atol, single.Atol, single.Size, lane);
    }

    private static UnrolledKernel? ChooseRecordingKernel(Simulation simulation, Method method)
    {
        var run = simulation.State;
        var columns = run.Model.ColumnSets[0];
        if (simulation.ChecksEveryRow)
            return null;

        return run.Settings.Table switch
        {
            Table.Peaks => columns.PeakKernel(method),
            Table.Series or Table.Stats => columns.LoggingKernel(method),
            _ => null,
        };
    }

    private bool HasHalted(int lane) => steps[lane][StepSlot.Status] != (double)StepStatus.Running;

    private void CopyToLane(double[] source, double[] interleaved, int count, int lane)
    {
        int stride = lanes.Lanes;
        int position = lane;
        for (int i = 0; i < count; i++, position += stride)
            interleaved[position] = source[i];
    }

    private void CopyFromLane(double[] interleaved, double[] target, int count, int lane)
    {
        int stride = lanes.Lanes;
        int position = lane;
        for (int i = 0; i < count; i++, position += stride)
            target[i] = interleaved[position];
    }
}
