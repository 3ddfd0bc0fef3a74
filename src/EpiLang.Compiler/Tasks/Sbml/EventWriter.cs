using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Writes imported events as 'at' and 'when' statements. EpiLang runs the events of one moment in order, and each sees
/// the changes of those before it. SBML by default computes all their values first. So a value that an earlier event
/// could change is saved in a parameter, by an extra event that is written before all the others.
/// </summary>
internal sealed class EventWriter
{
    private readonly ImportedModel model;
    private readonly List<string> savingLines = [];
    private readonly List<string> eventLines = [];
    private readonly HashSet<Symbol> changedByEarlierEvents = [];

    private EventWriter(ImportedModel model) => this.model = model;

    public static List<string> Write(ImportedModel model)
    {
        var writer = new EventWriter(model);
        for (int i = 0; i < model.Events.Count; i++)
            writer.AddEvent(model.Events[i], eventNumber: i + 1);
        return [.. DeclareInstant(model), .. writer.savingLines, .. writer.eventLines];
    }

    private static List<string> DeclareInstant(ImportedModel model)
    {
        const string Description = "in SBML, a trigger such as t > 5 fires just after that time";
        var conditions = model.Events.Select(sbmlEvent => sbmlEvent.Condition);
        if (!Expr.SymbolsRead(conditions).Contains(model.Instant) || model.Instant.Definition is not { } definition)
            return [];

        return [$"let {model.Instant.Name} = {Format(definition.Body)} {StringLiteral(Description)}"];
    }

    private void AddEvent(ImportedEvent sbmlEvent, int eventNumber)
    {
        RefuseIfCancellable(sbmlEvent);

        var actions = new List<string>();
        var savingActions = new List<string>();
        foreach (var (target, value) in sbmlEvent.Assignments)
        {
            string valueText = Format(value);
            if (sbmlEvent.Source.UsesValuesFromTriggerTime && CouldEarlierEventChange(value))
            {
                string savedValue = DeclareSavedValue(target, eventNumber);
                savingActions.Add($"{savedValue} = {valueText}");
                valueText = savedValue;
            }
            actions.Add($"{Quote(target.Id)} = {valueText}");
        }

        if (savingActions.Count > 0)
            savingLines.Add(WriteStatement(sbmlEvent, savingActions));
        eventLines.Add(WriteStatement(sbmlEvent, actions));
        changedByEarlierEvents.UnionWith(sbmlEvent.Assignments.Select(assignment => model.Symbols[assignment.Target]));
    }

    private void RefuseIfCancellable(ImportedEvent sbmlEvent)
    {
        const string Feature = "an event that is not persistent, and that another could cancel,";
        if (!sbmlEvent.Source.IsPersistent && CouldEarlierEventChange(sbmlEvent.Condition))
            throw model.File.Unsupported(sbmlEvent.Source.Trigger, Feature);
    }

    private bool CouldEarlierEventChange(Expr expression) =>
        changedByEarlierEvents.Overlaps(Expr.SymbolsRead(expression));

    /// <summary>Declares the parameter that holds the target's next value, and returns its name.</summary>
    private string DeclareSavedValue(Quantity target, int eventNumber)
    {
        string name = Quote(model.Quantities.UnusedId($"next_{target.Id}_{eventNumber}"));
        savingLines.Add($"parameter {name} = 0 \"saved when its event is triggered\"");
        return name;
    }

    private static string WriteStatement(ImportedEvent sbmlEvent, List<string> actions)
    {
        string trigger = WriteTrigger(sbmlEvent);
        return actions.Count == 1 ? $"{trigger}: {actions[0]}" : $"{trigger} {{ {string.Join("; ", actions)} }}";
    }

    private static string WriteTrigger(ImportedEvent sbmlEvent)
    {
        var condition = sbmlEvent.Condition;
        if (FixedTimeOf(condition) is { } time)
            return $"at {Format(time)}";

        string trigger = $"when {Format(condition)}";
        return sbmlEvent.Source.IsTrueBeforeStart ? trigger + " after start" : trigger;
    }

    /// <summary>The positive number c if the condition is t >= c, and null otherwise.</summary>
    private static Expr? FixedTimeOf(Expr condition)
    {
        if (condition.Op != Op.GreaterEqual || condition.Args[0] != Symbol.Time.Value)
            return null;

        var time = condition.Args[1];
        return time.IsNumber && time.Number.Sign > 0 ? time : null;
    }
}
