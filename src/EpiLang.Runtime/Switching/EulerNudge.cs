using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Switching;

/// <summary>
/// The last resort of an adaptive method that has stalled. A rate may have no value past some point, as sqrt(x) has
/// none once x runs out, so that every step with a stage beyond it fails. A tiny Euler step has no such stage.
/// </summary>
internal static class EulerNudge
{
    /// <summary>
    /// Makes a tiny Euler step the pending one. Returns whether that gets past the stall, by emptying a compartment
    /// or by crossing a switch.
    /// </summary>
    public static bool TryStep(RunState run, IOdeSystem system, CrossingSearch crossings)
    {
        if (!run.Settings.Method.IsAdaptive)
            return false;

        double h = Math.Min(run.TinyStep, run.Step[StepSlot.StopTime] - run.Time);
        ProposeEulerStep(run, system, h);
        return EmptiesCompartment(run.Step) || crossings.FindFirst() is not null;
    }

    private static void ProposeEulerStep(RunState run, IOdeSystem system, double h)
    {
        var step = run.Step;
        double[] derivatives = step.Next;
        system.Derivatives(run.Time, run.Y, derivatives);
        for (int i = 0; i < step.Size; i++)
            step.Next[i] = run.Y[i] + h * derivatives[i];
        step[StepSlot.NextTime] = run.Time + h;

        // The interpolant of an Euler step is a straight line.
        Array.Clear(step.C2, 0, step.Size);
        Array.Clear(step.C3, 0, step.Size);
        Array.Clear(step.C4, 0, step.Size);
    }

    private static bool EmptiesCompartment(StepData step)
    {
        for (int i = 0; i < step.Size; i++)
        {
            bool isNearlyEmpty = step.Y[i] > 0 && step.Y[i] < step[StepSlot.Atol];
            if (isNearlyEmpty && step.Next[i] < step.LowerBound[i])
                return true;
        }
        return false;
    }
}
