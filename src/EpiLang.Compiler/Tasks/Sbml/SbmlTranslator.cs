using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Translates the quantities of an SBML model to symbols, and its formulas to expressions, with the meaning that SBML
/// Level 3 Version 2 Core gives them in sections 3.4 and 4. The symbol of a species always holds its amount, while in
/// SBML's formulas its id usually stands for its concentration.
/// </summary>
internal sealed class SbmlTranslator
{
    private readonly SbmlFile file;
    private readonly QuantityTable quantities;
    private readonly MathReader math;
    private readonly Dictionary<Quantity, Symbol> symbols = [];
    private readonly HashSet<Quantity> beingDefined = [];

    public SbmlTranslator(SbmlFile file, QuantityTable quantities, FunctionDefinitions functions)
    {
        this.file = file;
        this.quantities = quantities;
        math = new MathReader(file, functions, PiFor(quantities), RateOf);
        Instant = TriggerTiming.CreateInstant(quantities.UnusedId("instant"));
    }

    /// <inheritdoc cref="ImportedModel.Instant"/>
    public Symbol Instant { get; }

    /// <summary>Concentrations are converted to amounts by the compartment's size, which must be constant.</summary>
    public void RefuseChangingCompartments()
    {
        foreach (var species in quantities.All.Where(IsConcentration))
        {
            var compartment = quantities.CompartmentOf(species);
            if (!quantities.IsConstant(SymbolOf(compartment).Value))
                throw file.Unsupported(compartment.Element, $"the compartment '{compartment.Id}', whose size changes,");
        }
    }

    /// <summary>The symbol is created on first use. That of a computed quantity is a let.</summary>
    public Symbol SymbolOf(Quantity quantity)
    {
        if (symbols.TryGetValue(quantity, out var existing))
            return existing;

        var symbol = quantity.IsComputed ? CreateLet(quantity) : CreateStored(quantity);
        symbols[quantity] = symbol;
        return symbol;
    }

    /// <summary>The assignment rule or the kinetic law of a computed quantity.</summary>
    public Expr DefinitionOf(Quantity quantity) =>
        SymbolOf(quantity).Definition?.Body ?? throw new InvalidOperationException($"{quantity.Id} is not computed.");

    /// <summary>The initial value of a stored quantity, or null if the file gives none.</summary>
    public Expr? TranslateInitialValue(Quantity quantity)
    {
        var value = quantity.InitialAssignment is { } formula
            ? TranslateAmount(quantity, formula)
            : ReadInitialAttribute(quantity);
        return value is null ? null : new Rewriter(AtTimeZero).Rewrite(value);
    }

    /// <summary>Translates a formula for a quantity or its rate, converting a concentration to an amount.</summary>
    public Expr TranslateAmount(Quantity quantity, XElement formula) =>
        math.ReadNumber(formula, Resolve) * AmountFactor(quantity);

    public Reaction TranslateReaction(Quantity reaction) =>
        new(reaction, Rate: DefinitionOf(reaction), TranslateStoichiometry(reaction));

    public ImportedEvent TranslateEvent(EventElement source)
    {
        var condition = TriggerTiming.ForImport(math.ReadCondition(source.Condition, Resolve), Instant);

        var assignments = new List<Assignment>();
        foreach (var assignment in source.Assignments)
        {
            var target = quantities.NamedBy(assignment.Element, "variable");
            assignments.Add(new Assignment(target, TranslateAmount(target, assignment.Formula)));
        }
        return new ImportedEvent(source, condition, TranslatePriority(source), assignments);
    }

    private Rational? TranslatePriority(EventElement source)
    {
        if (source.Priority is not { } formula)
            return null;

        var priority = math.ReadNumber(formula, Resolve);
        if (!priority.IsNumber)
            throw file.Unsupported(formula, "an event whose priority is not a plain number");
        return priority.Number;
    }

    // If the model has a quantity called pi, the number is written with its other name.
    private static Expr PiFor(QuantityTable quantities) =>
        quantities.Contains("pi") ? new Symbol("π", SymbolKind.Data) { Data = Symbol.Pi.Data }.Value : Symbol.Pi.Value;

    private static Symbol CreateStored(Quantity quantity) =>
        new(quantity.Id, quantity.IsIntegrated ? SymbolKind.State : SymbolKind.Parameter);

    private Symbol CreateLet(Quantity quantity)
    {
        if (!beingDefined.Add(quantity))
            throw file.Invalid(quantity.Element, $"'{quantity.Id}' is defined in terms of itself");

        var body = quantity.AssignmentRule is { } rule
            ? TranslateAmount(quantity, rule)
            : TranslateKineticLaw(quantity);
        beingDefined.Remove(quantity);
        return Symbol.Let(quantity.Id, new Definition([], body));
    }

