using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Anything with an id that a formula can name, in amounts.</summary>
internal sealed class Quantity(string id, XElement element)
{
    public string Id => id;

    public XElement Element => element;

    public string Kind => element.Name.LocalName;

    public XElement? Initial { get; set; }

    public XElement? Rule { get; set; }

    public XElement? RateRule { get; set; }

    public bool IsAssignedByEvent { get; set; }

    public Symbol? Symbol { get; set; }

    public bool IsBeingRead { get; set; }

    /// <summary>Whether reactions change it.</summary>
    public bool Reacts =>
        Kind == "species"
        && SbmlFile.Flag(element, "boundaryCondition") != true
        && SbmlFile.Flag(element, "constant") != true
        && Rule is null
        && RateRule is null;
}

internal sealed record Participant(Quantity Species, Expr Count);

internal sealed record Reaction(Quantity Quantity, Expr Rate, List<Participant> Reactants, List<Participant> Products)
{
    public Expr ChangeOf(Quantity species) =>
        Expr.Add(Products.Where(each => each.Species == species).Select(each => each.Count))
        - Expr.Add(Reactants.Where(each => each.Species == species).Select(each => each.Count));
}

/// <summary>The meaning of an SBML model (Level 3 Version 2 Core, sections 3.4 and 4): each quantity's value, in terms of the others.</summary>
internal sealed class SbmlModel
{
    private readonly SbmlFile file;
    private readonly OrderedDictionary<string, Quantity> quantities = [];
    private readonly Dictionary<Quantity, Dictionary<string, Quantity>> locals = [];
    private readonly Dictionary<Quantity, Reaction> reactions = [];

    public SbmlModel(SbmlFile file)
    {
        this.file = file;
        RefuseWhatIsUnsupported();
        var reactionElements = file.List(file.Model, "listOfReactions").ToList();
        var references = reactionElements
            .SelectMany(reaction =>
                file.List(reaction, "listOfReactants").Concat(file.List(reaction, "listOfProducts"))
            )
            .Where(reference => reference.Attribute("id") is not null && file.Level == 3);
        string[] lists = ["listOfCompartments", "listOfSpecies", "listOfParameters"];
        foreach (
            var element in lists
                .SelectMany(list => file.List(file.Model, list))
                .Concat(reactionElements)
                .Concat(references)
        )
        {
            if (!quantities.TryAdd(file.Required(element, "id"), new(file.Required(element, "id"), element)))
                throw file.Invalid(element, $"the id '{file.Required(element, "id")}' is used twice");
        }
        foreach (var reaction in Of("reaction").ToList())
            locals[reaction] = Locals(reaction);
        Math = new MathReader(
            file,
            (
                quantities.ContainsKey("pi") ? new Symbol("π", SymbolKind.Data) { Data = Symbol.Pi.Data } : Symbol.Pi
            ).Value,
            RateOf
        );

        // In Level 3 Version 2, a rule or an assignment without a formula does nothing.
        foreach (var assignment in file.List(file.Model, "listOfInitialAssignments"))
            Target(assignment, "symbol").Initial = SbmlFile.MathOf(assignment);
        foreach (var rule in file.List(file.Model, "listOfRules"))
        {
            if (rule.Name.LocalName == "rateRule")
                Target(rule, "variable").RateRule = SbmlFile.MathOf(rule);
            else
                Target(rule, "variable").Rule = SbmlFile.MathOf(rule);
        }
        foreach (var assignment in Events.SelectMany(Assignments))
            Target(assignment, "variable").IsAssignedByEvent = true;
        foreach (
            var varying in Of("species")
                .Where(species => !IsAmount(species))
                .Select(species => Target(species.Element, "compartment"))
                .Where(compartment => !IsFixed(SymbolOf(compartment).Value))
        )
            throw file.Unsupported(varying.Element, $"the compartment '{varying.Id}', whose size changes,");
        foreach (var quantity in Quantities.Where(each => each.Kind != "reaction" && each.Rule is null))
            SymbolOf(quantity);
    }

    public MathReader Math { get; }

    public IEnumerable<Quantity> Quantities => quantities.Values;

