using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>What Gillespie's method needs of a small model, besides its rates.</summary>
internal sealed class GillespieKernelModel(UnrolledSystem system, bool[] isCompartment)
    : KernelModel(system, isCompartment)
{
    /// <summary>Makes the jumps of a model with many flows. It is null if the kernel makes them itself.</summary>
    public JumpTable? Table { get; set; }

    /// <summary>The symbols by which the rates read the sums that the table keeps.</summary>
    public Expr[] Sums { get; set; } = [];

    /// <summary>The weight of each source of those sums.</summary>
    public Expr[] Weights { get; set; } = [];
}
