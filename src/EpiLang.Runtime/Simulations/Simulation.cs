using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Sliding;
using EpiLang.Runtime.Stochastic;
using EpiLang.Runtime.Switching;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// The driver, which takes one run of any method from its start to its end. It can then start another.
/// </summary>
/// <remarks>
/// Time is cut into <see cref="Segments"/>, within which the rates are smooth. After <see cref="Start"/>, the
/// <see cref="Stepper"/> and <see cref="HandleStep"/> take turns. The stepper advances until a step holds a row, a
/// switch, an event or a fault, and hands that step back (see <see cref="StepData"/>). <see cref="Finish"/> is the
/// loop for a run on its own, while runs in a <see cref="LaneBatch"/> are advanced together.
/// </remarks>
internal sealed class Simulation
{
    /// <summary>An adaptive method first tries this part of the span. Its error control then takes over.</summary>
    private const double FirstStepsPerSpan = 1000;

    /// <summary>A step that overdraws a compartment is tried again at this part of its length.</summary>
    private const double RetryDivisor = 4;

    private readonly RunState run;
    private readonly Initialiser initialiser;
    private readonly SlidingMode equations;
    private readonly Switches switches;
    private readonly CrossingSearch crossings;
    private readonly Segments segments;
    private readonly StateGuard stateGuard;
    private readonly UnderflowGuard underflowGuard;
    private readonly StepperChoice steppers;
    private readonly RecorderSet recorders;

    /// <summary>The state at which the pending step is to end, which a crossing may bring forward.</summary>
    private readonly double[] endState;

    public Simulation(CompiledModel model, RunSettings settings, RowSchedule? schedule = null)
    {
        run = new RunState(model, settings);
        var system = new OdeSystem(run);
        initialiser = new Initialiser(run);
        equations = new SlidingMode(run, system);
        switches = new Switches(run, equations, new ReturnTest(run, system));
        crossings = new CrossingSearch(run, switches, equations);
        segments = new Segments(run, switches);
        stateGuard = new StateGuard(run, equations);
        underflowGuard = new UnderflowGuard(run, system);
        steppers = new StepperChoice(run, equations);
        recorders = new RecorderSet(run, equations, new Recording(settings) { Schedule = schedule });
        endState = run.Step.NewVector();
    }

    public RunState State => run;

    /// <summary>The stepper to call next. It may change with any step that is handled.</summary>
    public IStepper Stepper => steppers.Current;

    public RecorderSet Recorders => recorders;

    /// <summary>
    /// Whether a step needs checks that only <see cref="HandleStep"/> makes, even if it just holds a row.
    /// </summary>
    public bool ChecksEveryRow => stateGuard.EvaluatesFormulas;

    public bool HasSwitches => switches.Count > 0;

    public bool IsFinished { get; private set; }

    /// <summary>Is told each time at which a breakpoint is passed or events fire.</summary>
    public Action<double>? OnIntervention
    {
        get => segments.OnIntervention;
        init => segments.OnIntervention = value;
    }

    private RunSettings Settings => run.Settings;

    /// <summary>Records a further table of every later run.</summary>
    public Observer AddObserver(Recording recording) => recorders.AddObserver(recording);

    /// <summary>Computes and checks the parameters and the starting state, without starting a run.</summary>
    public void Initialise(RunSetup setup)
    {
        run.Warnings.Clear();
        initialiser.Apply(setup);
        AssignmentCheck.CheckStart(run);
    }

    /// <summary>Starts a run whose rows go to the target, and fires the events that are due at its start.</summary>
    public void Start(RunSetup setup, IRowTarget target)
    {
        IsFinished = false;
        Initialise(setup);
        ResetStepControl(setup.RunNumber);

        equations.Start();
        stateGuard.Start();
        underflowGuard.Start();
        recorders.Start(target);
        steppers.Start();
        segments.Start();

        RecordStateAndPlanSteps(hasLanded: true);
    }

    /// <summary>Takes a started run to its end. The progress is told the fraction of the span that is done.</summary>
    public void Finish(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        while (!IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            Stepper.Advance();
            HandleStep();
            progress?.Invoke((run.Time - Settings.From) / Settings.Span);
        }
    }

    /// <summary>Deals with the step that the stepper has handed back, and prepares for its next call.</summary>
    public void HandleStep()
    {
        var step = run.Step;
        if (step.Status == StepStatus.Stalled)
        {
            if (steppers.TryRecoverFromStall() || TryTighterBounds())
                return;
            if (!EulerNudge.TryStep(run, equations, crossings))
                throw StallDiagnosis.Explain(run, equations);
        }

        // The step is valid only up to the first crossing, since it was taken under the old modes.
        double? crossing = crossings.FindFirst();
        double end = crossing ?? step[StepSlot.NextTime];
        if (!TryCommitUpTo(end))
        {
            step[StepSlot.StepSize] = (end - run.Time) / RetryDivisor;
            return;
        }

        if (end >= segments.End)
            segments.BeginAtPlannedEnd();
        else if (crossing is not null)
            segments.BeginAtCrossing();

        steppers.ReviewIfDue();
        RecordStateAndPlanSteps(hasLanded: crossing is not null || end >= step[StepSlot.StopTime]);
    }

