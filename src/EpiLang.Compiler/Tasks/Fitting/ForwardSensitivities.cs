using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// The forward sensitivities to one estimate, written as more of the same model. Each state, parameter and incidence
/// that the estimate affects gets a sensitivity variable, which holds its derivative by the estimate. Each flow,
/// equation and action that changes it gets a counterpart that changes the variable. So the sensitivities run on the
/// same solvers as the model, across the same breakpoints and events. Where the time of one of those depends on the
/// estimate, <see cref="SensitivityJumps"/> adds the effect of that.
/// </summary>
internal sealed class ForwardSensitivities
{
    private readonly CheckedModel model;

    /// <summary>The sensitivity variable of each symbol that the estimate affects.</summary>
    private readonly Dictionary<Symbol, Symbol> variables;

    private readonly Derivative derivative;

    /// <summary>The derivative of the time of the event that is firing. It is null if no event moves.</summary>
    private readonly Symbol? delay;

    /// <summary>In an action, t is the time of the event, and so has the derivative <see cref="delay"/>.</summary>
    private readonly Derivative derivativeInAction;

    private ForwardSensitivities(EstimatedElement estimate, CheckedModel model, Dictionary<Symbol, Symbol> variables)
    {
        Estimate = estimate;
        this.model = model;
        this.variables = variables;
        derivative = new Derivative(Depends.Parameter | Depends.State, DerivativeOfReference)
        {
            KeepsSlopesFinite = true,
        };

        bool movesEvent = model.Events.Any(modelEvent => modelEvent.Terms.Any(Affects));
        delay = movesEvent ? new Symbol("d(t)", SymbolKind.Parameter) : null;
        derivativeInAction = new Derivative(Depends.Parameter | Depends.State | Depends.Time, DerivativeInAction)
        {
            KeepsSlopesFinite = true,
        };
    }

    public EstimatedElement Estimate { get; }

    public static ForwardSensitivities To(EstimatedElement estimate, CheckedModel model)
    {
        var variables = new Dictionary<Symbol, Symbol>();
        foreach (var symbol in Influence.SymbolsAffectedBy(estimate.Family, model))
            variables[symbol] = NewVariable(symbol);
        return new ForwardSensitivities(estimate, model, variables);
    }

    public bool Affects(Symbol symbol) => variables.ContainsKey(symbol);

    public bool Affects(Expr? expression) => expression is not null && Expr.SymbolsRead(expression).Exists(Affects);

    /// <summary>The derivative by the estimate, in terms of the sensitivity variables.</summary>
    public Expr DerivativeOf(Expr expression) => derivative.Of(expression);

    /// <summary>The same elements of the sensitivity variable of an affected family.</summary>
    public Selection VariableOf(Selection selection) => selection with { Element = VariableOf(selection.Element) };

    /// <summary>Adds these sensitivities to the model, which may already hold those to other estimates.</summary>
    public CheckedModel AddTo(CheckedModel extended) =>
        AddVariablesTo(delay is null ? extended : WithInput(extended, delay));

    /// <summary>The model with a further parameter, which is 0 until the run writes to it.</summary>
    public static CheckedModel WithInput(CheckedModel model, Symbol input) =>
        model with
        {
            Parameters = [.. model.Parameters, input],
            InitialValues = [.. model.InitialValues, new InitialValue(input, new Definition([], Expr.Zero))],
        };

    public SensitivityLayout LayoutIn(MemoryLayout memory)
    {
        var states = new List<int>();
        var sensitivities = new List<int>();
        foreach (var (symbol, variable) in variables)
        {
            if (!memory.States.Contains(symbol) || !memory.States.Contains(variable))
                continue;

            states.AddRange(Enumerable.Range(memory.States[symbol], symbol.Size));
            sensitivities.AddRange(Enumerable.Range(memory.States[variable], symbol.Size));
        }
        return new SensitivityLayout([.. states], [.. sensitivities], delay is null ? null : memory.Values[delay]);
    }

