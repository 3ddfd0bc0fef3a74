using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Advances several runs in one vectorised kernel, a lane each. A lane computes exactly what its run would alone.
/// Each run keeps its own <see cref="Simulation"/>: a pending step is unloaded for it to handle, and the run is then
/// loaded again. Only the vectors that the method uses are copied.
/// </summary>
internal sealed class LaneBatch
{
    private readonly UnrolledKernel kernel;
    private readonly KernelBody body;
    private readonly StepData lanes;
    private readonly bool isAdaptive;
    private readonly bool isJumpProcess;

    public LaneBatch(UnrolledKernel kernel, LaneShape shape, CompiledModel model, Method method)
    {
        this.kernel = kernel;
        body = kernel.ForLanes(shape);
        lanes = new StepData(model.StateCount, shape.Count)
        {
            Constants = new double[kernel.Constants.Value.ResultSize * shape.Count],
            Carried = new double[kernel.CarriedCount * shape.Count],
        };
        isAdaptive = method.IsAdaptive;
        isJumpProcess = method.IsStochastic;
    }

    /// <summary>Puts the run in the lane. Returns false if the run has changed to another stepper.</summary>
    public bool Load(int lane, Simulation simulation)
    {
        if (simulation.Stepper is not UnrolledStepper stepper || !ReferenceEquals(stepper.Kernel, kernel))
            return false;

        var single = simulation.State.Step;
        if (stepper.RefreshConstants())
            CopyToLane(single.Constants, lanes.Constants, single.Constants.Length, lane);
        CopyToLane(single.Control, lanes.Control, StepData.InputSlotCount, lane);
        CopyToLane(single.Y, lanes.Y, single.Size, lane);
        CopyToLane(single.Carried, lanes.Carried, kernel.CarriedCount, lane);
        if (isAdaptive)
        {
            CopyToLane(single.Atol, lanes.Atol, single.Size, lane);
            CopyToLane(single.RelativeThreshold, lanes.RelativeThreshold, single.Size, lane);
        }
        return true;
    }

    /// <summary>Marks the lane as empty.</summary>
    public void Clear(int lane) => lanes[StepSlot.IsActive, lane] = 0;

    /// <summary>Steps all the lanes, until at least one of them needs its driver.</summary>
    public void Advance() => body.CallAligned(lanes);

    /// <summary>Gives the lane's pending step, or its stall, to its run. Returns false if it has neither.</summary>
    public bool Unload(int lane, Simulation simulation)
    {
        if (lanes[StepSlot.Status, lane] == (double)StepStatus.Running)
            return false;

        var single = simulation.State.Step;
        CopyFromLane(lanes.Control, single.Control, single.Control.Length, lane);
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
        return true;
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