    /// <summary>
    /// Records and commits a step in its lane, if it was handed back only for its rows. That gives what
    /// <see cref="HandleStep"/> would, without moving the run to this driver's memory and back.
    /// </summary>
    public bool TryPassStep(LaneStep step)
    {
        if (!IsOrdinary(step) || !recorders.TryRecordOnLane(step))
            return false;

        var own = run.Step;
        double end = step.End;
        step.Commit();
        own[StepSlot.Time] = end;
        if (end >= own[StepSlot.StopTime])
        {
            own[StepSlot.StepsTaken] = step[StepSlot.StepsTaken];
            RestartGrid();
            step[StepSlot.GridStart] = own[StepSlot.GridStart];
            step[StepSlot.StepsAtGridStart] = own[StepSlot.StepsAtGridStart];
        }

        PlanSteps();
        step[StepSlot.StopTime] = own[StepSlot.StopTime];
        step[StepSlot.ReturnTime] = own[StepSlot.ReturnTime];
        return true;
    }

    /// <summary>
    /// When a kernel must return if it looks after the run's own table, by a log or by watching peaks.
    /// </summary>
    public double ReturnTimeBesidesOwnTable()
    {
        if (switches.Count > 0 && !CanStepperWatchSwitches())
            return run.Time;

        double nextWanted = double.MinNative(recorders.ObserversReturnTime(), underflowGuard.NextProbeTime);
        return double.MinNative(run.Step[StepSlot.StopTime], nextWanted);
    }

    /// <summary>Whether nothing happens in a step or at its end that a guard, a switch or an event must see.</summary>
    private bool IsOrdinary(LaneStep step) =>
        step[StepSlot.Status] == (double)StepStatus.Pending
        && step.End < segments.End
        && step.End < underflowGuard.NextProbeTime
        && step[StepSlot.StepsTaken] < step[StepSlot.StepLimit]
        && step[StepSlot.MayHaveSwitched] == 0
        && stateGuard.IsSurelyAccepted(step);

    /// <summary>A jump process may stall because the state has made the bounds of its segment infinite.</summary>
    private bool TryTighterBounds()
    {
        if (!segments.TryShortenForThinning())
            return false;

        PlanSteps();
        return true;
    }

    private void ResetStepControl(long runNumber)
    {
        var step = run.Step;
        double maxStep = run.Model.MayHavePulses ? Settings.MaxStepNearPulses : Settings.Span;
        double firstAdaptiveStep = Math.Min(Settings.Span / FirstStepsPerSpan, maxStep);
        step[StepSlot.MaxStep] = maxStep;
        step[StepSlot.StepSize] = Settings.Method.HasFixedStep ? Settings.Dt : firstAdaptiveStep;
        step[StepSlot.StepsTaken] = 0;
        step[StepSlot.Work] = 0;
        step[StepSlot.IsActive] = 1;
        step[StepSlot.Rtol] = Settings.Rtol;
        step[StepSlot.NewtonTol] = Settings.NewtonTol;
        step[StepSlot.NewtonMax] = Settings.NewtonMax;

        if (Settings.Method.IsAdaptive)
            AbsoluteTolerances.Set(run);
        if (run.IsJumpProcess)
            Xoshiro.ForRun(step).Seed(Settings.Seed, runNumber);
    }

    /// <summary>
    /// Checks and records the pending step up to this time, and moves the run there. Returns false, with the run where
    /// it was, if a shorter step is needed.
    /// </summary>
    private bool TryCommitUpTo(double end)
    {
        run.Interpolate(end, endState);
        if (!stateGuard.TryAccept(end, endState))
            return false;
        if (!run.IsJumpProcess)
            underflowGuard.CheckStep(end, endState);

        recorders.RecordStep(end);

        run.Step[StepSlot.Time] = end;
        endState.CopyTo(run.Y, 0);
        equations.Current?.Commit();
        return true;
    }

    /// <summary>Records the present state, after any events, and tells the stepper how far it may go.</summary>
    /// <param name="hasLanded">Whether this is the start, a stop or a crossing, where fixed steps restart.</param>
    private void RecordStateAndPlanSteps(bool hasLanded)
    {
        IsFinished = run.Time >= Settings.To;
        recorders.RecordState(IsFinished);
        if (IsFinished)
            return;

        if (hasLanded)
            RestartGrid();
        PlanSteps();
    }

    private void RestartGrid()
    {
        run.Step[StepSlot.GridStart] = run.Time;
        run.Step[StepSlot.StepsAtGridStart] = run.Step[StepSlot.StepsTaken];
    }

    private void PlanSteps()
    {
        run.Step[StepSlot.StopTime] = NextStopTime();
        run.Step[StepSlot.ReturnTime] = double.MinNative(ReturnTimeBesidesOwnTable(), recorders.OwnReturnTime());
    }

    /// <summary>Every method stops at the end of the segment. Fixed steps also land on each row.</summary>
    private double NextStopTime()
    {
        if (!Settings.Method.HasFixedStep)
            return segments.End;

        double rowTime = recorders.NextStopTime;
        bool isRowInsideSegment = rowTime < segments.End - Settings.TimeResolution(segments.End);
        return isRowInsideSegment ? rowTime : segments.End;
    }

    /// <summary>
    /// Only an unrolled kernel tests the switches itself. That of gillespie tests them only at jumps, which is not
    /// enough if they vary with time. Any other stepper must hand back every step.
    /// </summary>
    private bool CanStepperWatchSwitches() =>
        Stepper is UnrolledStepper && !(Settings.Method == Method.Gillespie && run.Model.UsesTime);
}
