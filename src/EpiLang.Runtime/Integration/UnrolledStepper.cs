using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>Steps with a kernel emitted around the model. Several such runs can share a kernel, a lane each.</summary>
internal sealed class UnrolledStepper(RunState run, UnrolledKernel kernel) : IStepper
{
    private readonly BoundRoutine constants = run.Bind(kernel.Constants);
    private long constantsVersion = RunValues.NoVersion;

    /// <summary>It is emitted on first use, since a run that stays on a lane never needs it.</summary>
    private KernelBody? scalarBody;

    public UnrolledKernel Kernel => kernel;

    public void Advance()
    {
        RefreshConstants();
        scalarBody ??= kernel.ForLanes(LaneShape.Scalar);
        scalarBody(run.Step, system: null);
    }

    /// <summary>Recomputes the kernel's constants if the run's values have changed. Returns whether it did.</summary>
    public bool RefreshConstants()
    {
        if (constantsVersion == run.Values.Version)
            return false;

        if (run.Step.Carried.Length != kernel.CarriedCount)
            run.Step.Carried = new double[kernel.CarriedCount];

        run.Step.Constants = constants.Evaluate(run.Time, run.Y);
        constantsVersion = run.Values.Version;
        return true;
    }
}
