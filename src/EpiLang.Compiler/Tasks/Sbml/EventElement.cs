using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The parts of an SBML event, with its formulas still in MathML.</summary>
internal sealed record EventElement(
    XElement Element,
    XElement Trigger,
    XElement Condition,
    XElement? Priority,
    List<EventAssignmentElement> Assignments
)
{
    /// <summary>Whether the condition counts as true before the start, and so must turn false first.</summary>
    public bool IsTrueBeforeStart => Trigger.BooleanAttribute("initialValue") ?? true;

    /// <summary>Whether the event still runs if another event of the same moment makes its condition false.</summary>
    public bool IsPersistent => Trigger.BooleanAttribute("persistent") ?? true;

    /// <summary>Whether the new values are computed before any other event of the same moment runs.</summary>
    public bool UsesValuesFromTriggerTime => Element.BooleanAttribute("useValuesFromTriggerTime") ?? true;

    /// <summary>Leaves out an event or an assignment without a formula, which has no effect.</summary>
    public static List<EventElement> Collect(SbmlFile file)
    {
        var events = new List<EventElement>();
        foreach (var element in file.Items(file.Model, "listOfEvents"))
        {
            if (file.Child(element, "trigger") is not { } trigger || trigger.Formula() is not { } condition)
                continue;

            var priority = file.Child(element, "priority")?.Formula();
            events.Add(new EventElement(element, trigger, condition, priority, CollectAssignments(file, element)));
        }
        return events;
    }

    private static List<EventAssignmentElement> CollectAssignments(SbmlFile file, XElement eventElement)
    {
        var assignments = new List<EventAssignmentElement>();
        foreach (var element in file.Items(eventElement, "listOfEventAssignments"))
        {
            if (element.Formula() is { } formula)
                assignments.Add(new EventAssignmentElement(element, formula));
        }
        return assignments;
    }
}

/// <summary>An eventAssignment element, which names its target, and the formula inside it.</summary>
internal sealed record EventAssignmentElement(XElement Element, XElement Formula);
