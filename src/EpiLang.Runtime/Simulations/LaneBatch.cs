using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Advances several runs in one vectorised kernel, a lane each. A lane computes exactly what its run would alone.
/// </summary>
/// <remarks>
/// Each run keeps its own <see cref="Simulation"/>. A step that only holds rows is recorded and committed in its lane.
/// Any other pending step is unloaded for the simulation to handle, and the run is then loaded again.
/// </remarks>
internal sealed class LaneBatch
{
    private readonly UnrolledKernel kernel;

    /// <summary>
    /// The same kernel, which also passes over steps without a peak. It is null unless peaks are wanted.
    /// </summary>
    private readonly UnrolledKernel? peakKernel;

    private readonly KernelBody body;
    private readonly StepData lanes;
    private readonly Simulation[] simulations;
    private readonly LaneStep[] steps;
    private readonly BoundRoutine[] peakConstants;
    private readonly bool isAdaptive;
    private readonly bool isJumpProcess;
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
        isJumpProcess = method.IsStochastic;
        peakKernel = run.Settings.Table == Table.Peaks ? columns.PeakKernel(method) : null;

        var inUse = peakKernel ?? kernel;
        body = inUse.ForLanes(shape);
        lanes = new StepData(run.Model.StateCount, shape.Count)
        {
            Constants = new double[inUse.Constants.Value.ResultSize * shape.Count],
            Carried = new double[kernel.CarriedCount * shape.Count],
            Peaks = new double[columns.Count * shape.Count],
        };

        steps = new LaneStep[shape.Count];
        peakConstants = new BoundRoutine[shape.Count];
        for (int lane = 0; lane < steps.Length; lane++)
        {
            steps[lane] = new LaneStep(lanes, lane, isJumpProcess);
            peakConstants[lane] = simulations[lane].State.Bind(inUse.Constants);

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
            double[] constants = peakKernel is null
                ? single.Constants
                : peakConstants[lane].Evaluate(single[StepSlot.Time], single.Y);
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

        if (peakKernel is not null)
            simulation.LeavePeaksTo(steps[lane]);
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

    /// <summary>Whether the lane has a pending step, or has stalled.</summary>
    public bool HasHalted(int lane) => steps[lane][StepSlot.Status] != (double)StepStatus.Running;

    /// <summary>Records and commits the lane's pending step, if it was handed back only for its rows.</summary>
    public bool TryPassStep(int lane)
    {
        haltedCount++;
        return simulations[lane].TryPassStep(steps[lane]);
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

        CopyFromLane(lanes.Y, single.Y, single.Size, lane);
        CopyFromLane(lanes.Carried, single.Carried, kernel.CarriedCount, lane);
        CopyFromLane(lanes.Next, single.Next, single.Size, lane);
        if (!isJumpProcess)
        {
            CopyFromLane(lanes.C2, single.C2, single.Size, lane);
            CopyFromLane(lanes.C3, single.C3, single.Size, lane);
        }
        if (isAdaptive)
        {
            CopyFromLane(lanes.C4, single.C4, single.Size, lane);
            CopyFromLane(lanes.Atol, single.Atol, single.Size, lane);
        }
    }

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
