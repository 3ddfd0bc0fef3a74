using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>Decides which events are due, and fires them in the order of the file.</summary>
internal sealed class EventQueue
{
    /// <summary>Firings that are no more than this many time resolutions apart could not be told apart.</summary>
    private const double MinPeriodInResolutions = 4;

    /// <summary>A condition that holds, or fails, for fewer fixed steps than this is not resolved by them.</summary>
    private const int MaxStepsOfChatter = 10;

    private readonly RunState run;
    private readonly BoundRoutine triggers;
    private readonly Entry[] entries;

    public EventQueue(RunState run)
    {
        this.run = run;
        triggers = run.Bind(run.Model.Events.Triggers);
        entries = [.. run.Model.Events.All.Select(each => new Entry(each, run.Bind(each.Apply)))];
    }

    /// <summary>The next time for which an event is scheduled, as of the last <see cref="FireNext"/>.</summary>
    public double NextTime { get; private set; }

    public void Start()
    {
        NextTime = double.PositiveInfinity;
        if (entries.Length == 0)
            return;

        double[] results = triggers.Evaluate(run.Time, run.Y);
        for (int i = 0; i < entries.Length; i++)
        {
            var entry = entries[i];
            var values = new TriggerValues(results, i);
            entry.Rounding.Start();
            entry.IsDue = false;
            entry.LastFired = double.NegativeInfinity;
            entry.LastTurnedFalse = double.NegativeInfinity;
            entry.LastTrueInstant = double.NegativeInfinity;
            entry.WasTrue = entry.Event.Trigger == Trigger.WhenAfterStart && values.IsTrueAtThisInstant;

            if (entry.Event.Trigger == Trigger.At && values.FirstTime < run.Time - run.TimeResolution)
                run.Warn(RunErrors.EventBeforeStart(entry.Event.Place, run.DescribeTime()));
        }
    }

    /// <summary>
    /// Fires the first event that is due now, and returns it. Returns null if none is due. The triggers are evaluated
    /// afresh on each call, since one event may set off another.
    /// </summary>
    public CompiledEvent? FireNext()
    {
        if (entries.Length == 0)
            return null;

        MarkDueEvents();
        foreach (var entry in entries)
        {
            if (!entry.IsDue)
                continue;

            Fire(entry);
            return entry.Event;
        }
        return null;
    }

    /// <summary>Gives the warnings that need the whole run.</summary>
    public void Finish()
    {
        foreach (var entry in entries)
        {
            if (entry.Rounding.FindWarning() is { } warning)
                run.Warn(warning);
        }
    }

    private void MarkDueEvents()
    {
        double[] results = triggers.Evaluate(run.Time, run.Y);
        NextTime = double.PositiveInfinity;
        for (int i = 0; i < entries.Length; i++)
        {
            var entry = entries[i];
            var values = new TriggerValues(results, i);
            bool hasJustFired = entry.LastFired >= run.Time - run.TimeResolution;
            if (entry.Event.Trigger is Trigger.When or Trigger.WhenAfterStart)
                ReviewCondition(entry, values, hasJustFired);
            else
                ReviewSchedule(entry, values, hasJustFired);
        }
    }

    private void ReviewCondition(Entry entry, TriggerValues values, bool hasJustFired)
    {
        // The triggers are reviewed after every event, and t <= 5 must not count as newly true each time at 5.
        bool isNewInstant = !hasJustFired && entry.LastTrueInstant < run.Time - run.TimeResolution;
        bool isTrue = values.IsTrueFromNowOn || (values.IsTrueAtThisInstant && isNewInstant);
        if (isTrue && !entry.WasTrue)
            entry.IsDue = true;
        if (entry.WasTrue && !values.IsTrueFromNowOn)
            entry.LastTurnedFalse = run.Time;
        entry.WasTrue = values.IsTrueFromNowOn;
        entry.LastTrueInstant = values.IsTrueAtThisInstant ? run.Time : double.NegativeInfinity;
    }

    private void ReviewSchedule(Entry entry, TriggerValues values, bool hasJustFired)
    {
        double justBefore = run.Time - run.TimeResolution;
        double justAfter = run.Time + run.TimeResolution;
        if (!hasJustFired && FirstTimeFrom(justBefore, entry.Event, values) <= justAfter)
            entry.IsDue = true;
        NextTime = Math.Min(NextTime, FirstTimeFrom(justAfter, entry.Event, values));
    }

