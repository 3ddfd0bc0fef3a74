using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>Decides which events are due, and fires them in the order of the file.</summary>
internal sealed class EventQueue
{
    private readonly RunState run;
    private readonly IReadOnlyList<CompiledEvent> events;
    private readonly BoundRoutine triggers;
    private readonly BoundRoutine[] actions;
    private readonly bool[] wasTrue,
        pending;
    private readonly double[] lastFired;

    public EventQueue(RunState run)
    {
        (this.run, events) = (run, run.Model.Events.All);
        triggers = run.Bind(run.Model.Events.Triggers);
        actions = [.. events.Select(e => run.Bind(e.Apply))];
        (wasTrue, pending, lastFired) = (new bool[events.Count], new bool[events.Count], new double[events.Count]);
    }

    /// <summary>The next time for which an event is scheduled.</summary>
    public double NextTime { get; private set; }

    public void Start()
    {
        NextTime = double.PositiveInfinity;
        if (events.Count == 0)
            return;
        Array.Clear(pending);
        Array.Fill(lastFired, double.NegativeInfinity);
        double[] values = triggers.Evaluate(run.Time, run.Y);
        for (int e = 0; e < events.Count; e++)
        {
            wasTrue[e] = events[e].Trigger == Trigger.WhenAfterStart && values[3 * e + 1] != 0;
            if (events[e].Trigger == Trigger.At && values[3 * e] < run.Time - run.Settings.TimeResolution(run.Time))
                run.Warn(RunErrors.EventBeforeStart(events[e].Place, run.Settings.DescribeTime(run.Time)));
        }
    }

    /// <summary>Fires the first event that is due now, and returns it.</summary>
    public CompiledEvent? FireNext()
    {
        if (events.Count == 0)
            return null;
        Review();
        int due = Array.IndexOf(pending, true);
        if (due < 0)
            return null;
        (pending[due], lastFired[due]) = (false, run.Time);
        double leastMoved = actions[due].Evaluate(run.Time, run.Y)[0];
        if (!(leastMoved >= 0))
            throw RunErrors.BadEvent(
                events[due].Place,
                $"the amount to move is {Wording.Number(leastMoved)} at {run.Settings.DescribeTime(run.Time)}",
                "move an amount of 0 or more; max(0, ...) ensures it"
            );
        run.Values.MarkChanged();
        return events[due];
    }

    private void Review()
    {
        double now = run.Time,
            resolution = run.Settings.TimeResolution(now);
        double[] values = triggers.Evaluate(now, run.Y);
        NextTime = double.PositiveInfinity;
        for (int e = 0; e < events.Count; e++)
        {
            bool firedNow = lastFired[e] >= now - resolution;
            if (events[e].Trigger is Trigger.When or Trigger.WhenAfterStart)
            {
                bool fromNowOn = values[3 * e] != 0,
                    atThisInstant = values[3 * e + 1] != 0 && !firedNow;
                pending[e] |= (fromNowOn || atThisInstant) && !wasTrue[e];
                wasTrue[e] = fromNowOn;
                continue;
            }
            var schedule = values.AsSpan(3 * e, 3);
            pending[e] |= !firedNow && FirstAfter(events[e], schedule, now - resolution) <= now + resolution;
            NextTime = Math.Min(NextTime, FirstAfter(events[e], schedule, now + resolution));
        }
    }

    private double FirstAfter(CompiledEvent scheduled, ReadOnlySpan<double> schedule, double after)
    {
        var (first, period, last) = (schedule[0], schedule[1], schedule[2]);
        if (scheduled.Trigger == Trigger.At)
        {
            if (double.IsNaN(first))
                throw RunErrors.BadEvent(
                    scheduled.Place,
                    "the time of this event is not a number",
                    "check the parameters that it is computed from"
                );
            return first >= after ? first : double.PositiveInfinity;
        }
        if (!(period > 4 * run.Settings.TimeResolution(run.Settings.To)))
            throw RunErrors.BadEvent(
                scheduled.Place,
                $"this event would repeat every {Wording.Number(period)}, without end",
                "give it a period above 0"
            );
        var grid = new TimeGrid(double.IsNaN(first) ? run.Settings.From : first, period);
        double next = grid[grid.IndexAfter(Math.BitDecrement(after))];
        return next > last + run.Settings.TimeResolution(next) ? double.PositiveInfinity : next;
    }
}
