namespace EpiLang.Runtime.Contract;

/// <summary>The model as differential equations y' = f(t, y), and the kernels that step them.</summary>
/// <param name="Derivatives">The right-hand side f.</param>
/// <param name="TimeDerivatives">Its partial derivative with respect to time.</param>
/// <param name="Jacobian">Its partial derivatives with respect to the state.</param>
/// <param name="Unrolled">Gives a method's kernel with this model built in, or null if the model is too large.</param>
/// <param name="OverArrays">Gives a method's kernel for any model, which calls an <see cref="IOdeSystem"/>.</param>
internal sealed record CompiledDynamics(
    Lazy<Routine> Derivatives,
    Lazy<Routine> TimeDerivatives,
    Lazy<SparseJacobian> Jacobian,
    Func<Method, UnrolledKernel?> Unrolled,
    Func<Method, KernelBody> OverArrays
);
