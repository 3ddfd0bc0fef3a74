using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>Advances several runs in one vectorised loop, a lane each. A lane computes exactly what its run would alone.</summary>
internal sealed class LaneBatch
{
    private readonly UnrolledKernel kernel;
    private readonly KernelBody body;
    private readonly StepData lanes;
    private readonly bool adaptive,
        jumps;

    public LaneBatch(UnrolledKernel kernel, LaneShape shape, CompiledModel model, Method method)
    {
        (this.kernel, body) = (kernel, kernel.ForLanes(shape));
        lanes = new StepData(model.StateCount, shape.Count)
        {
            Constants = new double[kernel.Constants.Value.ResultSize * shape.Count],
        };
        (adaptive, jumps) = (method.IsAdaptive, method.IsStochastic);
    }

    /// <summary>Puts the run in the lane. Returns false if it needs another stepper by now.</summary>
    public bool Load(int lane, Simulation simulation)
    {
        if (simulation.Stepper is not UnrolledStepper stepper || !ReferenceEquals(stepper.Kernel, kernel))
            return false;
        var own = simulation.State.Step;
        if (stepper.RefreshConstants())
            Scatter(own.Constants, lanes.Constants, own.Constants.Length, lane);
        Scatter(own.Control, lanes.Control, (int)StepSlot.Status, lane);
        Scatter(own.Y, lanes.Y, own.Size, lane);
        if (!adaptive)
            return true;
        Scatter(own.Atol, lanes.Atol, own.Size, lane);
        Scatter(own.RelativeThreshold, lanes.RelativeThreshold, own.Size, lane);
        return true;
    }

    public void Clear(int lane) => lanes[StepSlot.IsActive, lane] = 0;

    public void Advance() => body.CallAligned(lanes);

    /// <summary>Gives the lane's pending step to its run. Returns false if it has none.</summary>
    public bool Unload(int lane, Simulation simulation)
    {
        if (lanes[StepSlot.Status, lane] == (double)StepStatus.Running)
            return false;
        var own = simulation.State.Step;
        Gather(lanes.Control, own.Control, own.Control.Length, lane);
        Gather(lanes.Y, own.Y, own.Size, lane);
        Gather(lanes.Next, own.Next, own.Size, lane);
        if (jumps)
            return true;
        Gather(lanes.C2, own.C2, own.Size, lane);
        Gather(lanes.C3, own.C3, own.Size, lane);
        if (!adaptive)
            return true;
        Gather(lanes.C4, own.C4, own.Size, lane);
        Gather(lanes.Atol, own.Atol, own.Size, lane);
        return true;
    }

    private void Scatter(double[] from, double[] to, int count, int lane)
    {
        for (int i = 0, width = lanes.Lanes; i < count; i++, lane += width)
            to[lane] = from[i];
    }

    private void Gather(double[] from, double[] to, int count, int lane)
    {
        for (int i = 0, width = lanes.Lanes; i < count; i++, lane += width)
            to[i] = from[lane];
    }
}
