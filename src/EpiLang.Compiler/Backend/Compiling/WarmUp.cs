using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Most of a short run is the loading of code on its first use. This takes the later stages through a toy, while the parser has the other core.</summary>
internal static class WarmUp
{
    public static void Run()
    {
        Symbol y = new("y", SymbolKind.Compartment),
            k = new("k", SymbolKind.Parameter);
        var (states, decay) = (
            ArrayLayout.Of([y]),
            new Contribution([], Expr.True, k.Value * y.Value * (y.Value + 1) / 3, [new Term(y.Value, -1)])
        );
        new RoutineEmitter(
            MemoryLayout.Create([k], [y], [], new Discontinuities(new Dictionary<Expr, Place>()), [], canSlide: false)
        ).Compile(new RoutineSource { Results = states, Statements = [LoopStatement.Adding(decay)] });

        var toy = new KernelModel(
            new UnrolledSystem(states, [decay], new Unroller(keepLets: true, 100), nameTerms: true),
            [true]
        );
        toy.Derivatives = toy.Hoist(toy.System.CollectedDerivatives());
        KernelCompiler.Emit(toy, Method.Euler, LaneShape.Scalar);
    }
}
