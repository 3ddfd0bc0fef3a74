using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>Steps with a kernel over arrays, which serves a model of any size.</summary>
internal sealed class ArrayStepper(RunState run, KernelBody body, IOdeSystem system) : IStepper
{
    public void Advance() => body(run.Step, system);
}