    /// <summary>The event's first time that is not before the given one. It is infinite if there is none.</summary>
    private double FirstTimeFrom(double earliest, CompiledEvent scheduled, TriggerValues values)
    {
        if (scheduled.Trigger == Trigger.Every)
            return FirstRepeatFrom(earliest, scheduled, values);

        RequireNumber(values.FirstTime, "time", scheduled.Place);
        return values.FirstTime >= earliest ? values.FirstTime : double.PositiveInfinity;
    }

    private double FirstRepeatFrom(double earliest, CompiledEvent scheduled, TriggerValues values)
    {
        var settings = run.Settings;
        var place = scheduled.Place;
        double first = scheduled.BeginsWithRun ? settings.From : values.FirstTime;
        RequireNumber(first, "first time", place);
        RequireNumber(values.Period, "period", place);
        RequireNumber(values.LastTime, "last time", place);
        if (double.IsNegativeInfinity(first))
            throw RunErrors.BadEvent(place, "the first time of this event is -infinity", "look for a division by 0");

        bool isValidPeriod = values.Period > MinPeriodInResolutions * settings.TimeResolution(settings.To);
        if (!isValidPeriod)
        {
            throw RunErrors.BadEvent(
                place,
                $"this event would repeat every {Wording.Number(values.Period)}, without end",
                "give it a period above 0"
            );
        }

        var grid = new TimeGrid(first, values.Period);
        double next = grid[grid.IndexAfter(Math.BitDecrement(earliest))];

        bool isPastLastTime = next > values.LastTime + settings.TimeResolution(next);
        return isPastLastTime ? double.PositiveInfinity : next;
    }

    private static void RequireNumber(double time, string what, Place place)
    {
        if (!double.IsNaN(time))
            return;

        throw RunErrors.BadEvent(
            place,
            $"the {what} of this event is not a number",
            "check the parameters that it is computed from"
        );
    }

    private void Fire(Entry entry)
    {
        if (MayBeChatter(entry))
            run.Warn(RunErrors.EventRepeatsWithinSteps(entry.Event.Place, run.DescribeTime(), MaxStepsOfChatter));

        entry.IsDue = false;
        entry.LastFired = run.Time;

        double[] results = entry.Action.Evaluate(run.Time, run.Y);
        entry.Rounding.Count(results);

        double leastMoved = results[CompiledEvent.LeastMovedResult];
        if (leastMoved < 0 || double.IsNaN(leastMoved))
        {
            throw RunErrors.BadEvent(
                entry.Event.Place,
                $"the amount to move is {Wording.Number(leastMoved)} at {run.DescribeTime()}",
                double.IsNaN(leastMoved)
                    ? "look for a division, root or logarithm in it that has no value"
                    : "move an amount of 0 or more; max(0, ...) ensures it"
            );
        }
        run.Values.MarkChanged();
    }

    /// <summary>
    /// A method that tests the conditions in its rates at each stage hops to and fro across a threshold. Those hops
    /// can set off an event several times where the true solution does so once, however small the step is.
    /// </summary>
    private bool MayBeChatter(Entry entry)
    {
        var settings = run.Settings;
        bool canHop = !run.IsJumpProcess && !settings.Method.HasSwitchesInRates;
        if (!canHop)
            return false;

        // A condition that the event itself ends holds for no time, and that is no hop.
        double timeTrue = entry.LastTurnedFalse - entry.LastFired;
        double timeFalse = run.Time - entry.LastTurnedFalse;
        double shortTime = MaxStepsOfChatter * settings.Dt;
        return timeFalse < shortTime || (timeTrue > 0 && timeTrue < shortTime);
    }

    /// <summary>An event, with what this run remembers of it.</summary>
    private sealed class Entry(CompiledEvent compiled, BoundRoutine action)
    {
        public CompiledEvent Event => compiled;

        public BoundRoutine Action => action;

        public MoveRounding Rounding { get; } = new(compiled.Place);

        /// <summary>It stays set until the event fires, whatever earlier events do to its trigger.</summary>
        public bool IsDue { get; set; }

        /// <summary>For 'when', whether the condition held at the last review.</summary>
        public bool WasTrue { get; set; }

        /// <summary>For 'when', the time of the last review, if the condition held at that very instant.</summary>
        public double LastTrueInstant { get; set; }

        public double LastTurnedFalse { get; set; }

        public double LastFired { get; set; }
    }
}
