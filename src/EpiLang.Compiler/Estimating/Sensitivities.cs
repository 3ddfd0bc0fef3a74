using EpiLang.Compiler.Checked;
using EpiLang.Compiler.Symbolic;

namespace EpiLang.Compiler.Estimating;

/// <summary>
/// Forward sensitivities to one unknown, as more of the same model: each state, parameter, flow and event that depends on it
/// gets a twin that carries its derivative. So they run on the same solvers, across the same breakpoints and events.
/// </summary>
internal sealed class Sensitivities
{
    private readonly CheckedModel model;
    private readonly Dictionary<Symbol, Symbol> twins = [];
    private readonly Derivative derivative;

    public Sensitivities(CheckedModel model, Symbol unknown)
    {
        this.model = model;
        foreach (var symbol in Reached(model, unknown)) twins[symbol] = new($"d({symbol.Name})", symbol.IsState ? SymbolKind.State : symbol.Kind, symbol.Dimensions) { Depends = symbol.Depends, Place = symbol.Place };
        derivative = new Derivative(Depends.Parameter | Depends.State, e => twins.ContainsKey(e.Symbol) ? Twin(e) : null);
    }

    public Expr Of(Expr e) => derivative.Of(e);

    public Symbol? TwinOf(Symbol symbol) => twins.GetValueOrDefault(symbol);

    /// <summary>What jumps at a time that the unknown moves, if anything does: the twins do not follow such jumps.</summary>
    public string? Obstacle()
    {
        bool Moves(Expr? e) => e is not null && Expr.Symbols(e).Exists(twins.ContainsKey);
        bool Jumps(Expr e) => !e.IsSteady && (e.IsComparison || e.FunctionOrNull is { Shape: Shape.Stairs } or { Expansion: not null, TakesPoints: false }
            ? Moves(e)
            : e.FunctionOrNull == Functions.Steps && e.Args.Where((_, k) => k == 0 || k % 2 == 1).Any(Moves));
        if (Expr.Parts(model.Contributions.Select(each => each.Value), throughLets: true).Find(Jumps) is { } jump) return $"'{model.Places.GetValueOrDefault(jump)?.Text ?? "a condition"}' switches at a time that depends on the estimates";
        if (model.Events.FirstOrDefault(e => e.Terms.Any(Moves)) is { } timed) return $"the time of '{timed.Place.Text}' depends on the estimates";
        if (model.Tallies.Any(tally => Moves(tally.Window))) return "the window of an incidence is estimated";
        return model.Events.FirstOrDefault(e => e.Acts.OfType<Transfer>().Any(move => e.Acts.Any(other => other != move && other.Written.Contains(move.From.Symbol)) || move.To.Symbol == move.From.Symbol || move.From.Indices.Length != move.From.Element.FreeIndices.Length)) is { } shared
            ? $"'{shared.Place.Text}' moves from a compartment that it also changes otherwise"
            : null;
    }

    /// <summary>The larger model with this one's twins added.</summary>
    public CheckedModel AddTo(CheckedModel larger)
    {
        Term[] Twins(Term[] terms) => [.. terms.Where(term => twins.ContainsKey(term.Element.Symbol)).Select(term => term with { Element = Twin(term.Element) })];
        IEnumerable<Symbol> Known(IEnumerable<Symbol> symbols) => symbols.Select(TwinOf).OfType<Symbol>();
        IEnumerable<Assign> Assigns(IEnumerable<Act> acts) => acts.OfType<Assign>().Where(assign => twins.ContainsKey(assign.Target.Symbol)).Select(assign => new Assign(Twin(assign.Target), Of(assign.Value)));
        Act? Twinned(Act act) => act is Transfer move
            ? twins.ContainsKey(move.From.Symbol) ? new Transfer(Twin(move.From), Twin(move.To), Of(move.From.Symbol.Kind == SymbolKind.Compartment ? Functions.Min[move.Amount, move.From.Element] : move.Amount)) : null
            : Assigns([act]).FirstOrDefault();
        return larger with
        {
            Parameters = [.. larger.Parameters, .. Known(model.Parameters)],
            States = [.. larger.States, .. Known(model.States)],
            Initials = [.. larger.Initials, .. model.Initials.Where(initial => twins.ContainsKey(initial.Symbol)).Select(initial => new Initial(twins[initial.Symbol], initial.Value with { Body = Of(initial.Value.Body) }))],
            Flows = [.. larger.Flows, .. model.Flows.Where(flow => twins.ContainsKey(flow.Total)).Select(flow =>
                new Flow(Symbol.Let($"d({flow.Rate.Name})", new(flow.Indices, Of(flow.Value)), flow.Rate.Place), flow.Indices, flow.Guard, Of(flow.Value), Twins(flow.Sources), Twins(flow.Targets), twins[flow.Total], IsNamed: false))],
            Equations = [.. larger.Equations, .. model.Equations.Where(equation => twins.ContainsKey(equation.State)).Select(equation => equation with { State = twins[equation.State], Value = Of(equation.Value) })],
            Tallies = [.. larger.Tallies, .. model.Tallies.Where(tally => twins.ContainsKey(tally.Slot)).Select(tally => new Tally(twins[tally.Slot], twins[tally.Total], tally.Window))],
            Events = [.. larger.Events.Zip(model.Events, (grown, own) => grown with { Acts = [.. grown.Acts, .. own.Acts.Select(Twinned).OfType<Act>()] })],
            Scenarios = [.. larger.Scenarios.Zip(model.Scenarios, (grown, own) => grown with { Assignments = [.. grown.Assignments, .. Assigns(own.Assignments)] })],
            // The derivatives of the infected pass through the same troughs.
            Infected = [.. larger.Infected, .. model.Infected.Where(selection => twins.ContainsKey(selection.Symbol)).Select(Twin)],
        };
    }

    /// <summary>Everything that the unknown can affect.</summary>
    private static List<Symbol> Reached(CheckedModel model, Symbol unknown)
    {
        var links = model.Initials.Select(initial => (Reads: Expr.Symbols(initial.Value.Body), Writes: new[] { initial.Symbol }))
            .Concat(model.Flows.Select(flow => (Expr.Symbols(flow.Value), (Symbol[])[flow.Total, .. flow.Changes.Select(term => term.Element.Symbol)])))
            .Concat(model.Equations.Select(equation => (Expr.Symbols(equation.Value), new[] { equation.State })))
            .Concat(model.Tallies.Select(tally => (new List<Symbol> { tally.Total }, new[] { tally.Slot })))
            .Concat(model.Events.SelectMany(e => e.Acts).Concat(model.Scenarios.SelectMany(scenario => scenario.Assignments))
                .Select(act => (act is Transfer move ? Expr.Symbols(move.Amount, move.From.Element, move.To) : Expr.Symbols(((Assign)act).Value), act.Written))).ToList();
        var reached = new List<Symbol> { unknown };
        for (int next = 0; next < reached.Count; next++) reached.AddRange([.. links.Where(link => link.Item1.Contains(reached[next])).SelectMany(link => link.Item2).Except(reached)]);
        return reached;
    }

    private Expr Twin(Expr element) => Expr.Ref(twins[element.Symbol], element.Args);

    private Selection Twin(Selection selection) => selection with { Element = Twin(selection.Element) };
}
