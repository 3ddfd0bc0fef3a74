using System.Diagnostics.CodeAnalysis;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Drives one run of any method. Time is cut into stretches, within which the rates are smooth; a stepper crosses them,
/// and hands back each step that needs attention: a row, a switch, an event or a fault.
/// </summary>
internal sealed class Simulation
{
    private const int MostEventsAtOnce = 10_000,
        StretchesBetweenChecks = 1000,
        MostStretches = 2_000_000;

    private readonly RunState run;
    private readonly Initialiser initialiser;
    private readonly Breakpoints breakpoints;
    private readonly Switches switches;
    private readonly EventQueue events;
    private readonly StateGuard guard;
    private readonly TroughGuard troughs;
    private readonly StepperChoice steppers;
    private readonly Recorder recorder;
    private readonly double[] endState;
    private Observer[] observers = [];
    private IRowTarget? rows;
    private double stretchEnd,
        lastBreakpoint,
        timeAtCheck;
    private int stretches,
        quickRepeats;

    public Simulation(CompiledModel model, RunSettings settings)
    {
        run = new RunState(model, settings);
        var system = new OdeSystem(run);
        (initialiser, breakpoints, switches, events) = (new(run), new(run), new(run, system), new(run));
        (guard, troughs) = (new(run, switches.Slide), new(run, system));
        steppers = new StepperChoice(run, system, switches.Slide, troughs);
        recorder = Recorder.Create(run, new Recording(settings));
        endState = run.Step.NewVector();
    }

    public RunState State => run;

    public IStepper Stepper => steppers.Current;

    public bool IsFinished { get; private set; }

    /// <summary>Is told each time at which a breakpoint is passed or events fire.</summary>
    public Action<double>? OnIntervention { get; init; }

    private RunSettings Settings => run.Settings;

    /// <summary>Records a further table of every later run.</summary>
    public Observer AddObserver(Recording recording)
    {
        var observer = new Observer(Recorder.Create(run, recording));
        observers = [.. observers, observer];
        return observer;
    }

    /// <summary>Computes the parameters and the starting state, and nothing more.</summary>
    public void Initialise(RunSetup setup)
    {
        run.Warnings.Clear();
        initialiser.Apply(setup);
        guard.CheckAssigned(null);
    }

    [MemberNotNull(nameof(rows))]
    public void Start(RunSetup setup, IRowTarget target)
    {
        var step = run.Step;
        (rows, stretches, quickRepeats, timeAtCheck, lastBreakpoint, IsFinished) = (
            target,
            0,
            0,
            Settings.From,
            double.PositiveInfinity,
            false
        );
        Initialise(setup);
        step[StepSlot.MaxStep] = run.Model.MayHavePulses ? Settings.MaxStepNearPulses : Settings.Span;
        step[StepSlot.StepSize] = Settings.Method.HasFixedStep
            ? Settings.Dt
            : Math.Min(Settings.Span / 1000, step[StepSlot.MaxStep]);
        (step[StepSlot.StepsTaken], step[StepSlot.Work], step[StepSlot.IsActive]) = (0, 0, 1);
        (step[StepSlot.Rtol], step[StepSlot.NewtonTol], step[StepSlot.NewtonMax]) = (
            Settings.Rtol,
            Settings.NewtonTol,
            Settings.NewtonMax
        );
        if (run.IsJumpProcess)
            Xoshiro.Of(step).Seed(Settings.Seed, setup.RunNumber);
        guard.Start();
        troughs.Start();
        recorder.Start();
        foreach (var observer in observers)
            observer.Start();
        steppers.Start();
        events.Start();
        BeginStretch(crossed: false);
        Arrive(landed: true, target);
    }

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

    /// <summary>Deals with the step that the stepper handed back.</summary>
    public void HandleStep()
    {
        var (step, target) = (run.Step, rows ?? throw new InvalidOperationException("Start comes first."));
        if (step[StepSlot.Status] == (double)StepStatus.Stalled)
        {
            if (steppers.Recover())
                return;
            NudgeAcross();
        }

        double? crossing = switches.Any ? switches.FindCrossing() : null;
        double end = crossing ?? step[StepSlot.NextTime];
        if (!guard.Accept(end, run.Interpolate(end, endState)))
        {
            step[StepSlot.StepSize] = (end - run.Time) / 4;
            return;
        }
        if (!run.IsJumpProcess)
            troughs.Flush(end, endState);
        recorder.RecordStep(end, target);
        foreach (var observer in observers)
            observer.RecordStep(end);
        step[StepSlot.Time] = end;
        endState.CopyTo(step.Y, 0);
        bool landed = crossing is not null || end >= step[StepSlot.StopTime];
        if (crossing is not null || end >= stretchEnd)
            BeginStretch(crossed: end < stretchEnd);
        steppers.Review();
        Arrive(landed, target);
    }

