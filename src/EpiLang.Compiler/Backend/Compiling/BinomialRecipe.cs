using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Unrolls a model's flows for <see cref="EulerMultinomialLoop"/>.</summary>
internal sealed class BinomialRecipe : KernelRecipe
{
    /// <summary>The samplers are quickest with about this many vectors of draws at once.</summary>
    private const int VectorsPerBatch = 16;

    /// <summary>More vectors of runs would take the JIT longer, and leave more lanes empty at the end.</summary>
    private const int MaxVectors = 4;

    public override int MaxStates => 100;

    public override int MaxParts => 2500;

    public override KernelModel Unroll(LoweredModel model, Unroller unroller)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: false);
        Change[][] changes = [.. system.Terms.Select(NetChanges)];

        // The stepper over arrays explains what is wrong with such a flow.
        if (ExitTree.FindUnsuitedFlow(changes, model.IsCompartment) is not null)
            throw new TooLargeException();

        var kernelModel = new BinomialKernelModel(system, model.IsCompartment)
        {
            Changes = changes,
            Tree = ExitTree.Create(changes, model.IsCompartment),
            MayBeOverdrawn = CompartmentsThatMayBeOverdrawn(system, changes, model.IsCompartment),
            UsesTime = model.UsesTime,
            CarriedCount = BinomialMemory.SizeFor(model.IsCompartment.Length),
        };
        AddSwitches(kernelModel, model, unroller);
        kernelModel.Rates = TimeTerms.Separate(kernelModel.HoistConstants(system.Terms.Select(flow => flow.Value)));
        return kernelModel;
    }

    public override void Write(UnrolledSpace space) => EulerMultinomialLoop.WriteKernel(space);

    public override bool CanWatchPeaks(List<Expr> columns) => columns.TrueForAll(JumpPeaks.CanKeep);

    public override int VectorsFor(KernelModel kernelModel)
    {
        int drawsPerRun = Math.Max(1, ((BinomialKernelModel)kernelModel).Tree.Roots.Length);
        return Math.Clamp(VectorsPerBatch / drawsPerRun, 1, MaxVectors);
    }

    /// <summary>A rate that has its compartment as a factor vanishes with it.</summary>
    private static int[] CompartmentsThatMayBeOverdrawn(UnrolledSystem system, Change[][] changes, bool[] isCompartment)
    {
        var compartments = new List<int>();
        for (int flow = 0; flow < changes.Length; flow++)
        {
            foreach (var (state, _) in ExitTree.LossesOf(changes[flow], isCompartment))
            {
                bool stopsWhenEmpty = system.Terms[flow].Value.Factors.Contains(system.States[state]);
                if (!stopsWhenEmpty && !compartments.Contains(state))
                    compartments.Add(state);
            }
        }
        return [.. compartments];
    }

    /// <summary>A flow can name one state twice, as I[a] -> I[b] does where a equals b.</summary>
    private static Change[] NetChanges(UnrolledTerm flow)
    {
        var changes = new List<Change>();
        foreach (var (state, count) in flow.Changes)
        {
            int earlier = changes.FindIndex(change => change.State == state);
            if (earlier >= 0)
                changes[earlier] = new Change(state, changes[earlier].Amount + count.ToDouble());
            else
                changes.Add(new Change(state, count.ToDouble()));
        }
        return [.. changes.FindAll(change => change.Amount != 0)];
    }
}
