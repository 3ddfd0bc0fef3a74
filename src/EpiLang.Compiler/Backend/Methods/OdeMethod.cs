using EpiLang.Compiler.Backend.Kernels;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>What the rest of the compiler needs to know of a method for differential equations.</summary>
/// <param name="WriteKernel">Writes the method's step formula, and the loop around it.</param>
internal sealed record OdeMethod(Action<StateSpace> WriteKernel)
{
    /// <summary>Whether the formula needs the partial derivatives of f by the states and by the time.</summary>
    public bool UsesJacobian { get; init; }

    /// <summary>How often a fixed step evaluates f. It is null if that varies, or if the step is adaptive.</summary>
    public int? EvaluationsPerStep { get; init; }
}
