using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// Forward sensitivities to one unknown, as more of the same model: each state, parameter, flow and event that depends on it
/// gets a twin that carries its derivative. So they run on the same solvers, across the same breakpoints and events.
/// </summary>
internal sealed class ForwardSensitivities
{
    private readonly CheckedModel model;
    private readonly Dictionary<Symbol, Symbol> twins = [];
    private readonly Derivative derivative;

    public ForwardSensitivities(CheckedModel model, Symbol unknown)
    {
        this.model = model;
        foreach (var symbol in Reached(model, unknown))
            twins[symbol] = new($"d({symbol.Name})", symbol.IsState ? SymbolKind.State : symbol.Kind, symbol.Dimensions)
            {
                Depends = symbol.Depends,
                Place = symbol.Place,
            };
        derivative = new Derivative(Depends.Parameter | Depends.State, e =>
            twins.ContainsKey(e.Symbol) ? Twin(e) : null
        );
    }

    public Expr Of(Expr e) => derivative.Of(e);

    public Symbol? TwinOf(Symbol symbol) => twins.GetValueOrDefault(symbol);

    /// <summary>What jumps at a time that the unknown moves, if anything does: the twins do not follow such jumps.</summary>
    public string? Obstacle()
    {
        bool Moves(Expr? e) => e is not null && Expr.SymbolsRead(e).Exists(twins.ContainsKey);
        bool Jumps(Expr e) =>
            !e.IsTimeInvariant
            && (
                e.IsComparison
                || e.FunctionOrNull
                    is { Monotonicity: Monotonicity.StepFunction }
                        or { Expansion: not null, TakesPoints: false }
                    ? Moves(e)
                    : e.FunctionOrNull == Functions.Steps && e.Args.Where((_, k) => k == 0 || k % 2 == 1).Any(Moves)
            );
        if (
            Expr.Subexpressions(model.Contributions.Select(each => each.Value), throughLets: true).Find(Jumps) is
            { } jump
        )
            return $"'{model.Places.GetValueOrDefault(jump)?.Text ?? "a condition"}' switches at a time that depends on the estimates";
        if (model.Events.FirstOrDefault(e => e.Terms.Any(Moves)) is { } timed)
            return $"the time of '{timed.Place.Text}' depends on the estimates";
        if (model.Incidences.Any(tally => Moves(tally.Window)))
            return "the window of an incidence is estimated";
        return
            model.Events.FirstOrDefault(e =>
                e.Actions.OfType<MoveAction>()
                    .Any(move =>
                        e.Actions.Any(other => other != move && other.ChangedSymbols.Contains(move.From.Symbol))
                        || move.To.Symbol == move.From.Symbol
                        || move.From.Indices.Length != move.From.Element.FreeIndices.Length
                    )
            )
                is { } shared
            ? $"'{shared.Place.Text}' moves from a compartment that it also changes otherwise"
            : null;
    }

