using System.Xml;
using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>A model as SBML Level 3 Version 2, element by element. Every state is a species, counted as an amount.</summary>
internal sealed class SbmlExporter
{
    private const int MostStates = 20_000,
        MostParts = 2_000_000;

    private static readonly XNamespace Core = "http://www.sbml.org/sbml/level3/version2/core",
        Xhtml = "http://www.w3.org/1999/xhtml";

    private readonly InitialState start;
    private readonly CheckedModel model;
    private readonly SbmlIds ids;
    private readonly MathWriter writer;
    private readonly Rewriter writingOut;
    private readonly List<Symbol> states;
    private readonly List<XElement> parameters = [],
        initials = [],
        rules = [];

    public SbmlExporter(InitialState start)
    {
        (this.start, model) = (start, start.Model);
        ids = new SbmlIds(
            model
                .States.Concat(model.Parameters)
                .Concat(model.Lets)
                .Concat(model.Flows.Select(flow => flow.Rate))
                .Select(symbol => symbol.Name)
        );
        var lets = model.Lets.Where(let => (let.Depends & Depends.Incidence) == 0).ToList();
        var read = Expr.SymbolsRead(lets.Select(let => let.At(let.NewIndices()))).ToHashSet();
        states =
        [
            .. start.Compilation.Memory.States.Symbols.Where(state =>
                model.States.Contains(state)
                || read.Contains(state)
                || !start.Compilation.Lowered.Incidences.Any(tally => tally.Total == state)
                || IsDriving(state)
            ),
        ];
        writer = new MathWriter(ids.Of);
        writingOut = WritingOut();
        try
        {
            if (
                model.StateCount > MostStates
                || model
                    .Parameters.Concat(lets)
                    .Concat(model.Flows.Select(flow => flow.Rate))
                    .Sum(symbol => (long)symbol.Size)
                    > 10 * MostStates
            )
                throw new TooLargeException();
            Text = $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{Document(lets)}\n".ReplaceLineEndings("\n");
        }
        catch (TooLargeException)
        {
            throw SbmlFile.NotExportable(
                new Place(model.Source.Path),
                $"this model is too large to write out element by element (the limit is {Wording.Count(MostStates)} states, and less with long sums)",
                "export it with fewer strata"
            );
        }
    }

    public static SbmlExport Export(InitialState start)
    {
        var exporter = new SbmlExporter(start);
        return new SbmlExport(exporter.Text, exporter.Omissions);
    }

    public string Text { get; }

    public List<Diagnostic> Omissions { get; } = [];

    private double From => start.Run.Time;

