using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>A model compiled for one method and one choice of columns.</summary>
/// <param name="Lowered">The symbolic form that the code is emitted from.</param>
/// <param name="Routines">Emits further routines over the same memory.</param>
/// <param name="Compiled">What the runtime is handed.</param>
internal sealed record Compilation(LoweredModel Lowered, RoutineEmitter Routines, CompiledModel Compiled)
{
    public MemoryLayout Memory => Lowered.Memory;
}
