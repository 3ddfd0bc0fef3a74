using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Breakpoints, switches and events.</summary>
internal sealed class TimingCompiler(LoweredModel model)
{
    private Discontinuities Found => model.Discontinuities;

    public CompiledBreakpoints Breakpoints() =>
        new(
            Found.BreakpointFormulas.Count == 0
                ? null
                : model.Routines.CompileLazily(() =>
                    RoutineSource.Returning(
                        Found.BreakpointFormulas.Select(root => new Definition(root.FreeIndices, root))
                    )
                ),
            Found.SearchedConditions.Count == 0 ? null : model.Routines.CompileLazily(Changes),
            Found.FirstPlace
        );

    public CompiledSwitches Switches() =>
        new(
            ArrayLayout.Of(Found.Switches.Select(each => each.Mode)).Names(),
            model.Memory.FirstModeSlot,
            model.Routines.CompileLazily(() =>
                RoutineSource.Returning([
                    .. Found.Switches.Select(each => new Definition(each.Indices, each.Test)),
                    .. Found.Switches.Select(each => new Definition(each.Indices, each.Margin)),
                ])
            ),
            model.Memory.FirstDirectionSlot,
            model.Routines.CompileLazily(() =>
            {
                var along = new Derivative(Depends.Varying, e => e.Symbol == Symbol.Time ? Expr.One
                    : e.IsStateRef ? model.Memory.DirectionOf(e)
                    : null);
                return RoutineSource.Returning(
                    Found.Switches.Select(each => new Definition(each.Indices, along.Of(each.Margin)))
                );
            })
        );

    public CompiledEvents Events(bool wholePeople) =>
        new(
            [
                .. model.Checked.Events.Select(e => new CompiledEvent(
                    e.Place,
                    e.Trigger,
                    model.Routines.CompileLazily(() => Actions(e, wholePeople))
                )),
            ],
            model.Routines.CompileLazily(() =>
                RoutineSource.Returning(
                    model.Checked.Events.SelectMany(
                        (e, i) =>
                        {
                            Expr?[] terms = (model.Conditions[i], e.Condition) is ({ } fromNowOn, { } now)
                                ? [Expr.Indicator(fromNowOn), Expr.Indicator(now)]
                                : e.Terms;
                            return Enumerable
                                .Range(0, 3)
                                .Select(k => new Definition([], terms.ElementAtOrDefault(k) ?? Expr.Zero / Expr.Zero));
                        }
                    )
                )
            )
        );

    // Each right side is a let, and a program computes its lets before it assigns anything.
    private static RoutineSource Actions(ModelEvent e, bool wholePeople)
    {
        var program = new RoutineSource();
        program.AddResult(Expr.Zero);
        var leastMoved = program.Results.Symbols[0].Value;
        foreach (var act in e.Actions)
        {
            if (act is AssignAction { Target: var target } assign)
            {
                program.Statements.Add(
                    LoopStatement.Set(
                        target.Element,
                        target.Indices,
                        Symbol.NewLet("value", assign.Value, target.Indices),
                        target.Guard
                    )
                );
                continue;
            }
            var (from, to, amount) = (MoveAction)act;
            var wanted = Symbol.NewLet("amount", wholePeople ? Functions.Round[amount] : amount, from.Indices);
            var moved = from.Symbol.Kind == SymbolKind.Compartment ? Functions.Min[wanted, from.Element] : wanted;
            if (moved != wanted)
                program.Statements.Add(
                    new(from.Indices, from.Guard, wanted, new WriteTarget(leastMoved, WriteMode.Min, 1))
                );
            program.Statements.Add(
                new(
                    from.Indices,
                    from.Guard,
                    moved,
                    new WriteTarget(from.Element, WriteMode.Add, -1),
                    new WriteTarget(to, WriteMode.Add, 1)
                )
                {
                    IsSequential = true,
                }
            );
        }
        return program;
    }

    private RoutineSource Changes()
    {
        var (bounds, t) = (Found.Bounds(), Symbol.Time.Value);
        Expr Count(Func<Expr, Expr> differs) =>
            Expr.Add(Found.SearchedConditions.Select(e => Expr.Sum(e.FreeIndices, Expr.Indicator(differs(e)))));
        return RoutineSource.Returning([
            new Definition([], Count(e => Expr.Compare(Op.NotEqual, bounds.Of(e).Low, bounds.Of(e).High))),
            new Definition(
                [],
                Count(e =>
                    Expr.Compare(
                        Op.NotEqual,
                        e.Substitute(t, Found.WindowStart.Value),
                        e.Substitute(t, Found.WindowEnd.Value)
                    )
                )
            ),
        ]);
    }
}
