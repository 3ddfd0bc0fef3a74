using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Adds a model's events to a document. SBML has only conditions and assignments, so 'at' and 'every' become conditions
/// on the time, and 'move' becomes two assignments. Priorities keep the order in which the events are written.
/// </summary>
internal static class EventExporter
{
    public static void AddAll(InitialState start, SbmlDocumentBuilder document)
    {
        var events = start.Model.Events;
        bool movesWholePeople = start.Model.Settings.Method is { IsStochastic: true };
        List<ExportedSchedule?> schedules = [.. events.Select(modelEvent => ScheduleOf(modelEvent, start))];

        for (int i = 0; i < events.Count; i++)
        {
            var modelEvent = events[i];
            var newValues = ActionCombiner.Combine(modelEvent.Actions, movesWholePeople);
            foreach (var schedule in schedules)
                schedule?.AddBookkeeping(modelEvent, events, newValues);

            var trigger = schedules[i]?.DeclareTrigger(document, events) ?? TriggerOfWhen(modelEvent);
            int? priority = events.Count > 1 ? events.Count - i : null;
            document.AddEvent(trigger, IsTrueBeforeStart(modelEvent, trigger, start), priority, newValues);
        }
    }

    private static ExportedSchedule? ScheduleOf(ModelEvent modelEvent, InitialState start) =>
        modelEvent.Condition is null ? new ExportedSchedule(modelEvent, start.Settings) : null;

    private static Expr TriggerOfWhen(ModelEvent modelEvent) =>
        TriggerTiming.ForExport(modelEvent.Condition ?? throw new ArgumentException("No 'when'.", nameof(modelEvent)));

    private static bool IsTrueBeforeStart(ModelEvent modelEvent, Expr trigger, InitialState start)
    {
        if (modelEvent is not { Trigger: Trigger.WhenAfterStart, Condition: { } condition })
            return false;

        // 'when t > 0 after start' does fire at 0, since its condition is false at that very time.
        var atStart = start.Evaluator();
        bool turnsTrueAtStart = trigger != condition && atStart.Evaluate(trigger) > atStart.Evaluate(condition);
        return !turnsTrueAtStart;
    }
}
