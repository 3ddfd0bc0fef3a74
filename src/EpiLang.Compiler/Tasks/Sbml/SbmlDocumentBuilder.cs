using System.Xml;
using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Builds the XML of an SBML Level 3 Version 2 document. It is given single elements of the model, such as I[child],
/// and formulas that have not been expanded yet.
/// </summary>
internal sealed class SbmlDocumentBuilder
{
    private readonly SbmlIds ids;
    private readonly FormulaExpander expander;
    private readonly MathWriter mathWriter;

    // SBML puts every species in a compartment, so the document has one, of size 1, that holds them all.
    private readonly string compartmentId;

    private readonly List<XElement> species = [];
    private readonly List<XElement> parameters = [];
    private readonly List<XElement> initialAssignments = [];
    private readonly List<XElement> rules = [];
    private readonly List<XElement> reactions = [];
    private readonly List<XElement> events = [];
    private readonly List<XElement> diseaseFreeValues = [];

    public SbmlDocumentBuilder(SbmlIds ids, FormulaExpander expander)
    {
        this.ids = ids;
        this.expander = expander;
        mathWriter = new MathWriter(ids);
        compartmentId = ids.CreateId("population");
    }

    public void AddSpecies(Expr element, double initialAmount) =>
        species.Add(
            Element(
                "species",
                IdAndName(element),
                Attribute("compartment", compartmentId),
                Attribute("initialAmount", initialAmount),
                Attribute("hasOnlySubstanceUnits", true),
                Attribute("boundaryCondition", false),
                Attribute("constant", false)
            )
        );

    /// <summary>A parameter without a value needs a rule or an initial assignment.</summary>
    public void AddParameter(Expr element, double? value, bool isConstant) =>
        parameters.Add(
            Element("parameter", IdAndName(element), Attribute("value", value), Attribute("constant", isConstant))
        );

    public void AddInitialAssignment(Expr element, Expr value) =>
        initialAssignments.Add(Element("initialAssignment", Reference("symbol", element), Math(value)));

    public void AddAssignmentRule(Expr element, Expr value) =>
        rules.Add(Element("assignmentRule", Reference("variable", element), Math(value)));

    public void AddRateRule(Expr element, Expr derivative) =>
        rules.Add(Element("rateRule", Reference("variable", element), Math(derivative)));

    public void AddReaction(Expr element, List<Term> reactants, List<Term> products, Expr rate)
    {
        // A modifier is a species that the rate reads, and that is neither a reactant nor a product.
        var expandedRate = expander.Expand(rate);
        var statesRead = Expr.Subexpressions([expandedRate], throughLets: false).Where(part => part.IsStateRef);
        var modifiers = statesRead.Except(reactants.Concat(products).Select(term => term.Element));

        var reaction = Element(
            "reaction",
            IdAndName(element),
            Attribute("reversible", false),
            ListUnlessEmpty("listOfReactants", reactants.Select(SpeciesReference)),
            ListUnlessEmpty("listOfProducts", products.Select(SpeciesReference)),
            ListUnlessEmpty("listOfModifiers", modifiers.Select(ModifierReference)),
            Element("kineticLaw", mathWriter.WriteMath(expandedRate))
        );
        reactions.Add(reaction);
    }

    /// <summary>Of the events that are due at one moment, the one with the highest priority runs first.</summary>
    public void AddEvent(Expr condition, bool isTrueBeforeStart, int? priority, OrderedDictionary<Expr, Expr> newValues)
    {
        var trigger = Element(
            "trigger",
            Attribute("initialValue", isTrueBeforeStart),
            Attribute("persistent", true),
            Math(condition)
        );
        var order = priority is { } rank ? Element("priority", Math(rank)) : null;
        var assignments = newValues.Select(entry => EventAssignment(entry.Key, entry.Value));

        // In EpiLang, an event sees the changes of those that ran before it at the same moment.
        var valueTiming = Attribute("useValuesFromTriggerTime", false);
        events.Add(
            Element("event", valueTiming, trigger, order, ListUnlessEmpty("listOfEventAssignments", assignments))
        );
    }

    public void AddDiseaseFreeValue(Expr element, Expr value) =>
        diseaseFreeValues.Add(
            new XElement(SimulateAnnotation.DiseaseFreeName, Reference("variable", element), Math(value))
        );

