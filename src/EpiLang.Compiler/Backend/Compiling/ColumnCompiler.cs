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
        int[] states = StatesShownBy(columns);
        return new CompiledColumns(
            Names: values.Names,
            Values: values.Routine,
            States: states,
            Incidences: incidences.ConvertAll(model.Memory.CounterOf),
            Windows: routines.CompileLazily(() => WindowsSource(incidences)),
            RtSlot: readsRt ? model.Memory.Values[InfectionStructure.Rt] : null,
            Blend: LargeStack.Lazy(() => CompileBlend(columns)),
            PeakKernel: RecordingKernels.WatchingPeaks(model, routines, columns),
            LoggingKernel: RecordingKernels.LoggingSteps(model, routines, states)
        );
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
    private static RoutineSource WindowsSource(List<WindowedIncidence> incidences)
    {
        var windows = incidences.Select(incidence => incidence.Window ?? Expr.Zero);
        return RoutineSource.Returning(windows.Select(new UndefinedComparisons().Expose));
    }
}
