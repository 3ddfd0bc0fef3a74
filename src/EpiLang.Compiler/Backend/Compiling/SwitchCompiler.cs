using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the routines with which the driver watches the switches and locates their crossings.</summary>
internal static class SwitchCompiler
{
    public static CompiledSwitches Compile(LoweredModel model, RoutineEmitter routines)
    {
        var switches = model.Discontinuities.Switches;
        var memory = model.Memory;
        return new CompiledSwitches(
            Names: memory.ModeNames(),
            FirstModeSlot: memory.FirstModeSlot,
            Test: routines.CompileLazily(() => TestsAndMarginsSource(switches)),
            FirstDirectionSlot: memory.FirstDirectionSlot,
            MarginSlopes: routines.CompileLazily(() => MarginSlopesSource(switches, memory)),
            Blend: LargeStack.Lazy(CompileBlend)
        );

        CompiledBlend CompileBlend() => BlendCompiler.Compile(model, BlendLowerer.LowerDynamics(model));
    }

    private static RoutineSource TestsAndMarginsSource(List<Switch> switches)
    {
        var source = new RoutineSource();
        foreach (var @switch in switches)
            source.AddResult(@switch.Indices, @switch.Test);
        foreach (var @switch in switches)
            source.AddResult(@switch.Indices, @switch.Margin);
        return source;
    }

    /// <summary>The total derivative of each margin in time, while the state moves as the driver says.</summary>
    private static RoutineSource MarginSlopesSource(List<Switch> switches, MemoryLayout memory)
    {
        var alongTrajectory = new Derivative(Depends.Varying, RateOfChange);
        var source = new RoutineSource();
        foreach (var @switch in switches)
            source.AddResult(@switch.Indices, alongTrajectory.Of(@switch.Margin));
        return source;

        Expr? RateOfChange(Expr reference)
        {
            if (reference.Symbol == Symbol.Time)
                return Expr.One;
            return reference.IsStateRef ? memory.DirectionOf(reference) : null;
        }
    }
}
