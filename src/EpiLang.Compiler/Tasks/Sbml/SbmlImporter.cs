using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Writes an SBML model as the .epi file that a person would have written.</summary>
internal sealed class SbmlImporter
{
    private readonly SbmlFile file;
    private readonly SbmlModel model;
    private readonly List<Reaction> reactions;
    private readonly List<ImportedEvent> events;
    private readonly Dictionary<Quantity, Expr?> initials;
    private readonly Dictionary<Quantity, Expr> rates;
    private readonly HashSet<Symbol> used;
    private readonly XElement? annotation;

    public SbmlImporter(string path)
    {
        model = new SbmlModel(file = new SbmlFile(path));
        annotation = file.Model.Element(file.Core + "annotation")?.Element(SbmlFile.Own + "simulate");
        reactions = [.. model.Of("reaction").Select(model.ReactionOf)];
        events = [.. model.Events.Select(e => new ImportedEvent(file, model, e))];
        initials = model
            .Quantities.Where(each => model.SymbolOf(each).Definition is null)
            .ToDictionary(each => each, model.InitialOf);
        rates = model
            .Quantities.Where(each => each.RateRule is not null)
            .ToDictionary(each => each, each => model.Amount(each, each.RateRule ?? each.Element));
        Expr[] formulas =
        [
            .. model
                .Quantities.Select(each => model.SymbolOf(each).Definition?.Body)
                .Concat(initials.Values)
                .OfType<Expr>(),
            .. rates.Values,
            .. reactions
                .SelectMany(reaction => reaction.Reactants.Concat(reaction.Products))
                .Select(each => each.Count),
            .. events.SelectMany(e => e.Formulas),
        ];
        used = [.. Expr.SymbolsRead(formulas)];
        foreach (
            var quantity in initials.Keys.Where(each =>
                initials[each] is null
                && (used.Contains(model.SymbolOf(each)) || model.SymbolOf(each).IsState || each.IsAssignedByEvent)
            )
        )
            throw file.Unsupported(quantity.Element, $"'{quantity.Id}', which has no initial value,");
    }

    public static string Import(string path) => new SbmlImporter(path).ToEpi();

    private string ToEpi()
    {
        var positivity = new Positivity(model, reactions, [.. events.SelectMany(e => e.Assignments)], Start());
        string KindOf(Quantity each) =>
            each.Reacts && positivity.Holds(each) ? "compartment"
            : model.SymbolOf(each).IsState || MustBeState(each) ? "state"
            : "parameter";
        var stored = initials
            .Where(pair => pair.Value is not null)
            .Select(pair => Declaration(KindOf(pair.Key), pair.Key, pair.Value ?? Expr.Zero))
            .ToLookup(line => line.StartsWith("parameter", StringComparison.Ordinal));
        string[] shown = [.. Words("outputs")];
        var computed = model
            .Quantities.Where(each => each.Rule is not null)
            .Select(each =>
                Declaration(
                    each.Kind == "species" || !used.Contains(model.SymbolOf(each)) || shown.Contains(each.Id)
                        ? "output"
                        : "let",
                    each,
                    model.SymbolOf(each).Definition?.Body ?? Expr.Zero
                )
            );
        string name = file.Model.Attribute("id")?.Value.Trim() is { Length: > 0 }
            ? file.Required(file.Model, "id")
            : "Imported";
        IEnumerable<string>[] sections =
        [
            [
                $"# Imported from SBML: {OneLine(Path.GetFileName(file.Path))}. Species are amounts, not concentrations.",
                $"model {Quote(name)}{Description(file.Model, name)}",
            ],
            stored[true],
            stored[false],
            computed,
            reactions.Select(Flow),
            rates.Select(pair => $"{Quote(pair.Key.Id)}' = {Format(pair.Value)}"),
            events.SelectMany((e, k) => e.Snapshot(events.Take(k))).Concat(events.Select(e => e.Statement())),
        ];
        string text = string.Concat(
            sections
                .Select(lines => string.Concat(lines.Select(line => line + "\n")))
                .Where(section => section.Length > 0)
                .Select(section => section + "\n")
        );
        if (!stored[false].Any() && !text.Contains("\noutput ", StringComparison.Ordinal))
            text += $"output {model.Fresh("time")} = t # there is no species or rule to show\n\n";
        return text + Closing(text);
    }

