using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// The equations of a run that may be trapped on thresholds, because the rates on both sides of each push towards it.
/// The solution then slides along them, driven by a <see cref="SlidingField"/>. At other times these are the model's
/// own equations.
/// </summary>
internal sealed class SlidingMode(RunState run, OdeSystem system) : IOdeSystem
{
    // Most runs never slide, so these are made on first use.
    private SlidePlanner? planner;
    private DifferenceJacobian? jacobian;

    /// <summary>The slide that is under way, if any.</summary>
    public Slide? Current { get; private set; }

    public bool IsActive => Current is not null;

    private DifferenceJacobian Jacobian => jacobian ??= new DifferenceJacobian(run, this);

    public bool IsSlidingOn(int switchIndex) => Current is not null && Current.Holds(switchIndex);

    /// <summary>Whether the switch was part of the slide at its start, even if it has been released since.</summary>
    public bool WasSlidingOn(int switchIndex) => Current is not null && Current.Includes(switchIndex);

    public void Start()
    {
        Current = null;
        jacobian = null;
    }

    /// <summary>Lets go of the switches whose thresholds have moved away. Returns whether there were any.</summary>
    public bool ReleaseMoved()
    {
        if (Current is null)
            return false;

        planner?.LoadModes();
        return Current.ReleaseMoved();
    }

    /// <summary>Begins, changes or ends the slide, as <see cref="SlidePlanner.Plan"/> decides.</summary>
    public void Review(int[] crossed, bool isTentative)
    {
        planner ??= new SlidePlanner(run, system, run.Model.Switches.Blend.Value);
        Current = planner.Plan(Current, crossed, isTentative && !IsActive);
    }

    public void Derivatives(double t, double[] y, double[] result)
    {
        if (Current is null)
            system.Derivatives(t, y, result);
        else
            Current.Field.TryEvaluate(t, y, result);
    }

    public void TimeDerivatives(double t, double[] y, double[] result)
    {
        if (IsActive)
            Jacobian.TimeDerivatives(t, y, result);
        else
            system.TimeDerivatives(t, y, result);
    }

    public void Linearise(double t, double[] y, double scale)
    {
        if (IsActive)
            Jacobian.Linearise(t, y, scale);
        else
            system.Linearise(t, y, scale);
    }

    public void Solve(double[] vector)
    {
        if (IsActive)
            Jacobian.Solve(vector);
        else
            system.Solve(vector);
    }
}
