using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>What the binomial method needs of a small model.</summary>
internal sealed class BinomialKernelModel(UnrolledSystem system, bool[] isCompartment)
    : KernelModel(system, isCompartment)
{
    /// <summary>For each flow, what one firing does to the state.</summary>
    public required Change[][] Changes { get; init; }

    public required ExitTree Tree { get; init; }

    /// <summary>The compartments with an exit whose rate may not vanish when they are empty.</summary>
    public required int[] MayBeOverdrawn { get; init; }

    /// <summary>Whether a rate or a switch varies with time inside a segment.</summary>
    public required bool UsesTime { get; init; }

    /// <summary>The rate of each flow.</summary>
    public TimeTerms Rates { get; set; } = TimeTerms.Separate([]);
}
