using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Compiler.Frontend.Diagnostics;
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

    private static readonly Lazy<KernelBody>[] ArrayKernels = ForEachMethod(method => new Lazy<KernelBody>(() =>
        CompileOverArrays(method)
    ));

    private readonly LoweredModel model;
    private readonly RoutineEmitter routines;
    private readonly KernelExtension? extension;
    private readonly Lazy<UnrolledKernel?>[] unrolledKernels;

    /// <param name="model">The model.</param>
    /// <param name="routines">Compiles the kernels' constants.</param>
    /// <param name="extension">What the unrolled kernels are to do besides stepping, if anything.</param>
    public KernelCompiler(LoweredModel model, RoutineEmitter routines, KernelExtension? extension = null)
    {
        this.extension = extension;
        this.model = model;
        this.routines = routines;
        unrolledKernels = ForEachMethod(method => LargeStack.Lazy(() => TryUnroll(method)));
    }

    public static KernelBody OverArrays(Method method) => ArrayKernels[(int)method].Value;

    /// <summary>The unrolled kernel. It is null if the model is too large, or if the method has no kernel.</summary>
    public UnrolledKernel? Unrolled(Method method) => unrolledKernels[(int)method].Value;

    public static KernelBody CompileUnrolled(KernelModel kernelModel, KernelRecipe recipe, LaneShape shape)
    {
        var space = new UnrolledSpace(kernelModel, shape);
        return space.Compile(() =>
        {
            space.LoadConstants();
            recipe.Write(space);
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
        if (KernelRecipes.For(method) is not { } recipe || !MayFit(recipe))
            return null;

        try
        {
            var unroller = new Unroller(keepLets: true, recipe.MaxParts);
            var kernelModel = recipe.Unroll(model, unroller);
            bool isUsable = extension is null || extension(kernelModel, recipe);
            return isUsable ? NewLazyKernel(kernelModel, recipe) : null;
        }
        catch (TooLargeException)
        {
            return null;
        }
    }

    private bool MayFit(KernelRecipe recipe)
    {
        long members = model.Memory.ModeCount;
        foreach (var contribution in model.Contributions)
            members += Dimension.SizeOf(contribution.Indices.Select(index => index.Range));
        return members <= recipe.MaxParts / MinPartsPerMember && model.Memory.States.End <= recipe.MaxStates;
    }

    /// <summary>The kernel is compiled once for each lane shape that a worker asks for.</summary>
    private UnrolledKernel NewLazyKernel(KernelModel kernelModel, KernelRecipe recipe)
    {
        var constants = routines.CompileLazily(() => RoutineSource.Returning(kernelModel.Constants));
        var bodies = new Dictionary<LaneShape, KernelBody>();
        return new UnrolledKernel(constants, BodyFor, recipe.VectorsFor(kernelModel), kernelModel.CarriedCount);

        KernelBody BodyFor(LaneShape shape)
        {
            lock (bodies)
            {
                if (!bodies.ContainsKey(shape))
                    bodies[shape] = LargeStack.Run(() => CompileUnrolled(kernelModel, recipe, shape));
                return bodies[shape];
            }
        }
    }
}

/// <summary>Gives a kernel a further job. Returns false if it cannot have it.</summary>
internal delegate bool KernelExtension(KernelModel kernelModel, KernelRecipe recipe);