    private CheckedModel AddVariablesTo(CheckedModel extended) =>
        extended with
        {
            Parameters = [.. extended.Parameters, .. VariablesOf(model.Parameters)],
            States = [.. extended.States, .. VariablesOf(model.States)],
            InitialValues = [.. extended.InitialValues, .. InitialValues()],
            Flows = [.. extended.Flows, .. Flows()],
            Equations = [.. extended.Equations, .. Equations()],
            Incidences = [.. extended.Incidences, .. Incidences()],
            Events = [.. extended.Events.Zip(model.Events, AddToEvent)],
            Scenarios = [.. extended.Scenarios.Zip(model.Scenarios, AddToScenario)],

            // The sensitivities of the infected pass through the same troughs, and so need the same relative accuracy.
            Infected = [.. extended.Infected, .. model.Infected.Where(each => Affects(each.Symbol)).Select(VariableOf)],
        };

    private static Symbol NewVariable(Symbol symbol)
    {
        // A derivative may be negative, so that of a compartment is a plain state.
        var kind = symbol.IsState ? SymbolKind.State : symbol.Kind;
        return new Symbol($"d({symbol.Name})", kind, symbol.Dimensions)
        {
            Depends = symbol.Depends,
            Place = symbol.Place,
        };
    }

    private Expr? DerivativeOfReference(Expr reference) => Affects(reference.Symbol) ? VariableOf(reference) : null;

    private Expr? DerivativeInAction(Expr reference) =>
        reference.Symbol == Symbol.Time ? delay?.Value : DerivativeOfReference(reference);

    private Expr VariableOf(Expr reference) => Expr.Ref(variables[reference.Symbol], reference.Args);

    private IEnumerable<Symbol> VariablesOf(IEnumerable<Symbol> symbols) =>
        symbols.Where(Affects).Select(symbol => variables[symbol]);

    private IEnumerable<InitialValue> InitialValues()
    {
        foreach (var (symbol, value) in model.InitialValues.Where(initial => Affects(initial.Symbol)))
            yield return new InitialValue(variables[symbol], value with { Body = DerivativeOf(value.Body) });
    }

    private IEnumerable<Flow> Flows()
    {
        foreach (var flow in model.Flows.Where(flow => Affects(flow.Total)))
        {
            var value = DerivativeOf(flow.Value);
            yield return new Flow(
                Rate: Symbol.Let($"d({flow.Rate.Name})", new Definition(flow.Indices, value), flow.Rate.Place),
                flow.Indices,
                flow.Guard,
                value,
                Sources: AffectedTerms(flow.Sources),
                Targets: AffectedTerms(flow.Targets),
                Total: variables[flow.Total],
                IsNamed: false
            );
        }
    }

    private Term[] AffectedTerms(Term[] terms)
    {
        var affected = terms.Where(term => Affects(term.Element.Symbol));
        return [.. affected.Select(term => term with { Element = VariableOf(term.Element) })];
    }

    private IEnumerable<Equation> Equations()
    {
        foreach (var equation in model.Equations.Where(equation => Affects(equation.State)))
        {
            yield return equation with
            {
                State = variables[equation.State],
                Value = DerivativeOf(equation.Value),
            };
        }
    }

    private IEnumerable<WindowedIncidence> Incidences()
    {
        foreach (var incidence in model.Incidences.Where(incidence => Affects(incidence.Slot)))
        {
            yield return incidence with
            {
                Slot = variables[incidence.Slot],
                Total = variables[incidence.Total],
            };
        }
    }

    private ModelEvent AddToEvent(ModelEvent extended, ModelEvent original)
    {
        var actions = extended.Actions.ToList();
        foreach (var action in original.Actions)
        {
            if (action is MoveAction move && Affects(move.From.Symbol))
                actions.Add(Differentiate(move));
            else if (action is AssignAction assignment && Affects(assignment.Target.Symbol))
                actions.Add(Differentiate(assignment));
        }
        return extended with { Actions = actions };
    }

    private Scenario AddToScenario(Scenario extended, Scenario original)
    {
        var affected = original.Assignments.Where(assignment => Affects(assignment.Target.Symbol));
        return extended with { Assignments = [.. extended.Assignments, .. affected.Select(Differentiate)] };
    }

    private MoveAction Differentiate(MoveAction move)
    {
        // A move takes no more from a compartment than it holds.
        bool isFromCompartment = move.From.Symbol.Kind == SymbolKind.Compartment;
        var amountMoved = isFromCompartment ? Functions.Min[move.Amount, move.From.Element] : move.Amount;
        return new MoveAction(VariableOf(move.From), VariableOf(move.To), derivativeInAction.Of(amountMoved));
    }

    private AssignAction Differentiate(AssignAction assignment) =>
        new(VariableOf(assignment.Target), derivativeInAction.Of(assignment.Value));
}