    private static string OneLine(string text) =>
        string.Join(
            ' ',
            string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );

    private static string Description(XElement element, string id) =>
        OneLine(element.Attribute("name")?.Value ?? "") is { Length: > 0 } name && name != id ? " " + String(name) : "";

    private static string Side(List<Participant> side) =>
        string.Join(
            " + ",
            side.Select(each =>
                (
                    each.Count == Expr.One ? ""
                    : each.Count is { IsNumber: true, Number.Sign: >= 0 }
                    && each.Count.Number.ToExactDecimal() is { } digits
                        ? digits + " "
                    : $"({Format(each.Count)}) "
                ) + Quote(each.Species.Id)
            )
        );

    private IEnumerable<string> Words(string attribute) =>
        (annotation?.Attribute(attribute)?.Value ?? "")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Where(id => model.Quantities.Any(each => each.Id == id));

    private ConstantFolder Start()
    {
        var underWay = new HashSet<Symbol>();
        ConstantFolder? folder = null;
        return folder = new ConstantFolder(e =>
            e.Symbol == Symbol.Time ? 0
            : underWay.Add(e.Symbol) ? folder?.Evaluate(initials[model.Named(e.Symbol)] ?? Expr.Zero) ?? 0
            : throw file.Invalid(
                model.Named(e.Symbol).Element,
                $"the initial value of '{e.Symbol.Name}' depends on itself"
            )
        );
    }

    // An event may not change a parameter that another one was computed from, but it may change a state.
    private bool MustBeState(Quantity quantity) =>
        quantity.IsAssignedByEvent
        && (
            quantity.Kind == "species"
            || initials.Any(other =>
                other.Value is { } value
                && !model.SymbolOf(other.Key).IsState
                && Expr.SymbolsRead(value).Contains(model.SymbolOf(quantity))
            )
        );

    private string Declaration(string kind, Quantity quantity, Expr value) =>
        $"{kind} {Quote(quantity.Id)} = {Format(value)}{Description(quantity.Element, quantity.Id)}{(kind is "parameter" or "let" && !used.Contains(model.SymbolOf(quantity)) ? " # unused" : "")}";

    private string Flow(Reaction reaction) =>
        reaction.Reactants.Count + reaction.Products.Count == 0
            ? Declaration("let", reaction.Quantity, reaction.Rate)
            : $"flow {Quote(reaction.Quantity.Id)}: {$"{Side(reaction.Reactants)} -> {Side(reaction.Products)}".Trim()} @ {Format(reaction.Rate)}{Description(reaction.Quantity.Element, reaction.Quantity.Id)}";

    /// <summary>The 'infected' and 'simulate' lines. Checking the text here means that no file is written which would not run.</summary>
    private string Closing(string text)
    {
        CheckedModel result;
        try
        {
            result = ModelBinder.Check(new SourceText(file.Path, text), new Dictionary<string, double>());
        }
        catch (EpiLangException failure)
        {
            throw file.Unsupported(
                file.Model,
                $"this model ({failure.Diagnostics.First(each => each.IsError).Message})"
            );
        }
        string infected =
            Words("infected").Where(id => result.States.Any(state => state.Name == id)).ToList() is { Count: > 0 } known
                ? $"infected {string.Join(", ", known.Select(Quote))}\n"
            : new InfectionStructure(result).SuggestInfected() is { Count: > 0 } suggested
                ? $"# For R0, say which compartments carry the infection. The flows suggest:\n# infected {string.Join(", ", suggested.Select(symbol => Quote(symbol.Name)))}\n\n"
            : "";
        return infected
            + (
                annotation?.Attribute("to") is { } to
                && model.Math.Literal(annotation, to.Value) is { Number.Sign: >= 0 } end
                    ? $"simulate to = {Format(end)}\n"
                    : "simulate to = 100 # SBML does not say for how long\n"
            );
    }
}
