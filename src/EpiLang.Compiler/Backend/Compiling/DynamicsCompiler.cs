using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the right-hand side of the differential equations, its derivatives and the kernels.</summary>
internal static class DynamicsCompiler
{
    public static CompiledDynamics Compile(LoweredModel model, RoutineEmitter routines) =>
        new(
            Derivatives: routines.CompileLazily(() => RightHandSideSource(model)),
            TimeDerivatives: routines.CompileLazily(() => TimeDerivativesSource(model)),
            Jacobian: LargeStack.Lazy(() => CompileJacobian(model, routines)),
            Unrolled: new KernelCompiler(model, routines).Unrolled,
            OverArrays: KernelCompiler.OverArrays
        );

    private static RoutineSource RightHandSideSource(LoweredModel model) => SumByState(model, rate => rate);

    private static RoutineSource TimeDerivativesSource(LoweredModel model)
    {
        var byTime = Derivative.ForSolver(Symbol.Time.Value);
        return SumByState(model, byTime.Of);
    }

    /// <summary>A routine with a result for each state, which adds up the transformed rates that change it.</summary>
    private static RoutineSource SumByState(LoweredModel model, Func<Expr, Expr> transform)
    {
        var source = new RoutineSource { IsInStepLoop = true, Results = model.Memory.States };
        foreach (var contribution in model.Contributions)
        {
            var transformed = contribution with { Value = transform(contribution.Value) };
            source.Statements.Add(LoopStatement.Adding(transformed));
        }
        return source;
    }

    private static SparseJacobian CompileJacobian(LoweredModel model, RoutineEmitter routines)
    {
        var states = model.Memory.States;
        var statements = model.Contributions.Select(LoopStatement.Adding);
        var jacobian = JacobianCompiler.Create(statements, through: Depends.State, states);
        return jacobian.Compile(routines, offsetOf: state => states[state]);
    }
}
