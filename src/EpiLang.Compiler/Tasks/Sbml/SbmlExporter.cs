using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>An SBML document, with a warning for each thing that it leaves out.</summary>
internal sealed record SbmlExport(string Text, IReadOnlyList<Diagnostic> Omissions);

/// <summary>
/// Writes a model as SBML Level 3 Version 2. SBML has no strata, so every family is written out element by element.
/// A state becomes a species that is counted as an amount, a let an assignment rule, and a flow a reaction.
/// </summary>
internal sealed class SbmlExporter
{
    // These bound the size of the document. The values are the elements of parameters, lets and flows.
    private const int MaxStates = 20_000;
    private const int MaxValues = 10 * MaxStates;

    private readonly InitialState start;
    private readonly CheckedModel model;
    private readonly ExportedSymbols exported;
    private readonly FormulaExpander expander;
    private readonly SbmlDocumentBuilder document;

    private SbmlExporter(InitialState start, ExportedSymbols exported)
    {
        this.start = start;
        this.exported = exported;
        model = start.Model;
        expander = new FormulaExpander(start, exported.FixedParameters);
        document = new SbmlDocumentBuilder(new SbmlIds(DeclaredNames(model)), expander);
    }

    public static SbmlExport Export(InitialState start)
    {
        var exported = ExportedSymbols.Choose(start.Model);
        if (HasTooManyElements(start.Model, exported))
            throw TooLarge(start.Model);

        var omissions = ExportOmissions.Describe(start, exported);
        try
        {
            string text = new SbmlExporter(start, exported).WriteDocument(omissions);
            return new SbmlExport(text, omissions);
        }
        catch (TooLargeException)
        {
            throw TooLarge(start.Model);
        }
    }

    private static bool HasTooManyElements(CheckedModel model, ExportedSymbols exported)
    {
        Symbol[] values = [.. model.Parameters, .. exported.Lets, .. model.Flows.Select(flow => flow.Rate)];
        long valueCount = values.Sum(symbol => (long)symbol.Size);
        return model.StateCount > MaxStates || valueCount > MaxValues;
    }

    private static EpiLangException TooLarge(CheckedModel model)
    {
        string problem =
            "this model is too large to write out element by element "
            + $"(the limit is {Wording.Count(MaxStates)} states, and less with long sums)";
        var error = Diagnostic.Error("EPI0704", new Place(model.Source.Path), problem, "export it with fewer strata");
        return new EpiLangException(FailureKind.Model, error);
    }

    private static IEnumerable<string> DeclaredNames(CheckedModel model)
    {
        Symbol[] declared =
        [
            .. model.States,
            .. model.Parameters,
            .. model.Lets,
            .. model.Flows.Select(flow => flow.Rate),
        ];
        return declared.Select(symbol => symbol.Name);
    }

    private string WriteDocument(List<Diagnostic> omissions)
    {
        AddSpecies();
        AddParameters();
        AddInitialAssignments();
        AddLets(exported.Lets);
        AddEquations();
        AddLets(exported.Derivatives);
        AddFlows();
        EventExporter.AddAll(start, document);
        AddDiseaseFreeValues();
        return document.Build(CreateHeader(omissions));
    }

    private void AddSpecies()
    {
        foreach (var element in ElementsOf(exported.States))
            document.AddSpecies(element, start.ValueOf(element));
    }

    private void AddParameters()
    {
        var assignments = model.Events.SelectMany(modelEvent => modelEvent.Actions).OfType<AssignAction>();
        var assignedByEvents = assignments.Select(assignment => assignment.Target.Symbol).ToHashSet();

        foreach (var element in ElementsOf(model.Parameters.Except(exported.FixedParameters)))
        {
            bool isConstant = !assignedByEvents.Contains(element.Symbol);
            document.AddParameter(element, start.ValueOf(element), isConstant);
        }
    }

