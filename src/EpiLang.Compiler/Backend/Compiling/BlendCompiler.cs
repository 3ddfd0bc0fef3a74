using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the routines and the sparse structures of a <see cref="CompiledBlend"/>.</summary>
internal static class BlendCompiler
{
    public static CompiledBlend Compile(LoweredModel model, LoweredBlend blend)
    {
        var modes = ArrayLayout.Of(blend.Switches.Select(@switch => @switch.Mode));
        var terms = ArrayLayout.Of(blend.Terms.Select(term => term.Targets[0].Element.Symbol));
        var memory = ExtendState(model, [.. modes.Symbols, .. terms.Symbols]);
        var routines = new RoutineEmitter(memory);
        var levels = OneResultPerSwitch(blend, @switch => @switch.Level);
        var point = memory.States;

        return new CompiledBlend
        {
            FirstMode = model.Memory.States.End,
            FirstTerm = model.Memory.States.End + modes.End,
            PointSize = point.End,
            Kinds = KindsOf(blend.Switches, modes),
            Tests = routines.CompileLazily(() => OneResultPerSwitch(blend, @switch => @switch.Test)),
            Levels = routines.CompileLazily(() => LevelsSource(blend)),
            Gradients = JacobianCompiler.CompileForResults(levels, Depends.State, point, routines),
            Terms = routines.CompileLazily(() => new RoutineSource { Statements = blend.Terms, Results = terms }),
            Totals = routines.CompileLazily(() => blend.Totals),
            Effects = LargeStack.Lazy(() =>
                JacobianCompiler.CompileForResults(blend.Totals, TermSplitter.Switched, point, routines)
            ),
            ModesRead = FindModesRead(blend, terms, levels, point),
        };
    }

    /// <summary>A layout with the same values as the model's, whose state is followed by further families.</summary>
    private static MemoryLayout ExtendState(LoweredModel model, IReadOnlyList<Symbol> families)
    {
        var memory = MemoryLayout.Create(
            model.Checked.Parameters,
            model.Checked.States,
            model.Memory.FlowTotals,
            model.Discontinuities,
            columnInputs: [],
            canSlide: false
        );
        memory.Values.AddRange(model.Memory.Values.Symbols.Skip(memory.Values.Symbols.Count));
        memory.States.AddRange(families);
        return memory;
    }

    private static RoutineSource OneResultPerSwitch(LoweredBlend blend, Func<BlendSwitch, Expr> formula) =>
        RoutineSource.Returning(blend.Switches.Select(@switch => new Definition(@switch.Indices, formula(@switch))));

    private static RoutineSource LevelsSource(LoweredBlend blend)
    {
        var byTime = Derivative.WithRespectTo(Symbol.Time.Value);
        var source = OneResultPerSwitch(blend, @switch => @switch.Level);
        foreach (var @switch in blend.Switches)
            source.AddResult(@switch.Indices, byTime.Of(@switch.Level));
        return source;
    }

    private static SwitchKind[] KindsOf(List<BlendSwitch> switches, ArrayLayout modes)
    {
        var kinds = new SwitchKind[modes.End];
        foreach (var @switch in switches)
        {
            for (int element = 0; element < @switch.Mode.Size; element++)
                kinds[modes.AddressOf(@switch.Mode, element)] = KindOf(@switch.Jump);
        }
        return kinds;
    }

    private static SwitchKind KindOf(Expr jump) =>
        jump.Op switch
        {
            Op.Greater or Op.GreaterEqual => SwitchKind.TrueAbove,
            Op.Less or Op.LessEqual => SwitchKind.TrueBelow,
            Op.Equal => SwitchKind.TrueAtZero,
            Op.NotEqual => SwitchKind.FalseAtZero,
            _ => SwitchKind.Floor,
        };

    private static SparsePattern FindModesRead(
        LoweredBlend blend,
        ArrayLayout terms,
        RoutineSource levels,
        ArrayLayout point
    )
    {
        var statements = LetGraph.LiftSums([.. blend.Terms, .. levels.Statements]);
        var switchedLets = LetGraph.LetsReadBy(statements).FindAll(let => (let.Depends & TermSplitter.Switched) != 0);
        var lets = ArrayLayout.Of(switchedLets, start: point.End);
        var readers = ArrayLayout.Of([.. switchedLets, .. terms.Symbols, .. levels.Results.Symbols], start: point.End);

        var rows = new List<int>();
        var columns = new List<int>();
        statements.AddRange(switchedLets.Select(LetGraph.StatementFor));
        foreach (var dependence in Dependence.FindAll(statements, TermSplitter.Switched))
        {
            rows.AddRange(dependence.Rows(family => readers[family]));
            columns.AddRange(dependence.Columns(family => lets.Contains(family) ? lets[family] : point[family]));
        }
        return new SparsePattern(lets.End, [.. rows], [.. columns]);
    }
}
