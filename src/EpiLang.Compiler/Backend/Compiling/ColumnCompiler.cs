using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the routines that give the values of a table's columns.</summary>
internal sealed class ColumnCompiler(LoweredModel model, RoutineEmitter routines)
{
    public CompiledColumns Compile(ColumnSet columnSet)
    {
        var columns = columnSet.Families;
        var symbolsRead = Expr.SymbolsRead(columns.Select(column => column.Value)).ToHashSet();
        var incidences = model.Incidences.Where(incidence => symbolsRead.Contains(incidence.Slot)).ToList();
        bool readsRt = symbolsRead.Contains(InfectionStructure.Rt);

        var values = CompileValues(columns);
        return new CompiledColumns(
            Names: values.Names,
            Values: values.Routine,
            States: StatesShownBy(columns),
            Incidences: incidences.ConvertAll(model.Memory.CounterOf),
            Windows: routines.CompileLazily(() => WindowsSource(incidences)),
            RtSlot: readsRt ? model.Memory.Values[InfectionStructure.Rt] : null,
            Blend: LargeStack.Lazy(() => CompileBlend(columns))
        );
    }

    /// <summary>
    /// Compiles a column for every let, flow and equation that the run evaluates, each after those that it reads. The
    /// first of them that is NaN shows where a NaN began.
    /// </summary>
    public NamedRoutine CompileIntermediates(IReadOnlyList<ColumnSet> columnSets)
    {
        var flowRates = model.Checked.Flows.Select(flow => flow.Rate.At(flow.Indices));
        var equationRates = model.Checked.Equations.Select(AsNamedLet);
        var columnValues = columnSets.SelectMany(set => set.Families).Select(column => column.Value);

        var symbolsRead = Expr.SymbolsRead([.. flowRates, .. equationRates, .. columnValues]);
        var lets = symbolsRead.FindAll(symbol => symbol.Definition is not null);
        return CompileValues(lets.ConvertAll(let => NameSelector.SelectWhole(let).AsColumns()));
    }

    private CompiledBlend? CompileBlend(IReadOnlyList<ColumnFamily> columns) =>
        ColumnBlendLowerer.Lower(model.Checked, columns) is { } blend ? BlendCompiler.Compile(model, blend) : null;

    private NamedRoutine CompileValues(IReadOnlyList<ColumnFamily> columns)
    {
        var source = new RoutineSource();
        var names = new List<Family>();
        var comparisons = new UndefinedComparisons();
        foreach (var column in columns)
        {
            var result = source.AddResult(column.Indices, comparisons.Expose(column.Value));
            names.Add(column.Names with { Offset = source.Results[result] });
        }
        return new NamedRoutine(new FamilyTable(names), routines.CompileLazily(() => source));
    }

    /// <summary>For each column, the address of the state that it shows, or none if the column is computed.</summary>
    private int[] StatesShownBy(IReadOnlyList<ColumnFamily> columns)
    {
        var addresses = new List<int>();
        foreach (var column in columns)
        {
            if (column.Value.IsStateRef)
            {
                addresses.AddRange(model.Memory.States.AddressesOf(column.Value, column.Indices, guard: Expr.True));
                continue;
            }

            for (int remaining = column.Names.Size; remaining > 0; remaining--)
                addresses.Add(Addresses.None);
        }
        return [.. addresses];
    }

    // An incidence since the previous row has no window. It still gets a result, so that results match incidences.
    private static RoutineSource WindowsSource(List<WindowedIncidence> incidences) =>
        RoutineSource.Returning(incidences.Select(incidence => incidence.Window ?? Expr.Zero));

    /// <summary>Gives the right side of an equation for x the name x'.</summary>
    private static Expr AsNamedLet(Equation equation)
    {
        var definition = new Definition(equation.Indices, equation.Value);
        var let = Symbol.Let(equation.State.Name + "'", definition, equation.Place);
        return let.At(equation.Indices);
    }
}
