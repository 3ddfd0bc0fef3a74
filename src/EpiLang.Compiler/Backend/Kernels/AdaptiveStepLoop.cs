using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes the kernel of an adaptive method, under the contract of <see cref="StepData"/>. Each lane has its own time
/// and step size, and accepts or rejects its own steps.
/// </summary>
internal sealed class AdaptiveStepLoop(StateSpace space, AdaptiveStepFormula formula)
{
    /// <summary>A step grows by up to this factor to reach the stop, rather than leave a tiny last step.</summary>
    private const double MaxLengthening = 1.01;

    /// <summary>Trades the steps that halted lanes waste against the cost of leaving the loop more often.</summary>
    private const int ExtraStepsAfterHalt = 2;

    private readonly LaneValue t = space.LoadSlot(StepSlot.Time);
    private readonly LaneValue stepsTaken = space.LoadSlot(StepSlot.StepsTaken);
    private readonly LaneValue plannedSize = space.LoadSlot(StepSlot.StepSize);
    private readonly LaneValue stopTime = space.LoadSlot(StepSlot.StopTime);
    private readonly LaneValue returnTime = space.LoadSlot(StepSlot.ReturnTime);
    private readonly LaneValue maxSize = space.LoadSlot(StepSlot.MaxStep);
    private readonly LaneValue rtol = space.LoadSlot(StepSlot.Rtol);
    private readonly LaneValue ordinaryAtol = space.LoadSlot(StepSlot.Atol);
    private readonly LaneValue lastAllowedStep = space.Code.NewVariable(space.LoadSlot(StepSlot.StepLimit) - 1);
    private readonly LaneValue isActive = space.Code.NewVariable(space.LoadSlot(StepSlot.IsActive) > 0);
    private readonly LaneValue extraStepsLeft = space.Code.NewVariable(ExtraStepsAfterHalt);
    private readonly LaneValue end = space.NewLaneVariable(0);
    private readonly LaneValue h = space.NewLaneVariable(0);
    private readonly LaneValue nextSize = space.NewLaneVariable(0);
    private readonly LaneStatus status = new(space);
    private readonly StepLogger? logger = StepLogger.For(space);
    private readonly StateVector atol = space.LoadVector(nameof(StepData.Atol));
    private readonly StateVector relativeThreshold = space.LoadVector(nameof(StepData.RelativeThreshold));

    private CodeBuilder Code => space.Code;

    private StateVector Y => formula.Y;

    private StateVector Next => formula.Next;

    public static void Write(AdaptiveStepFormula formula) => new AdaptiveStepLoop(formula.Space, formula).WriteKernel();

    private void WriteKernel()
    {
        var step = new Step(t, h, end);
        SolutionPoint[] points = [];
        formula.PrepareFirstStep(t);
        Code.Loop(loop =>
        {
            space.ForEachState(UpdateAbsoluteTolerance);
            var reachesStop = ChooseEndOfStep();
            var innerStage = formula.TryStep(step);
            points = [new(t, Y), innerStage, new(end, Next)];

            var error = space.MaxOverStates(i => ErrorPerTolerance(step, i));
            var isAccepted = Code.NewVariable(error <= 1);
            ChooseNextSize(error, hasLandedOnStop: isAccepted & reachesStop);

            HaltWhereDriverIsNeeded(step, isAccepted, points);
            Commit(step, isAccepted);
            status.BreakSoonAfterHalt(loop, isActive, extraStepsLeft);
            if (logger is not null)
                loop.BreakIf(logger.IsFull);
        });

        logger?.SaveLength();
        status.ReportSwitches(points);
        formula.Save(step);
        space.SaveVector(atol, nameof(StepData.Atol));
        space.SaveSlot(StepSlot.StepSize, Select(status.IsHalted, nextSize, plannedSize));
        status.Report(t, end, stepsTaken);
    }

    /// <summary>
    /// A variable that has passed its threshold keeps relative accuracy for as long as it stays positive, because the
    /// time at which an epidemic returns depends on the depth of its trough.
    /// </summary>
    private void UpdateAbsoluteTolerance(IStateIndex i)
    {
        // A tolerance above the ordinary one stays: a fit gives one to the sensitivities that it leaves unchecked.
        var belowThreshold = Select(Y[i] > 0, atol[i], FastMath.Max(Code, atol[i], ordinaryAtol));
        atol[i] = Select(Y[i] > relativeThreshold[i], StepData.RelativeOnlyAtol, belowThreshold);
    }

    /// <summary>Sets the end and h. Returns the lanes whose step ends at the stop.</summary>
    private LaneValue ChooseEndOfStep()
    {
        var reachesStop = Code.NewVariable(FusedMultiplyAdd(MaxLengthening, plannedSize, t) >= stopTime);
        Code.Assign(end, Select(reachesStop, stopTime, t + plannedSize));
        Code.Assign(h, end - t);
        return reachesStop;
    }

    private LaneValue ErrorPerTolerance(Step step, IStateIndex i)
    {
        var error = Abs(formula.EstimateError(step, i));
        var magnitude = FastMath.Max(Code, Abs(Y[i]), Abs(Next[i]));
        var tolerance = FusedMultiplyAdd(rtol, magnitude, atol[i]);
        return error / tolerance;
    }

    private void ChooseNextSize(LaneValue error, LaneValue hasLandedOnStop)
    {
        Code.Assign(nextSize, h * StepSizeController.Factor(Code, error, formula.ErrorOrder));

        // A step that was cut short to land on the stop is no evidence against the size that was planned.
        var atLeastPlanned = FastMath.Max(Code, nextSize, plannedSize);
        var wantedSize = Select(hasLandedOnStop, atLeastPlanned, nextSize);
        Code.Assign(nextSize, FastMath.Min(Code, wantedSize, maxSize));
    }

    private void HaltWhereDriverIsNeeded(Step step, LaneValue isAccepted, SolutionPoint[] points)
    {
        Code.Assign(status.IsStalled, StepSizeController.IsTooSmall(nextSize, t));

        var mustReturn = (end >= returnTime) | (stepsTaken >= lastAllowedStep);
        var needsDriver = mustReturn | !space.IsValidState(Next);
        if (space.MayHaveSwitched(points) is { } mayHaveSwitched)
            needsDriver |= mayHaveSwitched;
        if (PeakWatch.MayHoldPeak(formula, step) is { } mayHoldPeak)
            needsDriver |= mayHoldPeak;

        Code.Assign(status.IsHalted, isActive & (status.IsStalled | (isAccepted & needsDriver)));
    }

    /// <summary>A lane whose step was rejected changes only its step size, and a halted lane changes nothing.</summary>
    private void Commit(Step step, LaneValue isAccepted)
    {
        var isRunning = Code.NewVariable(isActive & !status.IsHalted);
        var advances = Code.NewVariable(isRunning & isAccepted);
        logger?.Add(formula, step, advances);
        space.ForEachState(i => formula.Commit(i, advances));
        Code.Assign(t, Select(advances, end, t));
        Code.Assign(stepsTaken, Select(advances, stepsTaken + 1, stepsTaken));
        Code.Assign(plannedSize, Select(isRunning, nextSize, plannedSize));
    }
}
