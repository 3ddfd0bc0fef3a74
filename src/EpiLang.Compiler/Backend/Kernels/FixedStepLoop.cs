using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes the kernel of a fixed-step method, under the contract of <see cref="StepData"/>. The outer loop counts a
/// batch of steps in which no lane must stop or return, and the inner loop takes them without looking at the time.
/// All lanes leave as soon as one halts, so committing a step needs no mask.
/// </summary>
internal sealed class FixedStepLoop(StateSpace space, FixedStepFormula formula)
{
    /// <summary>A step that misses the stop by less than this fraction of dt misses it only by rounding.</summary>
    private const double RoundingFraction = 1e-9;

    /// <summary>A batch ends about this many steps early, so that rounding cannot carry it to the return.</summary>
    private const double BatchMargin = 2.5;

    private readonly LaneValue stepsBeforeBatch = space.LoadSlot(StepSlot.StepsTaken);
    private readonly LaneValue dt = space.LoadSlot(StepSlot.StepSize);
    private readonly LaneValue stopTime = space.LoadSlot(StepSlot.StopTime);
    private readonly LaneValue returnTime = space.LoadSlot(StepSlot.ReturnTime);
    private readonly LaneValue stepLimit = space.LoadSlot(StepSlot.StepLimit);
    private readonly LaneValue gridStart = space.LoadSlot(StepSlot.GridStart);
    private readonly LaneValue stepsAtGridStart = space.LoadSlot(StepSlot.StepsAtGridStart);
    private readonly LaneValue isActive = space.Code.NewVariable(space.LoadSlot(StepSlot.IsActive) > 0);
    private readonly LaneValue h = space.NewLaneVariable(0);
    private readonly LaneStatus status = new(space);
    private readonly LaneValue stepsInBatch = space.Code.NewVariable(0);

    private CodeBuilder Code => space.Code;

    // The times are expressions and not variables, so the kernel computes them only where they are read.
    private LaneValue Time => GridTime(stepsInBatch);

    private LaneValue NextGridTime => GridTime(stepsInBatch + 1);

    private LaneValue End => Select(NextGridTime > stopTime - RoundingFraction * dt, stopTime, NextGridTime);

    public static void Write(FixedStepFormula formula) => new FixedStepLoop(formula.Space, formula).WriteKernel();

    private void WriteKernel()
    {
        var step = new Step(Time, h, End);
        Code.Loop(outerLoop =>
        {
            StartBatch();
            var mustReturn = Code.NewVariable((End >= returnTime) | (stepsBeforeBatch + 1 >= stepLimit));
            var batchLength = CountStepsBeforeAnyReturn();
            formula.PrepareStepSize(h);

            Code.Loop(batchLoop =>
            {
                var needsDriver = TakeStep(step, mustReturn);
                HaltIf(needsDriver, outerLoop);
                Commit();
                batchLoop.BreakIf(stepsInBatch > batchLength);
            });
        });

        status.ReportSwitches(EndsOf(step));
        formula.Save(step);
        status.Report(step.T, step.End, stepsBeforeBatch + stepsInBatch);
    }

    /// <summary>Times are counted from the start of the grid and not added up, so rounding does not build up.</summary>
    private LaneValue GridTime(LaneValue stepsIntoBatch) =>
        FusedMultiplyAdd(stepsBeforeBatch - stepsAtGridStart + stepsIntoBatch, dt, gridStart);

    private void StartBatch()
    {
        Code.Assign(stepsBeforeBatch, stepsBeforeBatch + stepsInBatch);
        Code.Assign(stepsInBatch, 0);

        var wouldPassStop = NextGridTime > stopTime + RoundingFraction * dt;
        Code.Assign(h, Select(wouldPassStop, stopTime - Time, dt));
    }

    /// <summary>Returns a scalar: the least count of any active lane.</summary>
    private LaneValue CountStepsBeforeAnyReturn()
    {
        var stepsToReturnTime = (returnTime - Time) / dt;
        var stepsToLimit = stepLimit - stepsBeforeBatch;
        var safeSteps = FastMath.Min(Code, stepsToReturnTime, stepsToLimit) - BatchMargin;

        var safeStepsByLane = Code.NewVariable(Select(isActive, safeSteps, double.MaxValue));
        var fewestSteps = safeStepsByLane.SplitLanes().Aggregate((a, b) => FastMath.Min(Code, a, b));
        return Code.NewVariable(fewestSteps);
    }

    private SolutionPoint[] EndsOf(Step step) => [new(step.T, formula.Y), new(step.End, formula.Next)];

    /// <summary>Returns the lanes in which the driver must examine the step, whatever state it ends in.</summary>
    private LaneValue TakeStep(Step step, LaneValue mustReturn)
    {
        var hasFailed = formula.TakeStep(step, isActive);
        var needsDriver = mustReturn;
        if (hasFailed is not null)
        {
            Code.Assign(status.IsStalled, hasFailed);
            needsDriver |= status.IsStalled;
        }

        if (space.MayHaveSwitched(EndsOf(step)) is { } mayHaveSwitched)
            needsDriver |= mayHaveSwitched;
        if (PeakWatch.MayHoldPeak(formula, step) is { } mayHoldPeak)
            needsDriver |= mayHoldPeak;
        return needsDriver;
    }

    private void HaltIf(LaneValue needsDriver, LoopExit outerLoop)
    {
        // The conditions are not put in variables first, so that a scalar loop branches straight on the comparisons.
        void HaltWhereInvalid()
        {
            var halts = isActive & (needsDriver | !space.IsValidState(formula.Next));
            Code.If(halts.InAnyLane(), () =>
            {
                Code.Assign(status.IsHalted, halts);
                outerLoop.Break();
            });
        }

        // Vectors cannot cut a test short, so they make the quick one first.
        if (space.Shape.Count == 1)
            HaltWhereInvalid();
        else
            Code.If((isActive & (needsDriver | !space.IsClearOfZero(formula.Next))).InAnyLane(), HaltWhereInvalid);
    }

    private void Commit()
    {
        space.ForEachState(i => formula.Y[i] = formula.Next[i]);
        Code.Assign(stepsInBatch, stepsInBatch + 1);
    }
}
