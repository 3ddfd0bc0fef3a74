using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Unrolls a model's flows for <see cref="GillespieDirect"/>.</summary>
internal sealed class GillespieRecipe : KernelRecipe
{
    public override int MaxStates => 100;

    public override int MaxParts => 2500;

    public override KernelModel Unroll(LoweredModel model, Unroller unroller)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: false);
        var kernelModel = new KernelModel(system, model.IsCompartment);
        AddSwitches(kernelModel, model, unroller);

        var bounds = model.Discontinuities.CreateTimeBounds();
        kernelModel.RateBounds = kernelModel.HoistConstants(system.Terms.Select(flow => bounds.Of(flow.Value).High));
        if (model.UsesTime)
            kernelModel.TimeVaryingRates = kernelModel.HoistConstants(system.Terms.Select(flow => flow.Value));
        return kernelModel;
    }

    public override void Write(UnrolledSpace space) => GillespieDirect.WriteKernel(space);
}