    // A rate that has no value past a point (sqrt(x) as x runs out) cannot be stepped across it; one tiny Euler step can.
    private void NudgeAcross()
    {
        var step = run.Step;
        if (!Settings.Method.IsAdaptive)
            throw guard.ExplainStall();
        double h = Math.Min(1e4 * Settings.TimeResolution(run.Time), step[StepSlot.StopTime] - run.Time);
        bool empties = false;
        switches.Slide.Derivatives(run.Time, run.Y, step.Next);
        for (int i = 0; i < step.Size; i++)
        {
            (step.Next[i], step.C2[i], step.C3[i], step.C4[i]) = (run.Y[i] + h * step.Next[i], 0, 0, 0);
            empties |= run.Y[i] > 0 && run.Y[i] < step[StepSlot.Atol] && step.Next[i] < step.LowerBound[i];
        }
        step[StepSlot.NextTime] = run.Time + h;
        if (!empties && !(switches.Any && switches.FindCrossing() is not null))
            throw guard.ExplainStall();
    }

    private void BeginStretch(bool crossed)
    {
        double breakpoint = HoldTime();
        if (crossed)
            switches.Cross();
        else
            switches.Reset();
        if (switches.Any)
            breakpoint = HoldTime();
        CompiledEvent? last = null;
        for (int fired = 0; events.FireNext() is { } current; fired++, last = current)
        {
            if (fired > MostEventsAtOnce)
                throw RunErrors.EndlessEvent(current.Place, Settings.DescribeTime(run.Time));
            guard.CheckAssigned(current);
            breakpoint = HoldTime();
            switches.Reset();
        }
        if (last is not null && switches.Any && Settings.Method.IsAdaptive)
            RestartGently(last, crossed);
        if (last is not null || (run.Time >= lastBreakpoint && run.Time < Settings.To))
            OnIntervention?.Invoke(run.Time);
        stretchEnd = Math.Min(lastBreakpoint = breakpoint, events.NextTime);
        if (run.Model.UsesTime && Settings.Method is Method.Gillespie or Method.TauLeap)
            stretchEnd = Math.Min(stretchEnd, run.Time + Settings.MaxStepNearPulses);
        if (stretchEnd > Settings.To - Settings.TimeResolution(Settings.To))
            stretchEnd = Settings.To;
        (run.Values.Data[RunValues.WindowStart], run.Values.Data[RunValues.WindowEnd]) = (run.Time, stretchEnd);
        run.Values.MarkChanged();

        if (++stretches % StretchesBetweenChecks != 0)
            return;
        if (
            (run.Time - timeAtCheck) * MostStretches < Settings.Span * StretchesBetweenChecks
            && !(run.IsJumpProcess && crossed)
        )
        {
            throw last is not null && run.Time - timeAtCheck < 1e-6 * Settings.Span
                ? RunErrors.EndlessEvent(last.Place, Settings.DescribeTime(run.Time))
                : RunErrors.Chattering(
                    last?.Place ?? (crossed ? switches.LastChanged : run.Model.Breakpoints.Place),
                    Settings.DescribeTime(run.Time)
                );
        }
        timeAtCheck = run.Time;
    }

    // An event may send the state back across its threshold only briefly, as a bounce does; the old step would span the whole flight.
    private void RestartGently(CompiledEvent fired, bool crossed)
    {
        double sinceLast = run.Time > Settings.From ? run.Time - run.Values.Data[RunValues.WindowStart] : Settings.Span;
        // Ever shorter bounces add up to a finite time, and must be stopped while they can still be told apart.
        quickRepeats = crossed && sinceLast < 1e5 * Settings.TimeResolution(run.Time) ? quickRepeats + 1 : 0;
        if (quickRepeats > 2 * run.Model.Events.All.Count)
            throw RunErrors.EndlessEvent(fired.Place, Settings.DescribeTime(run.Time));
        run.Step[StepSlot.StepSize] = Math.Min(
            run.Step[StepSlot.StepSize],
            Math.Max(1e-4 * sinceLast, 100 * Settings.TimeResolution(run.Time))
        );
    }

    /// <summary>Reads the conditions on time halfway to the next breakpoint, where rounding cannot blur them. Returns that breakpoint.</summary>
    private double HoldTime()
    {
        double breakpoint = breakpoints.Next(Settings.To + 1e6 * Settings.TimeResolution(Settings.To));
        run.Values.Data[RunValues.ConditionTime] = (run.Time + breakpoint) / 2;
        run.Values.MarkChanged();
        return breakpoint;
    }

    private void Arrive(bool landed, IRowTarget target)
    {
        var (step, method) = (run.Step, Settings.Method);
        IsFinished = run.Time >= Settings.To;
        recorder.RecordState(IsFinished, target);
        foreach (var observer in observers)
            observer.RecordState(IsFinished);
        if (IsFinished)
            return;
        if (landed)
            (step[StepSlot.GridStart], step[StepSlot.StepsAtGridStart]) = (run.Time, step[StepSlot.StepsTaken]);
        double landing = method.HasFixedStep || method == Method.TauLeap ? recorder.NextStopTime : stretchEnd;
        step[StepSlot.StopTime] = landing < stretchEnd - Settings.TimeResolution(stretchEnd) ? landing : stretchEnd;
        // Only an unrolled loop tests the switches itself.
        bool everyStep = switches.Any && (Stepper is not UnrolledStepper || (run.IsJumpProcess && run.Model.UsesTime));
        step[StepSlot.ReturnTime] = everyStep ? run.Time : NextReturnTime();
    }

    private double NextReturnTime()
    {
        double next = Math.Min(run.Step[StepSlot.StopTime], Math.Min(recorder.NextReturnTime, troughs.NextProbe));
        foreach (var observer in observers)
            next = Math.Min(next, observer.NextReturnTime);
        return next;
    }
}