    private static XAttribute? Attribute(string name, object? value) =>
        value is null
            ? null
            : new(
                name,
                value is string text
                    ? string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c) ? c : ' '))
                    : value
            );

    private static XElement Element(string name, params object?[] content) => new(Core + name, content);

    private static XElement? List(string name, IEnumerable<XElement> items) =>
        items.ToList() is { Count: > 0 } all ? Element(name, all) : null;

    private bool IsDriving(Symbol total) =>
        Expr.SymbolsRead(
                model
                    .Contributions.Select(each => each.Value)
                    .Concat(model.Events.SelectMany(e => e.Terms).OfType<Expr>())
            )
            .Contains(total);

    // Lets keep their names, so only sums and indices are written out. SBML's time starts at 0.
    private Rewriter WritingOut()
    {
        int left = MostParts;
        return new Rewriter(
            (e, self) =>
            {
                if (--left < 0)
                    throw new TooLargeException();
                if (e.Op == Op.Sum)
                    return Expr.Add(
                        FamilyMembers.Of([e.Symbol], Expr.True).Select(at => self.Rewrite(e.Args[0].Substitute(at)))
                    );
                if (e.Op != Op.Ref)
                    return self.RewriteChildren(e);
                if (e.Symbol == Symbol.Time)
                    return e + Rational.From(From);
                var element = FamilyMembers.ElementAt(e, []);
                if (ConstantFolder.PositionOf(element) is not { } position)
                    return Expr.Zero;
                if (e.Symbol.Data is { } data && e.Symbol != Symbol.Pi)
                    return Rational.From(data[position]);
                // A member that a flow's guard leaves out has no reaction.
                return e.Let?.At(element.Args) is { IsZero: true } ? Expr.Zero : element;
            }
        );
    }

    private XElement Math(Expr e) => writer.Math(writingOut.Rewrite(e));

    private XAttribute?[] Named(Expr element) =>
        [
            new("id", ids.Of(element)),
            Attribute(
                "name",
                element.Args.Length > 0
                || (element.Symbol.Description is null && ids.Of(element) != element.Symbol.Name)
                    ? SbmlIds.NameOf(element)
                    : element.Symbol.Description
            ),
        ];

    private XElement Document(List<Symbol> lets)
    {
        string home = ids.New("population");
        var assigned = model
            .Events.SelectMany(e => e.Actions)
            .OfType<AssignAction>()
            .Select(assign => assign.Target.Symbol)
            .ToHashSet();
        var species = states
            .SelectMany(state => state.Elements)
            .Select(element =>
                Element(
                    "species",
                    Named(element),
                    Attribute("compartment", home),
                    Attribute("initialAmount", Value(element)),
                    Attribute("hasOnlySubstanceUnits", true),
                    Attribute("boundaryCondition", false),
                    Attribute("constant", false)
                )
            )
            .ToList();
        parameters.AddRange(
            model
                .Parameters.SelectMany(parameter => parameter.Elements)
                .Select(element =>
                    Element(
                        "parameter",
                        Named(element),
                        Attribute("value", Value(element)),
                        Attribute("constant", !assigned.Contains(element.Symbol))
                    )
                )
        );
        foreach (var (symbol, definition) in model.InitialValues)
        {
            foreach (
                var element in symbol.Elements.Where(element =>
                    !start.IsOverridden(element)
                    && writingOut.Rewrite(definition.At(element.Args)).Depends != Depends.None
                )
            )
                initials.Add(
                    Element(
                        "initialAssignment",
                        Attribute("symbol", ids.Of(element)),
                        Math(definition.At(element.Args))
                    )
                );
        }
        foreach (var element in lets.SelectMany(let => let.Elements))
            Computed(element);
        foreach (var equation in model.Equations)
        {
            rules.AddRange(
                FamilyMembers
                    .Of(equation.Indices, Expr.True)
                    .Select(at =>
                        Element(
                            "rateRule",
                            Attribute("variable", ids.Of(equation.State.At(equation.Indices).Substitute(at))),
                            Math(equation.Value.Substitute(at))
                        )
                    )
            );
        }
        // An equation's derivative may be read like a let.
        foreach (
            var slope in Expr.SymbolsRead([
                    .. lets.Select(let => let.At(let.NewIndices())),
                    .. model.Contributions.Select(each => each.Value),
                ])
                .Where(symbol => symbol.Definition is not null && symbol.Name.EndsWith('\'') && !lets.Contains(symbol))
        )
            slope.Elements.ToList().ForEach(Computed);
        var reactions = model
            .Flows.SelectMany(flow => FamilyMembers.Of(flow.Indices, flow.Guard).Select(at => Reaction(flow, at)))
            .ToList();
        var events = model.Events.Select(Event).ToList();
        NoteOmissions(lets);
        return Element(
            "sbml",
            Attribute("level", 3),
            Attribute("version", 2),
            Element(
                "model",
                Attribute("id", ids.New(model.Name)),
                Attribute("name", model.Description),
                Omissions.Count == 0
                    ? null
                    : Element(
                        "notes",
                        Omissions.Select(omission => new XElement(Xhtml + "p", Attribute("x", omission.Message)?.Value))
                    ),
                Annotation(lets),
                List(
                    "listOfCompartments",
                    [
                        Element(
                            "compartment",
                            Attribute("id", home),
                            Attribute("size", 1),
                            Attribute("spatialDimensions", 3),
                            Attribute("constant", true)
                        ),
                    ]
                ),
                List("listOfSpecies", species),
                List("listOfParameters", parameters),
                List("listOfInitialAssignments", initials),
                List("listOfRules", rules),
                List("listOfReactions", reactions),
                List("listOfEvents", events)
            )
        );
    }

    private double Value(Expr element) => start.ValueOf(element);

    private void Computed(Expr element)
    {
        parameters.Add(Element("parameter", Named(element), Attribute("constant", false)));
        rules.Add(
            Element(
                "assignmentRule",
                Attribute("variable", ids.Of(element)),
                Math(element.Let?.At(element.Args) ?? Expr.Zero)
            )
        );
    }

    private XElement Annotation(List<Symbol> lets) =>
        Element(
            "annotation",
            new XElement(
                SbmlFile.Own + "simulate",
                Attribute("to", start.Run.Settings.Span),
                Attribute(
                    "infected",
                    string.Join(
                        ' ',
                        model
                            .Infected.SelectMany(selection => selection.Positions().Select(selection.Symbol.Element))
                            .Select(ids.Of)
                    )
                ),
                Attribute(
                    "outputs",
                    string.Join(' ', model.Outputs.Intersect(lets).SelectMany(output => output.Elements).Select(ids.Of))
                )
            )
        );

    private void NoteOmissions(List<Symbol> lets)
    {
        Omissions.AddRange(
            model
                .Lets.Except(lets)
                .Select(let =>
                    SbmlFile.Omitted(let.Place, $"'{let.Name}' is left out: SBML has no incidence over a window")
                )
        );
        if (model.Scenarios.Count > 0 && start.Setup.Scenario is null)
            Omissions.Add(SbmlFile.Omitted(null, "scenarios are left out; --scenario exports one of them"));
        if (model.Estimates.Count + model.Observations.Count > 0)
            Omissions.Add(SbmlFile.Omitted(null, "the 'estimate' and 'observe' lines are left out"));
        if (From != 0 || model.Settings.Origin is not null)
            Omissions.Add(
                SbmlFile.Omitted(null, $"SBML's time 0 is the model's {start.Run.Settings.DescribeTime(From)}")
            );
        if (model.Events.Count > 1)
            Omissions.Add(SbmlFile.Omitted(null, "SBML leaves open the order of events that fall at the same time"));
    }

    private XElement Reaction(Flow flow, Dictionary<Expr, Expr> at)
    {
        var rate = writingOut.Rewrite(flow.Value.Substitute(at));
        Term[] Members(IEnumerable<Term> terms) =>
            [.. terms.Select(term => term with { Element = FamilyMembers.ElementAt(term.Element, at) })];
        var (sources, targets) = (
            Members(flow.Sources),
            Members(states.Contains(flow.Total) ? [.. flow.Targets, new(flow.Total.At(flow.Indices), 1)] : flow.Targets)
        );
        XElement? Side(string name, Term[] terms) =>
            List(
                name,
                terms.Select(term =>
                    Element(
                        "speciesReference",
                        Attribute("species", ids.Of(term.Element)),
                        Attribute("stoichiometry", term.Count.ToDouble()),
                        Attribute("constant", true)
                    )
                )
            );
        var modifiers = Expr.Subexpressions([rate], throughLets: false)
            .Where(part => part.IsStateRef)
            .Except(sources.Concat(targets).Select(term => term.Element));
        return Element(
            "reaction",
            Named(flow.Rate.At(flow.Indices).Substitute(at)),
            Attribute("reversible", false),
            Side("listOfReactants", sources),
            Side("listOfProducts", targets),
            List(
                "listOfModifiers",
                modifiers.Select(modifier =>
                    Element("modifierSpeciesReference", Attribute("species", ids.Of(modifier)))
                )
            ),
            Element("kineticLaw", writer.Math(rate))
        );
    }

    private XElement Event(ModelEvent e)
    {
        // What each element holds after the event, in terms of what all held before it.
        var after = new OrderedDictionary<Expr, Expr>();
        foreach (var act in e.Actions)
        {
            var target = act is MoveAction transfer ? transfer.From : ((AssignAction)act).Target;
            foreach (var at in FamilyMembers.Of(target.Indices, target.Guard))
            {
                var element = FamilyMembers.ElementAt(target.Element, at);
                if (act is AssignAction assign)
                    after[element] = assign.Value.Substitute(at);
                if (act is not MoveAction move)
                    continue;
                Expr held = after.GetValueOrDefault(element, element),
                    amount = move.Amount.Substitute(at),
                    to = FamilyMembers.ElementAt(move.To, at);
                if (element.Symbol.Kind == SymbolKind.Compartment)
                    amount = Functions.Min[amount, held];
                after[element] = held - amount;
                after[to] = after.GetValueOrDefault(to, to) + amount;
            }
        }
        var trigger = e.Condition ?? Schedule(e, after);
        return Element(
            "event",
            Attribute("useValuesFromTriggerTime", false),
            Element(
                "trigger",
                Attribute("initialValue", e.Trigger == Trigger.WhenAfterStart),
                Attribute("persistent", true),
                Math(trigger)
            ),
            List(
                "listOfEventAssignments",
                after.Select(pair =>
                    Element("eventAssignment", Attribute("variable", ids.Of(pair.Key)), Math(pair.Value))
                )
            )
        );
    }

    // A repeating event keeps its next time in a parameter, which it moves on.
    private Expr Schedule(ModelEvent e, OrderedDictionary<Expr, Expr> after)
    {
        Expr t = Symbol.Time.Value,
            from = Rational.From(From),
            first = e.Terms[0] ?? from;
        if (e.Terms is not [_, { } period, var last])
            return Expr.And(
                Expr.Compare(Op.GreaterEqual, t, first),
                start.Evaluator().Evaluate(first) < From ? Expr.Compare(Op.GreaterEqual, first, from) : Expr.True
            );
        var next = new Symbol("next_time", SymbolKind.Parameter).Value;
        parameters.Add(Element("parameter", Named(next), Attribute("constant", false)));
        initials.Add(
            Element(
                "initialAssignment",
                Attribute("symbol", ids.Of(next)),
                Math(
                    start.Evaluator().Evaluate(first) < From
                        ? first + period * Functions.Ceil[(from - first) / period]
                        : first
                )
            )
        );
        after[next] = next + period;
        return Expr.And(
            Expr.Compare(Op.GreaterEqual, t, next),
            last is null ? Expr.True : Expr.Compare(Op.LessEqual, next, last + period * Rational.Parse("1e-9"))
        );
    }
}

/// <summary>An SBML document, with a warning for each thing that it leaves out.</summary>
internal sealed record SbmlExport(string Text, IReadOnlyList<Diagnostic> Omissions);