    private Expr TranslateKineticLaw(Quantity reaction)
    {
        if (file.Child(reaction.Element, "kineticLaw")?.Formula() is not { } formula)
            throw file.Unsupported(reaction.Element, $"the reaction '{reaction.Id}', which has no kinetic law,");

        return math.ReadNumber(formula, ResolveLocalFirst);

        Expr ResolveLocalFirst(string id, XElement at) =>
            reaction.LocalParameters.TryGetValue(id, out var local) ? SymbolOf(local).Value : Resolve(id, at);
    }

    private Expr? ReadInitialAttribute(Quantity quantity)
    {
        var element = quantity.Element;
        if (file.ReadNumber(element, "initialConcentration") is { } concentration)
            return concentration * CompartmentSize(quantity);

        var defaultValue = quantity.IsCompartment ? Expr.One : null;
        return file.ReadNumber(element, "initialAmount")
            ?? file.ReadNumber(element, "value")
            ?? file.ReadNumber(element, "size")
            ?? file.ReadNumber(element, "stoichiometry")
            ?? defaultValue;
    }

    /// <summary>Puts 0 for the time, and inlines the lets that read it.</summary>
    private static Expr AtTimeZero(Expr expression, Rewriter rewriter)
    {
        if (!expression.DependsOn(Depends.Time))
            return expression;
        if (expression.Let is { } let)
            return rewriter.Rewrite(let.Body);
        return expression.Op == Op.Ref ? Expr.Zero : rewriter.RewriteChildren(expression);
    }

    private Stoichiometry TranslateStoichiometry(Quantity reaction) =>
        new(TranslateParticipants(reaction, "listOfReactants"), TranslateParticipants(reaction, "listOfProducts"));

    private List<Participant> TranslateParticipants(Quantity reaction, string listName)
    {
        var participants = new List<Participant>();
        foreach (var reference in file.Items(reaction.Element, listName))
        {
            var species = quantities.NamedBy(reference, "species");
            if (!species.IsChangedByReactions)
                continue;

            var count = ApplyConversionFactor(TranslateCount(reference), species);
            if (!quantities.IsConstant(count))
                throw file.Unsupported(reference, $"a stoichiometry that changes, in the reaction '{reaction.Id}',");

            participants.Add(new Participant(species, count));
        }
        return participants;
    }

    private Expr TranslateCount(XElement reference)
    {
        if (file.Child(reference, "stoichiometryMath")?.Formula() is { } formula)
            return math.ReadNumber(formula, Resolve);
        if (file.IsNamedStoichiometry(reference))
            return SymbolOf(quantities.NamedBy(reference, "id")).Value;
        return file.ReadNumber(reference, "stoichiometry") ?? Expr.One;
    }

    private Expr ApplyConversionFactor(Expr count, Quantity species)
    {
        string? factorId = species.Element.TrimmedAttribute("conversionFactor")
            ?? file.Model.TrimmedAttribute("conversionFactor");
        return factorId is null ? count : count * Resolve(factorId, species.Element);
    }

    /// <summary>What an id stands for in a formula.</summary>
    private Expr Resolve(string id, XElement at)
    {
        var quantity = quantities.Find(id, at);
        return SymbolOf(quantity).Value / AmountFactor(quantity);
    }

    /// <summary>What rateOf(id) stands for in a formula.</summary>
    private Expr RateOf(string id, XElement at)
    {
        var quantity = quantities.Find(id, at);
        if (quantity.RateRule is { } rule)
            return math.ReadNumber(rule, Resolve);
        if (!quantity.IsChangedByReactions)
            throw file.Unsupported(at, $"the rate of '{id}', which a rule assigns,");

        var terms = new List<Expr>();
        foreach (var reaction in quantities.Reactions)
        {
            var change = TranslateStoichiometry(reaction).NetChangeOf(quantity);
            if (!change.IsZero)
                terms.Add(change * SymbolOf(reaction).Value);
        }
        return Expr.Add(terms) / AmountFactor(quantity);
    }

    /// <summary>The factor that turns what an id means in SBML's formulas into what its symbol holds.</summary>
    private Expr AmountFactor(Quantity quantity) => IsConcentration(quantity) ? CompartmentSize(quantity) : Expr.One;

    private Expr CompartmentSize(Quantity species) => SymbolOf(quantities.CompartmentOf(species)).Value;

    private bool IsConcentration(Quantity quantity) =>
        quantity.IsSpecies
        && quantity.Element.BooleanAttribute("hasOnlySubstanceUnits") != true
        && !IsSizelessPoint(quantities.CompartmentOf(quantity));

    // A species in a compartment with no dimensions and no size has no concentration.
    private static bool IsSizelessPoint(Quantity compartment) =>
        compartment.Element.TrimmedAttribute("spatialDimensions") is "0" or "0.0"
        && compartment.Element.Attribute("size") is null
        && compartment.InitialAssignment is null
        && compartment.AssignmentRule is null;
}