    public IEnumerable<XElement> Events =>
        file.List(file.Model, "listOfEvents").Where(e => SbmlFile.MathOf(e.Element(file.Core + "trigger")) is not null);

    public IEnumerable<XElement> Assignments(XElement e) =>
        file.List(e, "listOfEventAssignments").Where(assignment => SbmlFile.MathOf(assignment) is not null);

    public IEnumerable<Quantity> Of(string kind) => Quantities.Where(quantity => quantity.Kind == kind);

    public Quantity Named(Symbol symbol) => quantities[symbol.Name];

    public Quantity Target(XElement element, string attribute) => Find(file.Required(element, attribute), element);

    /// <summary>A name that no id has, for something of the importer's own.</summary>
    public string Fresh(string name) => quantities.ContainsKey(name) ? Fresh(name + "_") : name;

    /// <summary>What an id means in a formula: for most species, their concentration.</summary>
    public Expr Meaning(string id, XElement at) => SymbolOf(Find(id, at)).Value / Size(Find(id, at));

    /// <summary>A formula for a quantity, turned into its amount.</summary>
    public Expr Amount(Quantity quantity, XElement math) => Math.Number(math, Meaning) * Size(quantity);

    public Symbol SymbolOf(Quantity quantity)
    {
        if (quantity.Symbol is { } known)
            return known;
        if (quantity.Kind != "reaction" && quantity.Rule is null)
            return quantity.Symbol = new Symbol(
                quantity.Id,
                quantity.Reacts || quantity.RateRule is not null ? SymbolKind.State : SymbolKind.Parameter
            );
        if (quantity.IsBeingRead)
            throw file.Invalid(quantity.Element, $"'{quantity.Id}' is defined in terms of itself");
        quantity.IsBeingRead = true;
        var law = SbmlFile.MathOf(quantity.Element.Element(file.Core + "kineticLaw"));
        var value =
            quantity.Rule is { } rule ? Amount(quantity, rule)
            : law is null
                ? throw file.Unsupported(quantity.Element, $"the reaction '{quantity.Id}', which has no kinetic law,")
            : Math.Number(law, (id, at) =>
                locals[quantity].TryGetValue(id, out var local) ? SymbolOf(local).Value : Meaning(id, at)
            );
        return quantity.Symbol = Symbol.Let(quantity.Id, new Definition([], value));
    }

    /// <summary>Null if the file gives none.</summary>
    public Expr? InitialOf(Quantity quantity)
    {
        var element = quantity.Element;
        Expr? Given(string attribute) =>
            element.Attribute(attribute) is { } text ? Math.Literal(element, text.Value) : null;
        var value =
            quantity.Initial is { } math ? Amount(quantity, math)
            : Given("initialConcentration") is { } concentration
                ? concentration * SymbolOf(Target(element, "compartment")).Value
            : Given("initialAmount")
                ?? Given("value")
                ?? Given("size")
                ?? Given("stoichiometry")
                ?? (quantity.Kind == "compartment" ? Expr.One : null);
        return value is null
            ? null
            : new Rewriter(
                (e, self) =>
                    !e.DependsOn(Depends.Time) ? e
                    : e.Let is { } let ? self.Rewrite(let.Body)
                    : e.Op == Op.Ref ? Expr.Zero
                    : self.RewriteChildren(e)
            ).Rewrite(value);
    }

    public Reaction ReactionOf(Quantity quantity) =>
        reactions.TryGetValue(quantity, out var known)
            ? known
            : reactions[quantity] = new Reaction(
                quantity,
                SymbolOf(quantity).Definition?.Body ?? Expr.Zero,
                Participants(quantity, "listOfReactants"),
                Participants(quantity, "listOfProducts")
            );

    /// <summary>Whether it keeps its value for the whole run.</summary>
    public bool IsFixed(Expr e) =>
        e.IsTimeInvariant
        && !Expr.SymbolsRead(e)
            .Exists(symbol => symbol.Kind == SymbolKind.Parameter && Named(symbol).IsAssignedByEvent);

    private Quantity Find(string id, XElement at) =>
        quantities.TryGetValue(id, out var quantity) ? quantity : throw file.Invalid(at, $"nothing has the id '{id}'");

