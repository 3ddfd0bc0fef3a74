using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Gives a lowered model an emitter, which the lowering stage itself must not depend on.</summary>
internal static class LoweredModelExtensions
{
    extension(LoweredModel model)
    {
        public RoutineEmitter Routines => new(model.Memory);
    }
}