    /// <summary>Returns the text of the document, with all that has been added.</summary>
    public string Build(ModelHeader header)
    {
        XElement?[] lists =
        [
            Element("listOfCompartments", Compartment()),
            ListUnlessEmpty("listOfSpecies", species),
            ListUnlessEmpty("listOfParameters", parameters),
            ListUnlessEmpty("listOfInitialAssignments", initialAssignments),
            ListUnlessEmpty("listOfRules", rules),
            ListUnlessEmpty("listOfReactions", reactions),
            ListUnlessEmpty("listOfEvents", events),
        ];
        var model = Element(
            "model",
            Attribute("id", ids.CreateId(header.Name)),
            Attribute("name", header.Description),
            ListUnlessEmpty("notes", header.Notes.Select(Paragraph)),
            Annotation(header),
            lists
        );

        var root = Element("sbml", Attribute("level", 3), Attribute("version", 2), model);
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}\n".ReplaceLineEndings("\n");
    }

    private XElement SpeciesReference(Term term) =>
        Element(
            "speciesReference",
            DeclareComputedCount(term),
            Reference("species", term.Element),
            Attribute("stoichiometry", term.Count.ToDouble()),
            Attribute("constant", true)
        );

    /// <summary>A count follows its parameters by an initial assignment. Returns the id that this needs.</summary>
    private XAttribute? DeclareComputedCount(Term term)
    {
        if (term.CountFormula is not { } formula || expander.Expand(formula).Depends == Depends.None)
            return null;

        var count = new Symbol($"count_{ids.IdOf(term.Element)}", SymbolKind.Parameter).Value;
        AddInitialAssignment(count, formula);
        return Reference("id", count);
    }

    private XElement ModifierReference(Expr element) =>
        Element("modifierSpeciesReference", Reference("species", element));

    private XElement EventAssignment(Expr element, Expr value) =>
        Element("eventAssignment", Reference("variable", element), Math(value));

    private static XElement Paragraph(string text) => new(XmlNamespaces.Xhtml + "p", WithValidCharacters(text));

    /// <summary>An import reads this through <see cref="SimulateAnnotation"/>.</summary>
    private XElement Annotation(ModelHeader header)
    {
        var simulate = new XElement(
            SimulateAnnotation.ElementName,
            header.Settings.Select(setting => Attribute(setting.Key, setting.Value)),
            IdList("infected", header.Infected),
            IdList("outputs", header.Outputs),
            IdList("compartments", header.Compartments),
            IdList("states", header.States),
            diseaseFreeValues
        );
        return Element("annotation", simulate);
    }

    private XAttribute IdList(string name, List<Expr> elements) =>
        new(name, string.Join(' ', elements.Select(ids.IdOf)));

    private XElement Compartment() =>
        Element(
            "compartment",
            Attribute("id", compartmentId),
            Attribute("size", 1),
            Attribute("spatialDimensions", 3),
            Attribute("constant", true)
        );

    /// <summary>
    /// SBML's name is free text. It holds the description, or else the name in the model if the id differs from that.
    /// The members of a family share one description, so they always get their own names.
    /// </summary>
    private XAttribute?[] IdAndName(Expr element)
    {
        var symbol = element.Symbol;
        string id = ids.IdOf(element);
        bool isFamilyMember = element.Args.Length > 0;
        bool showsModelName = isFamilyMember || (symbol.Description is null && id != symbol.Name);

        string? name = showsModelName ? SbmlIds.NameOf(element) : symbol.Description;
        return [Attribute("id", id), Attribute("name", name)];
    }

    private XAttribute Reference(string attributeName, Expr element) => new(attributeName, ids.IdOf(element));

    private XElement Math(Expr formula) => mathWriter.WriteMath(expander.Expand(formula));

    /// <summary>Content that is null is left out.</summary>
    private static XElement Element(string name, params object?[] content) =>
        new(XmlNamespaces.Level3Version2 + name, content);

    private static XElement? ListUnlessEmpty(string name, IEnumerable<XElement> items)
    {
        var list = Element(name, items);
        return list.HasElements ? list : null;
    }

    private static XAttribute? Attribute(string name, object? value) =>
        value switch
        {
            null => null,
            string text => new XAttribute(name, WithValidCharacters(text)),
            _ => new XAttribute(name, value),
        };

    /// <summary>Puts a space for each character that XML forbids, as it does most control characters.</summary>
    private static string WithValidCharacters(string text) =>
        string.Concat(text.Select(character => IsValidInXml(character) ? character : ' '));

    private static bool IsValidInXml(char character) => XmlConvert.IsXmlChar(character) || char.IsSurrogate(character);
}

/// <summary>What a document says about the model as a whole, in its attributes, notes and annotation.</summary>
internal sealed record ModelHeader(
    string Name,
    string? Description,
    List<string> Notes,
    OrderedDictionary<string, object> Settings,
    List<Expr> Infected,
    List<Expr> Outputs,
    List<Expr> Compartments,
    List<Expr> States
);
