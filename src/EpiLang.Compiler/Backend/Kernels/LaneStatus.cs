using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>The variables in which a kernel notes the lanes that need the driver, and its report of them.</summary>
internal sealed class LaneStatus(StateSpace space)
{
    /// <summary>The lanes whose latest step is left uncommitted, for the driver to examine.</summary>
    public LaneValue IsHalted { get; } = space.NewLaneVariable(False);

    /// <summary>The lanes in which no step could be taken.</summary>
    public LaneValue IsStalled { get; } = space.NewLaneVariable(False);

    /// <summary>
    /// Leaves the loop soon after a lane halts. That lane repeats its pending step while the others take a few more,
    /// since leaving costs more than a step does, and they may be about to halt too.
    /// </summary>
    /// <param name="loop">The loop to leave.</param>
    /// <param name="isActive">The lanes that hold a run.</param>
    /// <param name="extraStepsLeft">A scalar variable that counts down those few steps.</param>
    public void BreakSoonAfterHalt(LoopExit loop, LaneValue isActive, LaneValue extraStepsLeft)
    {
        space.Code.If(IsHalted.InAnyLane(), () =>
        {
            space.Code.Assign(extraStepsLeft, extraStepsLeft - 1);
            if (IsHalted.IsScalar)
            {
                loop.Break();
                return;
            }

            var isIdle = IsHalted | !isActive;
            loop.BreakIf(
                (extraStepsLeft < 0) | space.LoadProperty(nameof(StepData.ReturnsAtOnce)) | isIdle.InAllLanes()
            );
        });
    }

    /// <summary>Says in which lanes a switch may change in the last step. Only a batch of lanes asks.</summary>
    public void ReportSwitches(params SolutionPoint[] points)
    {
        if (space.Shape.Count > 1 && space.MayHaveSwitched(points) is { } mayHaveSwitched)
            space.SaveSlot(StepSlot.MayHaveSwitched, Select(mayHaveSwitched, 1, 0));
    }

    /// <summary>Saves each lane's status, the ends of its last step, and its steps, a pending one included.</summary>
    public void Report(LaneValue t, LaneValue end, LaneValue committedSteps)
    {
        var statusIfHalted = Select(IsStalled, (double)StepStatus.Stalled, (double)StepStatus.Pending);
        space.SaveSlot(StepSlot.Status, Select(IsHalted, statusIfHalted, (double)StepStatus.Running));
        space.SaveSlot(StepSlot.Time, t);
        space.SaveSlot(StepSlot.NextTime, end);

        var hasPendingStep = IsHalted & !IsStalled;
        space.SaveSlot(StepSlot.StepsTaken, Select(hasPendingStep, committedSteps + 1, committedSteps));
    }
}