    /// <summary>The larger model with this one's twins added.</summary>
    public CheckedModel AddTo(CheckedModel larger)
    {
        Term[] Twins(Term[] terms) =>
            [
                .. terms
                    .Where(term => twins.ContainsKey(term.Element.Symbol))
                    .Select(term => term with { Element = Twin(term.Element) }),
            ];
        IEnumerable<Symbol> Known(IEnumerable<Symbol> symbols) => symbols.Select(TwinOf).OfType<Symbol>();
        IEnumerable<AssignAction> Assigns(IEnumerable<ModelAction> acts) =>
            acts.OfType<AssignAction>()
                .Where(assign => twins.ContainsKey(assign.Target.Symbol))
                .Select(assign => new AssignAction(Twin(assign.Target), Of(assign.Value)));
        ModelAction? Twinned(ModelAction act) =>
            act is MoveAction move
                ? twins.ContainsKey(move.From.Symbol)
                    ? new MoveAction(
                        Twin(move.From),
                        Twin(move.To),
                        Of(
                            move.From.Symbol.Kind == SymbolKind.Compartment
                                ? Functions.Min[move.Amount, move.From.Element]
                                : move.Amount
                        )
                    )
                    : null
                : Assigns([act]).FirstOrDefault();
        return larger with
        {
            Parameters = [.. larger.Parameters, .. Known(model.Parameters)],
            States = [.. larger.States, .. Known(model.States)],
            InitialValues =
            [
                .. larger.InitialValues,
                .. model
                    .InitialValues.Where(initial => twins.ContainsKey(initial.Symbol))
                    .Select(initial => new InitialValue(
                        twins[initial.Symbol],
                        initial.Value with
                        {
                            Body = Of(initial.Value.Body),
                        }
                    )),
            ],
            Flows =
            [
                .. larger.Flows,
                .. model
                    .Flows.Where(flow => twins.ContainsKey(flow.Total))
                    .Select(flow => new Flow(
                        Symbol.Let($"d({flow.Rate.Name})", new(flow.Indices, Of(flow.Value)), flow.Rate.Place),
                        flow.Indices,
                        flow.Guard,
                        Of(flow.Value),
                        Twins(flow.Sources),
                        Twins(flow.Targets),
                        twins[flow.Total],
                        IsNamed: false
                    )),
            ],
            Equations =
            [
                .. larger.Equations,
                .. model
                    .Equations.Where(equation => twins.ContainsKey(equation.State))
                    .Select(equation => equation with { State = twins[equation.State], Value = Of(equation.Value) }),
            ],
            Incidences =
            [
                .. larger.Incidences,
                .. model
                    .Incidences.Where(tally => twins.ContainsKey(tally.Slot))
                    .Select(tally => new WindowedIncidence(twins[tally.Slot], twins[tally.Total], tally.Window)),
            ],
            Events =
            [
                .. larger.Events.Zip(model.Events, (grown, own) =>
                    grown with
                    {
                        Actions = [.. grown.Actions, .. own.Actions.Select(Twinned).OfType<ModelAction>()],
                    }
                ),
            ],
            Scenarios =
            [
                .. larger.Scenarios.Zip(model.Scenarios, (grown, own) =>
                    grown with
                    {
                        Assignments = [.. grown.Assignments, .. Assigns(own.Assignments)],
                    }
                ),
            ],
            // The derivatives of the infected pass through the same troughs.
            Infected =
            [
                .. larger.Infected,
                .. model.Infected.Where(selection => twins.ContainsKey(selection.Symbol)).Select(Twin),
            ],
        };
    }

    /// <summary>Everything that the unknown can affect.</summary>
    private static List<Symbol> Reached(CheckedModel model, Symbol unknown)
    {
        var links = model
            .InitialValues.Select(initial =>
                (Reads: Expr.SymbolsRead(initial.Value.Body), Writes: new[] { initial.Symbol })
            )
            .Concat(
                model.Flows.Select(flow =>
                    (
                        Expr.SymbolsRead(flow.Value),
                        (Symbol[])[flow.Total, .. flow.Changes.Select(term => term.Element.Symbol)]
                    )
                )
            )
            .Concat(model.Equations.Select(equation => (Expr.SymbolsRead(equation.Value), new[] { equation.State })))
            .Concat(model.Incidences.Select(tally => (new List<Symbol> { tally.Total }, new[] { tally.Slot })))
            .Concat(
                model
                    .Events.SelectMany(e => e.Actions)
                    .Concat(model.Scenarios.SelectMany(scenario => scenario.Assignments))
                    .Select(act =>
                        (
                            act is MoveAction move
                                ? Expr.SymbolsRead(move.Amount, move.From.Element, move.To)
                                : Expr.SymbolsRead(((AssignAction)act).Value),
                            act.ChangedSymbols
                        )
                    )
            )
            .ToList();
        var reached = new List<Symbol> { unknown };
        for (int next = 0; next < reached.Count; next++)
            reached.AddRange([
                .. links
                    .Where(link => link.Item1.Contains(reached[next]))
                    .SelectMany(link => link.Item2)
                    .Except(reached),
            ]);
        return reached;
    }

    private Expr Twin(Expr element) => Expr.Ref(twins[element.Symbol], element.Args);

    private Selection Twin(Selection selection) => selection with { Element = Twin(selection.Element) };
}
