using EpiLang.Compiler.Checked;
using EpiLang.Compiler.Lowering;
using EpiLang.Compiler.Symbolic;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Compiling;

/// <summary>Breakpoints, switches and events.</summary>
internal sealed class TimingCompiler(LoweredModel model)
{
    private Discontinuities Found => model.Discontinuities;

    public CompiledBreakpoints Breakpoints() => new(
        Found.Roots.Count == 0 ? null : model.Routines.Later(() => Program.Giving(Found.Roots.Select(root => new Definition(root.FreeIndices, root)))),
        Found.Searched.Count == 0 ? null : model.Routines.Later(Changes),
        Found.FirstPlace);

    public CompiledSwitches Switches() => new(
        Layout.Of(Found.Switches.Select(each => each.Mode)).Names(),
        model.ModeStart,
        model.Routines.Later(() => Program.Giving([.. Found.Switches.Select(each => new Definition(each.Indices, each.Test)), .. Found.Switches.Select(each => new Definition(each.Indices, each.Margin))])),
        model.DirectionStart,
        model.Routines.Later(() =>
        {
            var along = new Derivative(Depends.Varying, e => e.Symbol == Symbol.Time ? Expr.One : e.ReadsState ? model.Direction(e) : null);
            return Program.Giving(Found.Switches.Select(each => new Definition(each.Indices, along.Of(each.Margin))));
        }));

    public CompiledEvents Events(bool wholePeople) => new(
        [.. model.Checked.Events.Select(e => new CompiledEvent(e.Place, e.Trigger, model.Routines.Later(() => Actions(e, wholePeople))))],
        model.Routines.Later(() => Program.Giving(model.Checked.Events.SelectMany((e, i) =>
        {
            Expr?[] terms = (model.Conditions[i], e.Condition) is ({ } fromNowOn, { } now) ? [Expr.Indicator(fromNowOn), Expr.Indicator(now)] : e.Terms;
            return Enumerable.Range(0, 3).Select(k => new Definition([], terms.ElementAtOrDefault(k) ?? Expr.Zero / Expr.Zero));
        }))));

    // Each right side is a let, and a program computes its lets before it assigns anything.
    private static Program Actions(ModelEvent e, bool wholePeople)
    {
        var program = new Program();
        program.Give(Expr.Zero);
        var leastMoved = program.Results.Symbols[0].Value;
        foreach (var act in e.Acts)
        {
            if (act is Assign { Target: var target } assign)
            {
                program.Statements.Add(Statement.Set(target.Element, target.Indices, Symbol.Naming("value", assign.Value, target.Indices), target.Guard));
                continue;
            }
            var (from, to, amount) = (Transfer)act;
            var wanted = Symbol.Naming("amount", wholePeople ? Functions.Round[amount] : amount, from.Indices);
            var moved = from.Symbol.Kind == SymbolKind.Compartment ? Functions.Min[wanted, from.Element] : wanted;
            if (moved != wanted) program.Statements.Add(new(from.Indices, from.Guard, wanted, new Target(leastMoved, Write.Min, 1)));
            program.Statements.Add(new(from.Indices, from.Guard, moved, new Target(from.Element, Write.Add, -1), new Target(to, Write.Add, 1)) { IsSequential = true });
        }
        return program;
    }

    private Program Changes()
    {
        var (bounds, t) = (Found.Bounds(), Symbol.Time.Value);
        Expr Count(Func<Expr, Expr> differs) => Expr.Add(Found.Searched.Select(e => Expr.Sum(e.FreeIndices, Expr.Indicator(differs(e)))));
        return Program.Giving(
        [
            new Definition([], Count(e => Expr.Compare(Op.NotEqual, bounds.Of(e).Low, bounds.Of(e).High))),
            new Definition([], Count(e => Expr.Compare(Op.NotEqual, e.Substitute(t, Found.WindowStart.Value), e.Substitute(t, Found.WindowEnd.Value)))),
        ]);
    }
}
