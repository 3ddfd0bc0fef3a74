using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>Advances one run until a step needs attention, under the contract of <see cref="StepData"/>.</summary>
internal interface IStepper
{
    void Advance();
}

/// <summary>Steps with a loop emitted around the model. Several such runs can share one loop, a lane each.</summary>
internal sealed class UnrolledStepper(RunState run, UnrolledKernel kernel) : IStepper
{
    private readonly BoundRoutine constants = run.Bind(kernel.Constants);
    private KernelBody? body;
    private long version = -1;

    public UnrolledKernel Kernel => kernel;

    /// <summary>Returns whether the constants had gone stale.</summary>
    public bool RefreshConstants()
    {
        if (version == run.Values.Version)
            return false;
        run.Step.Constants = constants.Evaluate(run.Time, run.Y);
        version = run.Values.Version;
        return true;
    }

    public void Advance()
    {
        RefreshConstants();
        (body ??= kernel.ForLanes(LaneShape.Scalar))(run.Step, null);
    }
}

/// <summary>Steps with a loop over arrays, for a model of any size.</summary>
internal sealed class ArrayStepper(RunState run, KernelBody body, IOdeSystem system) : IStepper
{
    public void Advance() => body(run.Step, system);
}
