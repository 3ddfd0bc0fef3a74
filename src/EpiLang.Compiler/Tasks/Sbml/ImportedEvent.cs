using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>An SBML event as 'at' or 'when'.</summary>
internal sealed class ImportedEvent
{
    private readonly SbmlFile file;
    private readonly SbmlModel model;
    private readonly XElement element,
        trigger;
    private readonly Expr condition;

    public ImportedEvent(SbmlFile file, SbmlModel model, XElement element)
    {
        (this.file, this.model, this.element) = (file, model, element);
        trigger = element.Element(file.Core + "trigger") ?? element;
        condition = model.Math.Condition(SbmlFile.MathOf(trigger) ?? trigger, model.Meaning);
        Assignments =
        [
            .. model
                .Assignments(element)
                .Select(each =>
                    (
                        model.Target(each, "variable"),
                        model.Amount(model.Target(each, "variable"), SbmlFile.MathOf(each) ?? each)
                    )
                ),
        ];
    }

    public List<(Quantity Target, Expr Value)> Assignments { get; }

    public IEnumerable<Expr> Formulas => Assignments.Select(each => each.Value).Append(condition);

    // A trigger that counts as true before the start must turn false first.
    private string Head =>
        condition is { Op: Op.GreaterEqual, Args: [var time, { IsNumber: true, Number.Sign: > 0 } at] }
        && time == Symbol.Time.Value
            ? $"at {Format(at)}"
            : $"when {Format(condition)}{(SbmlFile.Flag(trigger, "initialValue") == false ? "" : " after start")}";

    public string Statement() =>
        Written([.. Assignments.Select(each => $"{Quote(each.Target.Id)} = {Format(each.Value)}")]);

    /// <summary>
    /// SBML computes the values when the event is triggered, before other events of that moment run. Where an earlier one
    /// could change them, they are saved by a further event, which goes before all the others.
    /// </summary>
    public List<string> Snapshot(IEnumerable<ImportedEvent> earlier)
    {
        var changed = earlier.SelectMany(e => e.Assignments).Select(each => model.SymbolOf(each.Target)).ToHashSet();
        if (SbmlFile.Flag(trigger, "persistent") == false && Expr.SymbolsRead(condition).Exists(changed.Contains))
            throw file.Unsupported(trigger, "an event that is not persistent, and that another could cancel,");
        var (declarations, saves) = (new List<string>(), new List<string>());
        for (int k = 0; k < Assignments.Count && SbmlFile.Flag(element, "useValuesFromTriggerTime") != false; k++)
        {
            if (!Expr.SymbolsRead(Assignments[k].Value).Exists(changed.Contains))
                continue;
            var saved = new Symbol(
                model.Fresh($"next_{Assignments[k].Target.Id}_{earlier.Count() + 1}"),
                SymbolKind.Parameter
            ).Value;
            declarations.Add($"parameter {Format(saved)} = 0 \"saved when its event is triggered\"");
            saves.Add($"{Format(saved)} = {Format(Assignments[k].Value)}");
            Assignments[k] = (Assignments[k].Target, saved);
        }
        return saves.Count == 0 ? [] : [.. declarations, Written(saves)];
    }

    private string Written(List<string> actions) =>
        actions is [var only] ? $"{Head}: {only}" : $"{Head} {{ {string.Join("; ", actions)} }}";
}