    // A value that is computed from others also keeps its formula, so that it follows them when they are changed.
    private void AddInitialAssignments()
    {
        foreach (var (symbol, definition) in model.InitialValues)
        {
            foreach (var element in symbol.Elements.Where(element => !start.IsOverridden(element)))
            {
                var formula = definition.At(element.Args);
                bool readsOtherValues = expander.Expand(formula).Depends != Depends.None;
                if (readsOtherValues)
                    document.AddInitialAssignment(element, formula);
            }
        }
    }

    private void AddLets(List<Symbol> lets)
    {
        foreach (var element in ElementsOf(lets))
        {
            var definition = element.Let ?? throw new InvalidOperationException($"{element.Symbol} is not a let.");
            document.AddParameter(element, value: null, isConstant: false);
            document.AddAssignmentRule(element, definition.At(element.Args));
        }
    }

    private void AddEquations()
    {
        foreach (var equation in model.Equations)
        {
            foreach (var indexValues in FamilyMembers.Of(equation.Indices, guard: Expr.True))
            {
                var element = equation.State.At(equation.Indices).Substitute(indexValues);
                document.AddRateRule(element, equation.Value.Substitute(indexValues));
            }
        }
    }

    private void AddFlows()
    {
        foreach (var flow in model.Flows)
        {
            var products = ProductsOf(flow);
            foreach (var indexValues in FamilyMembers.Of(flow.Indices, flow.Guard))
            {
                document.AddReaction(
                    element: flow.Rate.At(flow.Indices).Substitute(indexValues),
                    reactants: TermsAt(flow.Sources, indexValues),
                    products: TermsAt(products, indexValues),
                    rate: flow.Value.Substitute(indexValues)
                );
            }
        }
    }

    // A flow's running total is a species that gains 1 with each firing.
    private Term[] ProductsOf(Flow flow)
    {
        if (!exported.States.Contains(flow.Total))
            return flow.Targets;

        return [.. flow.Targets, new Term(flow.Total.At(flow.Indices), Count: 1)];
    }

    // A state with an equation can stand in a flow only on both sides. SBML forbids even that, and nothing is lost.
    private List<Term> TermsAt(Term[] terms, Dictionary<Expr, Expr> indexValues)
    {
        var reacting = terms.Where(term => !model.Equations.Any(equation => equation.State == term.Element.Symbol));
        return [.. reacting.Select(term => term with { Element = FamilyMembers.ElementAt(term.Element, indexValues) })];
    }

    private void AddDiseaseFreeValues()
    {
        foreach (var (element, value) in ActionCombiner.Combine(model.DiseaseFree, movesWholePeople: false))
            document.AddDiseaseFreeValue(element, value);
    }

    private ModelHeader CreateHeader(List<Diagnostic> omissions)
    {
        var infected = model.Infected.SelectMany(selection => selection.Positions().Select(selection.Symbol.Element));
        var outputs = model.Outputs.Intersect(exported.Lets);
        List<Symbol> compartments = [.. model.States.Where(state => state.Kind == SymbolKind.Compartment)];
        return new ModelHeader(
            model.Name,
            model.Description,
            Notes: omissions.ConvertAll(omission => omission.Message),
            Settings: ListSettings(),
            Infected: [.. infected],
            Outputs: [.. ElementsOf(outputs)],
            Compartments: [.. ElementsOf(compartments)],
            States: [.. ElementsOf(model.States.Except(compartments))]
        );
    }

    /// <summary>The settings of the 'simulate' line, for a run that starts at 0.</summary>
    private OrderedDictionary<string, object> ListSettings()
    {
        var declared = model.Settings;
        var settings = new OrderedDictionary<string, object> { ["to"] = start.Settings.Span };
        foreach (string name in SettingRules.NumericNames.Except(["from", "to"]))
        {
            if (declared[name] is { } value)
                settings[name] = value;
        }

        if (declared.EveryEvent)
            settings["every"] = "event";
        if (declared.Method is { } method)
            settings["method"] = method.Name;
        if (declared.Table is { } table)
            settings["table"] = SettingRules.TableNames[(int)table];
        return settings;
    }

    private static IEnumerable<Expr> ElementsOf(IEnumerable<Symbol> families) =>
        families.SelectMany(family => family.Elements);
}
