using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Most of a short run is spent loading code on its first use. This loads the backend by compiling a toy model, while
/// another core parses the real one.
/// </summary>
internal static class WarmUp
{
    /// <summary>Any budget that the toy model fits will do.</summary>
    private const int UnrollingBudget = 100;

    public static void Run()
    {
        var y = new Symbol("y", SymbolKind.Compartment);
        var k = new Symbol("k", SymbolKind.Parameter);
        var rate = k.Value * y.Value * (y.Value + 1) / 3;
        var outflow = new Contribution(Indices: [], Guard: Expr.True, rate, Changes: [new Term(y.Value, -1)]);

        var noDiscontinuities = new Discontinuities(new Dictionary<Expr, Place>());
        var memory = MemoryLayout.Create(
            parameters: [k],
            states: [y],
            flowTotals: [],
            noDiscontinuities,
            columnInputs: [],
            canSlide: false
        );

        CompileRoutine(memory, outflow);
        CompileKernel(memory, outflow);
    }

    private static void CompileRoutine(MemoryLayout memory, Contribution flow)
    {
        var source = new RoutineSource { Results = memory.States, Statements = [LoopStatement.Adding(flow)] };
        new RoutineEmitter(memory).Compile(source);
    }

    private static void CompileKernel(MemoryLayout memory, Contribution flow)
    {
        var unroller = new Unroller(keepLets: true, UnrollingBudget);
        var system = new UnrolledSystem(memory.States, [flow], unroller, nameTerms: true);
        var kernelModel = new KernelModel(system, isCompartment: [true]);
        kernelModel.Derivatives = kernelModel.HoistConstants(system.CollectedDerivatives());
        KernelCompiler.CompileUnrolled(kernelModel, new EquationRecipe(Method.Euler), LaneShape.Scalar);
    }
}
