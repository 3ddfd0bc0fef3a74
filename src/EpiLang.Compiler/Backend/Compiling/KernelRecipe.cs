using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>How one method gets an unrolled kernel: what it needs of the model, and the loop that it writes.</summary>
internal abstract class KernelRecipe
{
    /// <summary>With more states, two vectors of runs no longer fit in the registers.</summary>
    private const int MaxStatesForTwoVectors = 6;

    /// <summary>With more states, the JIT takes longer over the kernel than the alternative loses.</summary>
    public abstract int MaxStates { get; }

    /// <summary>The budget of the <see cref="Unroller"/>, for the same reason.</summary>
    public abstract int MaxParts { get; }

    /// <summary>Whether the kernel can keep a <see cref="StepLog"/>.</summary>
    public virtual bool CanLogSteps => false;

    /// <summary>Throws <see cref="TooLargeException"/> if the model cannot have this kernel.</summary>
    public abstract KernelModel Unroll(LoweredModel model, Unroller unroller);

    public abstract void Write(UnrolledSpace space);

    /// <summary>
    /// Whether the kernel can watch the peaks of these columns, so that the driver need not see every step.
    /// </summary>
    public virtual bool CanWatchPeaks(List<Expr> columns) => false;

    /// <summary>How many vectors of runs to interleave. A second hides the latency of the first.</summary>
    public virtual int VectorsFor(KernelModel kernelModel) =>
        kernelModel.IsCompartment.Length <= MaxStatesForTwoVectors ? 2 : 1;

    protected static void AddSwitches(KernelModel kernelModel, LoweredModel model, Unroller unroller)
    {
        var mismatches = new List<Expr>();
        var margins = new List<Expr>();
        foreach (var family in model.Discontinuities.Switches)
        {
            foreach (var stratum in FamilyMembers.Of(family.Indices, Expr.True))
            {
                var isModeWrong = Expr.Compare(Op.NotEqual, family.Test, family.Mode.At(family.Indices));
                mismatches.Add(unroller.Unroll(Expr.Indicator(isModeWrong).Substitute(stratum)));
                margins.Add(unroller.Unroll(family.Margin.Substitute(stratum)));
            }
        }

        kernelModel.ModeMismatches = kernelModel.HoistConstants(mismatches);
        kernelModel.SwitchMargins = kernelModel.HoistConstants(margins);
    }
}
