using EpiLang.Compiler.Checked;
using EpiLang.Compiler.Emit;
using EpiLang.Compiler.Kernels;
using EpiLang.Compiler.Lowering;
using EpiLang.Compiler.Symbolic;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Compiling;

/// <summary>Most of a short run is the loading of code on its first use. This takes the later stages through a toy, while the parser has the other core.</summary>
internal static class WarmUp
{
    public static void Run()
    {
        Symbol y = new("y", SymbolKind.Compartment), k = new("k", SymbolKind.Parameter);
        var (states, decay) = (Layout.Of([y]), new Contribution([], Expr.True, k.Value * y.Value * (y.Value + 1) / 3, [new Term(y.Value, -1)]));
        new RoutineEmitter(new Memory(states, Layout.Of([k]))).Compile(new Program { Results = states, Statements = [Statement.Adding(decay)] });

        var toy = new KernelModel(new UnrolledSystem(states, [decay], new Unroller(keepLets: true, 100), nameTerms: true), [true]);
        toy.Derivatives = toy.Hoist(toy.System.CollectedDerivatives());
        KernelCompiler.Emit(toy, Method.Euler, LaneShape.Scalar);
    }
}