    private bool IsAmount(Quantity quantity) =>
        quantity.Kind != "species"
        || SbmlFile.Flag(quantity.Element, "hasOnlySubstanceUnits") == true
        || (
            Target(quantity.Element, "compartment") is var home
            && home.Element.Attribute("spatialDimensions")?.Value.Trim() is "0" or "0.0"
            && home.Element.Attribute("size") is null
            && (home.Initial ?? home.Rule) is null
        );

    private Expr Size(Quantity quantity) =>
        IsAmount(quantity) ? Expr.One : SymbolOf(Target(quantity.Element, "compartment")).Value;

    private Expr RateOf(string id, XElement at)
    {
        var quantity = Find(id, at);
        if (quantity.RateRule is { } rule)
            return Math.Number(rule, Meaning);
        return quantity.Reacts
            ? Expr.Add(
                Of("reaction")
                    .Select(reaction =>
                        Change(reaction, quantity) is { IsZero: false } change
                            ? change * SymbolOf(reaction).Value
                            : Expr.Zero
                    )
            ) / Size(quantity)
            : throw file.Unsupported(at, $"the rate of '{id}', which a rule assigns,");
    }

    private Expr Change(Quantity reaction, Quantity species) =>
        new Reaction(
            reaction,
            Expr.Zero,
            Participants(reaction, "listOfReactants"),
            Participants(reaction, "listOfProducts")
        ).ChangeOf(species);

    private Dictionary<string, Quantity> Locals(Quantity reaction)
    {
        var (law, own) = (reaction.Element.Element(file.Core + "kineticLaw"), new Dictionary<string, Quantity>());
        foreach (var element in file.List(law, "listOfLocalParameters").Concat(file.List(law, "listOfParameters")))
        {
            string id = file.Required(element, "id"),
                name = quantities.ContainsKey(id) ? Fresh($"{reaction.Id}_{id}") : id;
            quantities[name] = own[id] = new Quantity(name, element);
        }
        return own;
    }

    private List<Participant> Participants(Quantity reaction, string list) =>
        [
            .. file.List(reaction.Element, list)
                .Where(reference => Target(reference, "species").Reacts)
                .Select(reference =>
                {
                    var species = Target(reference, "species");
                    var count =
                        SbmlFile.MathOf(reference.Element(file.Core + "stoichiometryMath")) is { } math
                            ? Math.Number(math, Meaning)
                        : file.Level == 3 && reference.Attribute("id") is not null
                            ? SymbolOf(Target(reference, "id")).Value
                        : Math.Literal(reference, reference.Attribute("stoichiometry")?.Value ?? "1");
                    if (
                        (species.Element.Attribute("conversionFactor") ?? file.Model.Attribute("conversionFactor")) is
                        { } factor
                    )
                        count *= Meaning(factor.Value.Trim(), species.Element);
                    return IsFixed(count)
                        ? new Participant(species, count)
                        : throw file.Unsupported(
                            reference,
                            $"a stoichiometry that changes, in the reaction '{reaction.Id}',"
                        );
                }),
        ];

    private void RefuseWhatIsUnsupported()
    {
        string? Named(XElement element) =>
            element.Name.LocalName switch
            {
                "algebraicRule" => "an algebraic rule",
                "delay"
                    when SbmlFile.MathOf(element) is { } delay
                        && !(delay.Name.LocalName == "cn" && delay.Value.Trim() is "0" or "0.0") =>
                    "an event with a delay",
                "priority" when SbmlFile.MathOf(element) is not null => "an event with a priority",
                "constraint" when SbmlFile.MathOf(element) is not null => "a constraint",
                "reaction" when SbmlFile.Flag(element, "fast") == true =>
                    $"the fast reaction '{element.Attribute("id")?.Value}'",
                "csymbol"
                    when element.Attribute("definitionURL")?.Value.Trim().EndsWith("/delay", StringComparison.Ordinal)
                        == true => "a delay",
                _ => null,
            };
        Diagnostic[] refusals =
        [
            .. file.Content()
                .Where(element => Named(element) is not null)
                .Take(Limits.MaxErrorsShown)
                .Select(element => file.Refusal(element, Named(element) ?? "")),
        ];
        if (refusals.Length > 0)
            throw new EpiLangException(FailureKind.Model, refusals);
    }
}
