using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Unrolls a model's differential equations for one of the methods that solve them.</summary>
internal sealed class EquationRecipe(Method method) : KernelRecipe
{
    private readonly OdeMethod definition = MethodCatalogue.Find(method);

    public override int MaxStates => definition.UsesJacobian ? 16 : 32;

    public override int MaxParts => 500;

    /// <summary>A fixed step must land on each row, so its kernel returns for them.</summary>
    public override bool CanLogSteps => method.IsAdaptive;

    public override KernelModel Unroll(LoweredModel model, Unroller unroller)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: true);
        var kernelModel = new KernelModel(system, model.IsCompartment);
        AddSwitches(kernelModel, model, unroller);

        var derivatives = system.CollectedDerivatives();
        kernelModel.Derivatives = kernelModel.HoistConstants(derivatives);
        if (definition.UsesJacobian)
            AddPartialDerivatives(kernelModel, derivatives);
        return kernelModel;
    }

    public override void Write(UnrolledSpace space) => definition.WriteKernel(space);

    public override bool CanWatchPeaks(List<Expr> columns) => true;

    /// <summary>rk4 keeps the multipliers busy with one vector.</summary>
    public override int VectorsFor(KernelModel kernelModel) => method == Method.Rk4 ? 1 : base.VectorsFor(kernelModel);

    private static void AddPartialDerivatives(KernelModel kernelModel, Expr[] derivatives)
    {
        var jacobian = UnrolledSystem.Jacobian(derivatives, kernelModel.System.States, Derivative.ForSolver);
        kernelModel.Jacobian = Array.ConvertAll(jacobian, kernelModel.HoistConstants);

        var byTime = Derivative.ForSolver(Symbol.Time.Value);
        kernelModel.TimeDerivatives = kernelModel.HoistConstants(derivatives.Select(byTime.Of));
    }
}
