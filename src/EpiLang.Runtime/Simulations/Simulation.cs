using System.Diagnostics.CodeAnalysis;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Models;
using EpiLang.Runtime.Solvers;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Drives one run of any method. Time is cut into stretches, within which the rates are smooth; a stepper crosses them,
/// and hands back each step that needs attention: a row, a switch, an event or a fault.
/// </summary>
internal sealed class Simulation
{
    private const int MostEventsAtOnce = 10_000, StretchesBetweenChecks = 1000, MostStretches = 2_000_000;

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
    private IRowTarget? rows;
    private double stretchEnd, lastBreakpoint, timeAtCheck;
    private int stretches, quickRepeats;

    public Simulation(CompiledModel model, RunSettings settings)
    {
        run = new RunState(model, settings);
        var system = new OdeSystem(run);
        (initialiser, breakpoints, switches, events) = (new(run), new(run), new(run, system), new(run));
        (guard, troughs) = (new(run, switches.Slide), new(run, system));
        steppers = new StepperChoice(run, system, switches.Slide, troughs);
        recorder = settings.Table == Table.Peaks ? new PeakRecorder(run) : settings.EveryEvent ? new JumpRecorder(run) : new GridRecorder(run);
        endState = run.Step.NewVector();
    }

    public RunState State => run;

    public IStepper Stepper => steppers.Current;

    public bool IsFinished { get; private set; }

    /// <summary>Is told each time at which a breakpoint is passed or events fire.</summary>
    public Action<double>? Intervention { get; init; }

    private RunSettings Settings => run.Settings;

    /// <summary>Computes the parameters and the starting state, and nothing more.</summary>
    public void Initialise(RunCase setup)
    {
        run.Warnings.Clear();
        initialiser.Apply(setup);
        guard.CheckAssigned(null);
    }

