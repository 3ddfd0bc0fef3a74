using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Compiles the formulas in which a run can fail. A routine finds the element that is not finite, and a
/// <see cref="FaultTracer"/> then interprets that one element to find the cause.
/// </summary>
internal sealed class FaultCompiler(LoweredModel model, RoutineEmitter routines)
{
    public CompiledFaults Compile(IReadOnlyList<ColumnSet> columnSets)
    {
        var columns = columnSets.SelectMany(set => set.Families).Select(AsLet);
        var initialValues = model.Checked.InitialValues.Select(AsLet);
        return new CompiledFaults(
            Rates: LargeStack.Lazy(() => CompileTraced(Rates())),
            Columns: LargeStack.Lazy(() => CompileTraced(columns)),
            InitialValues: LargeStack.Lazy(() => CompileTraced(initialValues)),
            Triggers: model.TriggerChecks.Count == 0 ? null : LargeStack.Lazy(CompileTriggers),
            HasChecksInTime: model.Discontinuities.HasChecksInTime
        );
    }

    private IEnumerable<Symbol> Rates() =>
        model.Checked.Flows.Select(flow => flow.Rate).Concat(model.Checked.Equations.Select(AsLet));

    /// <summary>Gives the right side of an equation for x the name x'.</summary>
    private static Symbol AsLet(Equation equation) =>
        Symbol.Let(equation.State.Name + "'", new Definition(equation.Indices, equation.Value), equation.Place);

    private static Symbol AsLet(ColumnFamily column) =>
        Symbol.Let(column.Names.Name, new Definition(column.Indices, column.Value), column.Names.Place);

    /// <summary>The formula may be overridden, so it counts only where the value in force is not finite.</summary>
    private static Symbol AsLet(InitialValue initial)
    {
        var (indices, formula) = initial.Value;
        var value = Functions.FiniteOr[initial.Symbol.At(indices), formula];
        return Symbol.Let(initial.Symbol.Name, new Definition(indices, value), initial.Symbol.Place);
    }

    private TracedRoutine CompileTraced(IEnumerable<Symbol> lets)
    {
        var comparisons = new UndefinedComparisons();
        var exposed = lets.Select(let => comparisons.Expose(let.At(let.NewIndices())).Symbol).ToList();
        return Assemble(evaluated: exposed, traced: exposed);
    }

    private TracedRoutine CompileTriggers()
    {
        var checks = model.TriggerChecks;
        var tolerant = checks.Select(check =>
            Symbol.NewLet(check.Name, model.Discontinuities.AtPresent(check.Value)).Symbol
        );
        return Assemble(evaluated: [.. tolerant], traced: checks);
    }

    private TracedRoutine Assemble(IReadOnlyList<Symbol> evaluated, IReadOnlyList<Symbol> traced)
    {
        var source = new RoutineSource();
        foreach (var let in evaluated)
        {
            var indices = let.NewIndices();
            source.AddResult(indices, let.At(indices));
        }
        return new TracedRoutine(routines.CompileLazily(() => source), Trace);

        Fault Trace(int result, double t, double[] y, double[] values) =>
            LargeStack.Run(() => new FaultTracer(model.Memory, t, y, values).Trace(ElementAt(traced, result)));
    }

    private static Expr ElementAt(IReadOnlyList<Symbol> families, int position)
    {
        foreach (var family in families)
        {
            if (position < family.Size)
                return family.Element(position);
            position -= family.Size;
        }
        throw new ArgumentOutOfRangeException(nameof(position));
    }
}
