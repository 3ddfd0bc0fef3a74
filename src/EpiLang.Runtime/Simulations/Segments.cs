using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Stochastic;
using EpiLang.Runtime.Switching;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Cuts a run's time into segments, within which the rates are smooth. A segment ends at a breakpoint, a scheduled
/// event or the crossing of a switch. Between two segments the conditions take their new values, and events fire.
/// </summary>
internal sealed class Segments(RunState run, Switches switches)
{
    /// <summary>
    /// Breakpoints are looked for this many time resolutions past the end of the run. So one that falls on the end is
    /// found, and the last row and the events there see the conditions as they are after it.
    /// </summary>
    private const double ResolutionsPastEnd = 1e6;

    /// <summary>The first step after an event is at most this fraction of the segment before it.</summary>
    private const double RestartFraction = 1e-4;

    /// <summary>It need not be shorter than this many time resolutions, which keeps it clear of rounding.</summary>
    private const double MinRestartResolutions = 100;

    private readonly Breakpoints breakpoints = new(run);
    private readonly EventQueue events = new(run);
    private readonly ChatterWatch chatterWatch = new(run, switches);
    private readonly ThinningWindow? thinningWindow = ThinningWindow.IsUsedBy(run) ? new ThinningWindow(run) : null;
    private readonly PulseSearch? pulses = run.Model.Pulses is { } candidates ? new(run, candidates) : null;
    private double nextBreakpoint;
    private double start;

    /// <summary>The time at which the present segment ends, unless a switch is crossed before.</summary>
    public double End { get; private set; }

    /// <summary>Is told each time at which a breakpoint is passed or events fire.</summary>
    public Action<double>? OnIntervention { get; set; }

    private RunSettings Settings => run.Settings;

    /// <summary>Begins the first segment of a run.</summary>
    public void Start()
    {
        nextBreakpoint = double.PositiveInfinity;
        chatterWatch.Start();
        events.Start();
        Begin(isAtCrossing: false);
    }

    /// <summary>Begins the next segment, when the run has reached <see cref="End"/>.</summary>
    public void BeginAtPlannedEnd() => PassBoundary(isAtCrossing: false);

    /// <summary>Begins the next segment, when the run has crossed a switch before <see cref="End"/>.</summary>
    public void BeginAtCrossing() => PassBoundary(isAtCrossing: true);

    /// <summary>Ends the present segment sooner, if the bounds on its rates have become too loose.</summary>
    public bool TryShortenForThinning()
    {
        if (thinningWindow is null)
            return false;

        double plannedEnd = End;
        SetEnd(thinningWindow.ChooseEnd(plannedEnd));
        return End < plannedEnd;
    }

    private void PassBoundary(bool isAtCrossing)
    {
        run.BoundaryWatcher?.Arrive();
        bool hasEventFired = Begin(isAtCrossing);
        run.BoundaryWatcher?.Leave(isAtCrossing, hasEventFired);
    }

    /// <summary>Returns whether any event fired.</summary>
    private bool Begin(bool isAtCrossing)
    {
        bool isAtBreakpoint = run.Time >= nextBreakpoint && run.Time < Settings.To;
        UpdateConditions(isAtCrossing);

        var lastFired = FireDueEvents();
        if (lastFired is not null && switches.Count > 0 && Settings.Method.IsAdaptive)
            RestartWithShortStep(lastFired, isAtCrossing);
        if (lastFired is not null || isAtBreakpoint)
            OnIntervention?.Invoke(run.Time);
        if (switches.IsSliding)
            run.BoundaryWatcher?.NoteSlide();

        if (run.Time >= Settings.To)
            events.Finish();

        start = run.Time;
        SetEnd(PlanEnd());
        chatterWatch.CountSegment(lastFired, isAtCrossing);
        return lastFired is not null;
    }

    private void UpdateConditions(bool isAtCrossing)
    {
        UpdateConditionsOnTime();
        if (isAtCrossing)
            switches.Cross();
        else
            switches.Reset();

        // A condition on time may read a mode, so new modes may move the next breakpoint.
        if (switches.Count > 0)
            UpdateConditionsOnTime();
    }

    /// <summary>
    /// Finds the next breakpoint. Conditions on time are then read halfway to it, where rounding cannot blur them.
    /// </summary>
    private void UpdateConditionsOnTime()
    {
        double horizon = Settings.To + ResolutionsPastEnd * Settings.TimeResolution(Settings.To);
        nextBreakpoint = breakpoints.FindNext(horizon);
        run.Values.ConditionTime = (run.Time + nextBreakpoint) / 2;
        run.Values.MarkChanged();
    }

    /// <summary>Fires events until none is due. Returns the last one, or null if none fired.</summary>
    private CompiledEvent? FireDueEvents()
    {
        CompiledEvent? lastFired = null;
        int firedBefore = 0;
        while (events.FireNext() is { } fired)
        {
            chatterWatch.CheckCascade(fired, firedBefore);
            AssignmentCheck.CheckAfter(fired, run);

            // The event may have changed any parameter or state that a condition reads.
            UpdateConditionsOnTime();
            switches.Reset();

            lastFired = fired;
            firedBefore++;
        }
        return lastFired;
    }

    /// <summary>
    /// An event may send the state back across its threshold only briefly, as the bounce of a ball does. A step of the
    /// old length could span the whole flight, and miss the next bounce.
    /// </summary>
    private void RestartWithShortStep(CompiledEvent fired, bool isAtCrossing)
    {
        double elapsed = run.Time > Settings.From ? run.Time - start : Settings.Span;
        chatterWatch.CountBounce(fired, isAtCrossing, elapsed);

        double shortStep = Math.Max(RestartFraction * elapsed, MinRestartResolutions * run.TimeResolution);
        run.Step[StepSlot.StepSize] = Math.Min(run.Step[StepSlot.StepSize], shortStep);
    }

    private void SetEnd(double end)
    {
        End = end;
        run.Values.SetWindow(run.Time, End);
        run.Values.MarkChanged();
    }

    private double PlanEnd()
    {
        double end = Math.Min(nextBreakpoint, events.NextTime);
        if (pulses is not null)
            end = pulses.PlanEnd(end);
        if (thinningWindow is not null)
            end = thinningWindow.ChooseEnd(end);

        bool reachesEndOfRun = end > Settings.To - Settings.TimeResolution(Settings.To);
        return reachesEndOfRun ? Settings.To : end;
    }
}