    [MemberNotNull(nameof(rows))]
    public void Start(RunCase setup, IRowTarget target)
    {
        var step = run.Step;
        (rows, stretches, quickRepeats, timeAtCheck, lastBreakpoint, IsFinished) = (target, 0, 0, Settings.From, double.PositiveInfinity, false);
        Initialise(setup);
        step[Slot.MaxStep] = run.Model.MayPulse ? Settings.LongestLookAway : Settings.Span;
        step[Slot.Step] = Settings.Method.HasFixedStep ? Settings.Dt : Math.Min(Settings.Span / 1000, step[Slot.MaxStep]);
        (step[Slot.Taken], step[Slot.Work], step[Slot.Active]) = (0, 0, 1);
        (step[Slot.Rtol], step[Slot.NewtonTol], step[Slot.NewtonMax]) = (Settings.Rtol, Settings.NewtonTol, Settings.NewtonMax);
        if (run.Jumps) Xoshiro.Of(step).Seed(Settings.Seed, setup.Number);
        guard.Start();
        troughs.Start();
        recorder.Start();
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
            Attend();
            progress?.Invoke((run.Time - Settings.From) / Settings.Span);
        }
    }

    /// <summary>Deals with the step that the stepper handed back.</summary>
    public void Attend()
    {
        var (step, target) = (run.Step, rows ?? throw new InvalidOperationException("Start comes first."));
        if (step[Slot.Status] == (double)StepStatus.Stalled)
        {
            if (steppers.Recover()) return;
            NudgeAcross();
        }

        double? crossing = switches.Any ? switches.FindCrossing() : null;
        double end = crossing ?? step[Slot.NextTime];
        if (!guard.Accept(end, run.Interpolate(end, endState)))
        {
            step[Slot.Step] = (end - run.Time) / 4;
            return;
        }
        if (!run.Jumps) troughs.Flush(end, endState);
        recorder.During(end, target);
        step[Slot.Time] = end;
        endState.CopyTo(step.Y, 0);
        bool landed = crossing is not null || end >= step[Slot.Stop];
        if (crossing is not null || end >= stretchEnd) BeginStretch(crossed: end < stretchEnd);
        steppers.Review();
        Arrive(landed, target);
    }

    // A rate that has no value past a point (sqrt(x) as x runs out) cannot be stepped across it; one tiny Euler step can.
    private void NudgeAcross()
    {
        var step = run.Step;
        if (!Settings.Method.IsAdaptive) throw guard.ExplainStall();
        double h = Math.Min(1e4 * Settings.Resolution(run.Time), step[Slot.Stop] - run.Time);
        bool empties = false;
        switches.Slide.Derivatives(run.Time, run.Y, step.Next);
        for (int i = 0; i < step.Size; i++)
        {
            (step.Next[i], step.C2[i], step.C3[i], step.C4[i]) = (run.Y[i] + h * step.Next[i], 0, 0, 0);
            empties |= run.Y[i] > 0 && run.Y[i] < step[Slot.Atol] && step.Next[i] < step.Lower[i];
        }
        step[Slot.NextTime] = run.Time + h;
        if (!empties && !(switches.Any && switches.FindCrossing() is not null)) throw guard.ExplainStall();
    }

    private void BeginStretch(bool crossed)
    {
        double breakpoint = HoldTime();
        if (crossed) switches.Cross();
        else switches.Reset();
        if (switches.Any) breakpoint = HoldTime();
        CompiledEvent? last = null;
        for (int fired = 0; events.FireNext() is { } current; fired++, last = current)
        {
            if (fired > MostEventsAtOnce) throw RunErrors.EndlessEvent(current.Place, Settings.Describe(run.Time));
            guard.CheckAssigned(current);
            breakpoint = HoldTime();
            switches.Reset();
        }
        if (last is not null && switches.Any && Settings.Method.IsAdaptive) RestartGently(last, crossed);
        if (last is not null || (run.Time >= lastBreakpoint && run.Time < Settings.To)) Intervention?.Invoke(run.Time);
        stretchEnd = Math.Min(lastBreakpoint = breakpoint, events.NextTime);
        if (run.Model.UsesTime && Settings.Method is Method.Gillespie or Method.TauLeap) stretchEnd = Math.Min(stretchEnd, run.Time + Settings.LongestLookAway);
        if (stretchEnd > Settings.To - Settings.Resolution(Settings.To)) stretchEnd = Settings.To;
        (run.Values.Data[Values.WindowStart], run.Values.Data[Values.WindowEnd]) = (run.Time, stretchEnd);
        run.Values.Changed();

        if (++stretches % StretchesBetweenChecks != 0) return;
        if ((run.Time - timeAtCheck) * MostStretches < Settings.Span * StretchesBetweenChecks && !(run.Jumps && crossed))
        {
            throw last is not null && run.Time - timeAtCheck < 1e-6 * Settings.Span
                ? RunErrors.EndlessEvent(last.Place, Settings.Describe(run.Time))
                : RunErrors.Chatter(last?.Place ?? (crossed ? switches.LastChanged : run.Model.Breakpoints.Place), Settings.Describe(run.Time));
        }
        timeAtCheck = run.Time;
    }

    // An event may send the state back across its threshold only briefly, as a bounce does; the old step would span the whole flight.
    private void RestartGently(CompiledEvent fired, bool crossed)
    {
        double sinceLast = run.Time > Settings.From ? run.Time - run.Values.Data[Values.WindowStart] : Settings.Span;
        // Ever shorter bounces add up to a finite time, and must be stopped while they can still be told apart.
        quickRepeats = crossed && sinceLast < 1e5 * Settings.Resolution(run.Time) ? quickRepeats + 1 : 0;
        if (quickRepeats > 2 * run.Model.Events.All.Count) throw RunErrors.EndlessEvent(fired.Place, Settings.Describe(run.Time));
        run.Step[Slot.Step] = Math.Min(run.Step[Slot.Step], Math.Max(1e-4 * sinceLast, 100 * Settings.Resolution(run.Time)));
    }

    /// <summary>Reads the conditions on time halfway to the next breakpoint, where rounding cannot blur them. Returns that breakpoint.</summary>
    private double HoldTime()
    {
        double breakpoint = breakpoints.Next(Settings.To + 1e6 * Settings.Resolution(Settings.To));
        run.Values.Data[Values.HeldTime] = (run.Time + breakpoint) / 2;
        run.Values.Changed();
        return breakpoint;
    }

    private void Arrive(bool landed, IRowTarget target)
    {
        var (step, method) = (run.Step, Settings.Method);
        IsFinished = run.Time >= Settings.To;
        recorder.At(IsFinished, target);
        if (IsFinished) return;
        if (landed) (step[Slot.Anchor], step[Slot.AnchorTaken]) = (run.Time, step[Slot.Taken]);
        double landing = method.HasFixedStep || method == Method.TauLeap ? recorder.NextLanding : stretchEnd;
        step[Slot.Stop] = landing < stretchEnd - Settings.Resolution(stretchEnd) ? landing : stretchEnd;
        // Only an unrolled loop tests the switches itself.
        bool everyStep = switches.Any && (Stepper is not UnrolledStepper || (run.Jumps && run.Model.UsesTime));
        step[Slot.Watch] = everyStep ? run.Time : Math.Min(step[Slot.Stop], Math.Min(recorder.NextWatch, troughs.NextProbe));
    }
}
