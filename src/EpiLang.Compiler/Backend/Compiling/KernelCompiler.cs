using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Emits a method's step loop around a model, if the model is small enough for that to pay.</summary>
internal sealed class KernelCompiler
{
    // Past these sizes the JIT takes longer than the loops over arrays lose.
    private const int MostStates = 32,
        MostImplicitStates = 16,
        MostParts = 500,
        MostJumpStates = 100,
        MostJumpParts = 2500;

    private static readonly Lazy<KernelBody>[] GeneralKernels = Array.ConvertAll(
        MethodTraits.Names,
        name => new Lazy<KernelBody>(() =>
        {
            var space = new ArraySpace();
            return space.Compile(() => StepLoops.Write(space, MethodTraits.Find(name).GetValueOrDefault()));
        })
    );

    private readonly LoweredModel model;
    private readonly Lazy<UnrolledKernel?>[] kernels;

    public KernelCompiler(LoweredModel model)
    {
        this.model = model;
        kernels = Array.ConvertAll(MethodTraits.Names, name =>
            LargeStack.Lazy(() => Build(MethodTraits.Find(name).GetValueOrDefault()))
        );
    }

    public static KernelBody OverArrays(Method method) => GeneralKernels[(int)method].Value;

    public UnrolledKernel? For(Method method) => kernels[(int)method].Value;

    private UnrolledKernel? Build(Method method)
    {
        bool jumps = method == Method.Gillespie,
            isImplicit = method is Method.ImplicitEuler or Method.Stiff;
        int mostParts = jumps ? MostJumpParts : MostParts;
        long members =
            model.Contributions.Sum(each => (long)Dimension.SizeOf(each.Indices.Select(index => index.Range)))
            + model.Memory.ModeCount;
        if (
            method is Method.TauLeap or Method.Binomial
            || members > mostParts / 5
            || model.Memory.States.End
                > (
                    jumps ? MostJumpStates
                    : isImplicit ? MostImplicitStates
                    : MostStates
                )
        )
            return null;
        KernelModel prepared;
        try
        {
            prepared = Prepare(new Unroller(keepLets: true, mostParts), jumps, isImplicit);
        }
        catch (TooLargeException)
        {
            return null;
        }

        var bodies = new Dictionary<LaneShape, KernelBody>();
        return new UnrolledKernel(
            model.Routines.CompileLazily(() => RoutineSource.Returning(prepared.Constants)),
            shape =>
            {
                lock (bodies)
                    return bodies.TryGetValue(shape, out var body)
                        ? body
                        : bodies[shape] = LargeStack.Run(() => Emit(prepared, method, shape));
            }
        );
    }

    public static KernelBody Emit(KernelModel prepared, Method method, LaneShape shape)
    {
        var space = new LocalSpace(prepared, shape);
        return space.Compile(() =>
        {
            space.LoadConstants();
            if (method == Method.Gillespie)
                GillespieLoop.Write(space);
            else
                StepLoops.Write(space, method);
        });
    }

    private KernelModel Prepare(Unroller unroller, bool jumps, bool isImplicit)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: !jumps);
        var kernel = new KernelModel(system, model.IsCompartment);
        var switches = model
            .Discontinuities.Switches.SelectMany(each =>
                FamilyMembers
                    .Of(each.Indices, Expr.True)
                    .Select(at =>
                        new[]
                        {
                            unroller.Unroll(
                                Expr.Indicator(Expr.Compare(Op.NotEqual, each.Test, each.Mode.At(each.Indices)))
                                    .Substitute(at)
                            ),
                            unroller.Unroll(each.Margin.Substitute(at)),
                        }
                    )
            )
            .ToList();
        (kernel.Mismatches, kernel.Margins) = (
            kernel.Hoist(switches.Select(pair => pair[0])),
            kernel.Hoist(switches.Select(pair => pair[1]))
        );
        if (jumps)
        {
            var bounds = model.Discontinuities.Bounds();
            kernel.UpperBounds = kernel.Hoist(system.Terms.Select(term => bounds.Of(term.Value).High));
            kernel.Rates = model.UsesTime ? kernel.Hoist(system.Terms.Select(term => term.Value)) : null;
            return kernel;
        }
        var derivatives = system.CollectedDerivatives();
        kernel.Derivatives = kernel.Hoist(derivatives);
        if (!isImplicit)
            return kernel;
        kernel.Jacobian = kernel.Hoist(UnrolledSystem.Jacobian(derivatives, system.States).SelectMany(row => row));
        kernel.TimeDerivatives = kernel.Hoist(derivatives.Select(Derivative.WithRespectTo(Symbol.Time.Value).Of));
        return kernel;
    }
}
