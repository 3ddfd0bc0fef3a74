using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>The right-hand side, its derivatives and the flows' rates, as loops over arrays.</summary>
internal sealed class DynamicsCompiler(LoweredModel model)
{
    private ArrayLayout States => model.Memory.States;

    public CompiledDynamics Dynamics() =>
        new(
            model.Routines.CompileLazily(() => Adding(value => value)),
            model.Routines.CompileLazily(() => Adding(Derivative.WithRespectTo(Symbol.Time.Value).Of)),
            LargeStack.Lazy(() =>
                Partials(model.Contributions.Select(LoopStatement.Adding), Depends.State, (symbol, _) => States[symbol])
            ),
            new KernelCompiler(model).For,
            KernelCompiler.OverArrays
        );

    public CompiledFlows Flows()
    {
        var rates = model.Routines.CompileLazily(() => Giving(value => value));
        return new(
            new NamedRoutine(ArrayLayout.Of(model.Checked.Flows.Select(flow => flow.Rate)).Names(), rates),
            model.UsesTime ? model.Routines.CompileLazily(() => Giving(Ceiling())) : rates,
            LargeStack.Lazy(Changes),
            LargeStack.Lazy(() =>
                model.Routines.CompileGraph(
                    model.Flows.Select(flow => new Definition(
                        flow.Indices,
                        Expr.If(flow.Guard, Ceiling()(flow.Value), 0)
                    ))
                )
            )
        );
    }

    public CompiledInfection Infection()
    {
        var (infection, flows) = (new InfectionStructure(model.Checked), model.Checked.Flows);
        var directions = model
            .Checked.Infected.Select(selection => selection.Symbol)
            .Distinct()
            .ToDictionary(
                state => state,
                state => new Symbol("direction", SymbolKind.EvaluationInput, state.Dimensions)
                {
                    Depends = Depends.State | Depends.Direction,
                }
            );
        var perInfected = new Derivative(Depends.State, e =>
            directions.TryGetValue(e.Symbol, out var direction) ? Expr.Ref(direction, e.Args) : null
        )
        {
            VanishesWithoutInfection = infection.VanishesWithoutInfection,
        };
        var (rates, expanding) = (new RoutineSource(), Functions.CreateExpander());
        foreach (var flow in flows)
            rates.AddResult(
                flow.Indices,
                flow.Changes.Any(term => directions.ContainsKey(term.Element.Symbol))
                    ? perInfected.Of(expanding.Rewrite(flow.Value))
                    : Expr.Zero,
                guard: flow.Guard
            );
        return new(
            model.IsInfected,
            Partials(rates.Statements, Depends.Direction, (symbol, end) =>
                rates.Results.Contains(symbol)
                    ? end + rates.Results[symbol]
                    : States[directions.First(pair => pair.Value == symbol).Key]
            )
        );
    }

    private Func<Expr, Expr> Ceiling()
    {
        var bounds = model.Discontinuities.Bounds();
        return rate => bounds.Of(rate).High;
    }

    private RoutineSource Adding(Func<Expr, Expr> of) =>
        new()
        {
            IsInStepLoop = true,
            Results = States,
            Statements =
            [
                .. model.Contributions.Select(contribution =>
                    LoopStatement.Adding(contribution with { Value = of(contribution.Value) })
                ),
            ],
        };

    private RoutineSource Giving(Func<Expr, Expr> of)
    {
        var program = new RoutineSource { IsInStepLoop = true };
        foreach (var flow in model.Flows)
            program.AddResult(flow.Indices, of(flow.Value), guard: flow.Guard);
        return program;
    }

    /// <summary>The place of a family that is not a let comes from the family and from where the lets end.</summary>
    private SparseJacobian Partials(IEnumerable<LoopStatement> written, Depends on, Func<Symbol, int, int> placeOf)
    {
        var statements = LetGraph.Lift(written);
        var lets = ArrayLayout.Of(LetGraph.LetsOf(statements).Where(let => (let.Depends & on) != 0), States.End);
        int Offset(Symbol symbol) => lets.Contains(symbol) ? lets[symbol] : placeOf(symbol, lets.End);

        var program = new RoutineSource { IsInStepLoop = true };
        var (rows, columns) = (new List<int>(), new List<int>());
        foreach (var dependence in Dependence.Of(lets.Symbols.Select(LetGraph.Computing).Concat(statements), on))
        {
            if (dependence.Slope is not { IsZero: false } slope)
                continue;
            program.AddResult(dependence.Indices, slope, guard: dependence.Guard);
            int[] read = dependence.Columns(Offset);
            rows.AddRange(dependence.Rows(Offset).Select((row, k) => read[k] < 0 ? -1 : row));
            columns.AddRange(read);
        }
        return new SparseJacobian(lets.End, [.. rows], [.. columns], model.Routines.CompileLazily(() => program));
    }

    private Change[][] Changes() =>
        [
            .. model.Flows.SelectMany(flow =>
            {
                var terms = flow
                    .Changes.Select(term =>
                        (
                            States: Addresses.Of(flow.Indices, flow.Guard, term.Element, States[term.Element.Symbol]),
                            Amount: term.Count.ToDouble()
                        )
                    )
                    .ToArray();
                return Enumerable
                    .Range(0, Dimension.SizeOf(flow.Indices.Select(index => index.Range)))
                    .Select(member => Net(terms, member));
            }),
        ];

    // Two terms of a family can meet in one member, as in I[a] -> I[b] where a is b.
    private static Change[] Net((int[] States, double Amount)[] terms, int member)
    {
        var changes = new List<Change>(terms.Length);
        foreach (var (states, amount) in terms)
        {
            int same = changes.FindIndex(change => change.State == states[member]);
            if (same >= 0)
                changes[same] = new(states[member], changes[same].Amount + amount);
            else
                changes.Add(new(states[member], amount));
        }
        return [.. changes.Where(change => change.State >= 0 && change.Amount != 0)];
    }
}
