using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Compiles each method's kernel when it is first needed. A small model is unrolled into a kernel of its own, and all
/// other models share one kernel over arrays.
/// </summary>
internal sealed class KernelCompiler
{
    /// <summary>A model is not even tried if the limit leaves fewer parts than this for each flow and switch.</summary>
    private const int MinPartsPerMember = 5;

    // Past these sizes, the JIT takes longer over an unrolled kernel than the loops over arrays lose.
    private static readonly SizeLimit ExplicitLimit = new(MaxStates: 32, MaxParts: 500);
    private static readonly SizeLimit ImplicitLimit = new(MaxStates: 16, MaxParts: 500);
    private static readonly SizeLimit GillespieLimit = new(MaxStates: 100, MaxParts: 2500);

    private static readonly Lazy<KernelBody>[] ArrayKernels = ForEachMethod(method => new Lazy<KernelBody>(() =>
        CompileOverArrays(method)
    ));

    private readonly LoweredModel model;
    private readonly RoutineEmitter routines;
    private readonly Lazy<UnrolledKernel?>[] unrolledKernels;

    public KernelCompiler(LoweredModel model, RoutineEmitter routines)
    {
        this.model = model;
        this.routines = routines;
        unrolledKernels = ForEachMethod(method => LargeStack.Lazy(() => TryUnroll(method)));
    }

    public static KernelBody OverArrays(Method method) => ArrayKernels[(int)method].Value;

    /// <summary>The unrolled kernel. It is null if the model is too large, or if the method has no kernel.</summary>
    public UnrolledKernel? Unrolled(Method method) => unrolledKernels[(int)method].Value;

    public static KernelBody CompileUnrolled(KernelModel kernelModel, Method method, LaneShape shape)
    {
        var space = new UnrolledSpace(kernelModel, shape);
        return space.Compile(() =>
        {
            space.LoadConstants();
            if (method == Method.Gillespie)
                GillespieDirect.WriteKernel(space);
            else
                MethodCatalogue.Find(method).WriteKernel(space);
        });
    }

    private static KernelBody CompileOverArrays(Method method)
    {
        var space = new ArraySpace();
        return space.Compile(() => MethodCatalogue.Find(method).WriteKernel(space));
    }

    private static T[] ForEachMethod<T>(Func<Method, T> create)
    {
        var items = new T[MethodTraits.Names.Length];
        for (int method = 0; method < items.Length; method++)
            items[method] = create((Method)method);
        return items;
    }

    private UnrolledKernel? TryUnroll(Method method)
    {
        if (LimitOf(method) is not { } limit || !MayFit(limit))
            return null;

        try
        {
            var unroller = new Unroller(keepLets: true, limit.MaxParts);
            var kernelModel = method == Method.Gillespie ? UnrollJumps(unroller) : UnrollEquations(unroller, method);
            return NewLazyKernel(kernelModel, method);
        }
        catch (TooLargeException)
        {
            return null;
        }
    }

    /// <summary>The other stochastic methods have no kernel, and so no limit.</summary>
    private static SizeLimit? LimitOf(Method method)
    {
        if (method.IsStochastic)
            return method == Method.Gillespie ? GillespieLimit : null;
        return MethodCatalogue.Find(method).UsesJacobian ? ImplicitLimit : ExplicitLimit;
    }

    private bool MayFit(SizeLimit limit)
    {
        long members = model.Memory.ModeCount;
        foreach (var contribution in model.Contributions)
            members += Dimension.SizeOf(contribution.Indices.Select(index => index.Range));
        return members <= limit.MaxParts / MinPartsPerMember && model.Memory.States.End <= limit.MaxStates;
    }

    private KernelModel UnrollJumps(Unroller unroller)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: false);
        var kernelModel = new KernelModel(system, model.IsCompartment);
        AddSwitches(kernelModel, unroller);

        var bounds = model.Discontinuities.CreateTimeBounds();
        kernelModel.RateBounds = kernelModel.HoistConstants(system.Terms.Select(flow => bounds.Of(flow.Value).High));
        if (model.UsesTime)
            kernelModel.TimeVaryingRates = kernelModel.HoistConstants(system.Terms.Select(flow => flow.Value));
        return kernelModel;
    }

    private KernelModel UnrollEquations(Unroller unroller, Method method)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: true);
        var kernelModel = new KernelModel(system, model.IsCompartment);
        AddSwitches(kernelModel, unroller);

        var derivatives = system.CollectedDerivatives();
        kernelModel.Derivatives = kernelModel.HoistConstants(derivatives);
        if (MethodCatalogue.Find(method).UsesJacobian)
            AddPartialDerivatives(kernelModel, derivatives);
        return kernelModel;
    }

    private void AddSwitches(KernelModel kernelModel, Unroller unroller)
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

    private static void AddPartialDerivatives(KernelModel kernelModel, Expr[] derivatives)
    {
        var jacobian = UnrolledSystem.Jacobian(derivatives, kernelModel.System.States, Derivative.ForSolver);
        kernelModel.Jacobian = Array.ConvertAll(jacobian, kernelModel.HoistConstants);

        var byTime = Derivative.ForSolver(Symbol.Time.Value);
        kernelModel.TimeDerivatives = kernelModel.HoistConstants(derivatives.Select(byTime.Of));
    }

    /// <summary>The kernel is compiled once for each lane shape that a worker asks for.</summary>
    private UnrolledKernel NewLazyKernel(KernelModel kernelModel, Method method)
    {
        var constants = routines.CompileLazily(() => RoutineSource.Returning(kernelModel.Constants));
        var bodies = new Dictionary<LaneShape, KernelBody>();
        return new UnrolledKernel(constants, BodyFor);

        KernelBody BodyFor(LaneShape shape)
        {
            lock (bodies)
            {
                if (!bodies.ContainsKey(shape))
                    bodies[shape] = LargeStack.Run(() => CompileUnrolled(kernelModel, method, shape));
                return bodies[shape];
            }
        }
    }

    /// <param name="MaxStates">The number of states, with every stratum counted.</param>
    /// <param name="MaxParts">The budget of the <see cref="Unroller"/>.</param>
    private sealed record SizeLimit(int MaxStates, int MaxParts);
}
