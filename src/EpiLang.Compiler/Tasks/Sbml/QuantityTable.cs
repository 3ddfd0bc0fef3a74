using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The quantities of an SBML model, by id and in the order in which they are declared.</summary>
internal sealed class QuantityTable
{
    private readonly SbmlFile file;
    private readonly OrderedDictionary<string, Quantity> quantitiesById = [];

    private QuantityTable(SbmlFile file) => this.file = file;

    public IEnumerable<Quantity> All => quantitiesById.Values;

    public IEnumerable<Quantity> Reactions => All.Where(quantity => quantity.IsReaction);

    /// <summary>The quantity that <see cref="RenameIfCalledT"/> gave another id, if any.</summary>
    public Quantity? RenamedFromT { get; private set; }

    public static QuantityTable Collect(SbmlFile file)
    {
        var table = new QuantityTable(file);
        foreach (var element in GlobalDeclarations(file))
            table.AddGlobal(element);
        foreach (var reaction in table.Reactions.ToList())
            table.AddLocalParameters(reaction);
        return table;
    }

    /// <summary>
    /// Records on each quantity what assigns to it. A rule or an assignment without a formula has no effect, as Level 3
    /// Version 2 specifies.
    /// </summary>
    public void AttachAssignments(List<EventElement> events)
    {
        foreach (var assignment in file.Items(file.Model, "listOfInitialAssignments"))
            NamedBy(assignment, "symbol").InitialAssignment = assignment.Formula();

        foreach (var rule in file.Items(file.Model, "listOfRules"))
        {
            var target = NamedBy(rule, "variable");
            if (rule.Name.LocalName == "rateRule")
                target.RateRule = rule.Formula();
            else
                target.AssignmentRule = rule.Formula();
        }

        foreach (var assignment in events.SelectMany(sbmlEvent => sbmlEvent.Assignments))
            NamedBy(assignment.Element, "variable").IsAssignedByEvent = true;
    }

    /// <summary>A quantity that varies is shown in results, where the column t is the time.</summary>
    public void RenameIfCalledT()
    {
        if (quantitiesById.GetValueOrDefault("t") is not { Varies: true } quantity)
            return;

        quantity.Id = UnusedId(quantity.Id);
        RenamedFromT = quantity;
    }

    public bool Contains(string id) => quantitiesById.ContainsKey(id);

    public Quantity Find(string id, XElement at) =>
        quantitiesById.GetValueOrDefault(id) ?? throw file.Invalid(at, $"nothing has the id '{id}'");

    /// <summary>The quantity whose id stands in this attribute.</summary>
    public Quantity NamedBy(XElement element, string attribute) => Find(file.ReadId(element, attribute), element);

    public Quantity CompartmentOf(Quantity species) => NamedBy(species.Element, "compartment");

    public Quantity QuantityOf(Symbol symbol) =>
        symbol.Name == RenamedFromT?.Id ? RenamedFromT : quantitiesById[symbol.Name];

    /// <summary>Appends underscores to a name until no quantity has it.</summary>
    public string UnusedId(string name)
    {
        while (Contains(name))
            name += "_";
        return name;
    }

    /// <summary>Whether an expression keeps its value for the whole run, even through events.</summary>
    public bool IsConstant(Expr expression)
    {
        if (!expression.IsTimeInvariant)
            return false;

        var parameters = Expr.SymbolsRead(expression).Where(symbol => symbol.Kind == SymbolKind.Parameter);
        return !parameters.Any(parameter => QuantityOf(parameter).IsAssignedByEvent);
    }

    private static List<XElement> GlobalDeclarations(SbmlFile file)
    {
        List<XElement> reactions = [.. file.Items(file.Model, "listOfReactions")];
        List<XElement> declarations =
        [
            .. file.Items(file.Model, "listOfCompartments"),
            .. file.Items(file.Model, "listOfSpecies"),
            .. file.Items(file.Model, "listOfParameters"),
            .. reactions,
        ];

        declarations.AddRange(reactions.SelectMany(file.SpeciesReferences).Where(file.IsNamedStoichiometry));
        return declarations;
    }

    private void AddGlobal(XElement element)
    {
        string id = file.ReadId(element);
        if (!quantitiesById.TryAdd(id, new Quantity(id, element)))
            throw file.Invalid(element, $"the id '{id}' is used twice");
    }

    // EpiLang has no local names, so a local parameter becomes a global one, and is renamed if its id is taken.
    private void AddLocalParameters(Quantity reaction)
    {
        var kineticLaw = file.Child(reaction.Element, "kineticLaw");
        var level3Parameters = file.Items(kineticLaw, "listOfLocalParameters");
        var level2Parameters = file.Items(kineticLaw, "listOfParameters");
        foreach (var element in level3Parameters.Concat(level2Parameters))
        {
            string localId = file.ReadId(element);
            string globalId = Contains(localId) ? UnusedId($"{reaction.Id}_{localId}") : localId;

            var parameter = new Quantity(globalId, element);
            quantitiesById.Add(globalId, parameter);
            reaction.LocalParameters[localId] = parameter;
        }
    }
}
