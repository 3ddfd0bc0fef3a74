using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Extends the kernels for lanes, so that a table costs few returns to the driver.</summary>
internal static class RecordingKernels
{
    /// <summary>A computed column is evaluated seven times in each step, so it must be short.</summary>
    private const int MaxPartsOfPeakColumns = 100;

    public static Func<Method, UnrolledKernel?> WatchingPeaks(
        LoweredModel model,
        RoutineEmitter routines,
        IReadOnlyList<ColumnFamily> columns
    ) => Extended(model, routines, (kernelModel, recipe) => TryAddPeakColumns(kernelModel, columns, recipe));

    /// <param name="model">The model.</param>
    /// <param name="routines">Compiles the kernels' constants.</param>
    /// <param name="shownStates">Each column's state, as in <see cref="CompiledColumns.States"/>.</param>
    public static Func<Method, UnrolledKernel?> LoggingSteps(
        LoweredModel model,
        RoutineEmitter routines,
        int[] shownStates
    ) => Extended(model, routines, (kernelModel, recipe) =>
        {
            bool hasComputedColumn = shownStates.Contains(Addresses.None);
            var states = hasComputedColumn ? Enumerable.Range(0, model.IsCompartment.Length) : shownStates.Distinct();
            kernelModel.LoggedStates = [.. states];
            return recipe.CanLogSteps;
        });

    /// <summary>Most studies need none of these, so not even their compiler is made until then.</summary>
    private static Func<Method, UnrolledKernel?> Extended(
        LoweredModel model,
        RoutineEmitter routines,
        KernelExtension extension
    )
    {
        var compiler = new Lazy<KernelCompiler>(() => new KernelCompiler(model, routines, extension));
        return method => compiler.Value.Unrolled(method);
    }

    private static bool TryAddPeakColumns(
        KernelModel kernelModel,
        IReadOnlyList<ColumnFamily> columns,
        KernelRecipe recipe
    )
    {
        // An incidence and Rt are supplied by the recorder.
        var symbolsRead = Expr.SymbolsRead(columns.Select(column => column.Value));
        if (symbolsRead.Exists(symbol => symbol.Kind == SymbolKind.EvaluationInput))
            return false;

        var unroller = new Unroller(keepLets: true, MaxPartsOfPeakColumns);
        var comparisons = new UndefinedComparisons();
        var values = new List<Expr>();
        foreach (var column in columns)
        {
            var value = comparisons.Expose(column.Value);
            var strata = FamilyMembers.Of(column.Indices, Expr.True);
            values.AddRange(strata.Select(stratum => unroller.Unroll(value.Substitute(stratum))));
        }

        kernelModel.PeakColumns = kernelModel.HoistConstants(values);
        return values.Count <= recipe.MaxStates && recipe.CanWatchPeaks(values);
    }
}
