using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The implicit (backward) Euler method, of order 1 (Hairer and Wanner, Solving ODEs II). It takes the slope at the
/// end of the step, so the new state z stands on both sides of its equation:
/// <code>
/// z = y + h f(t + h, z)
/// </code>
/// That makes z a root of the residual G, whose derivative holds the Jacobian J = df/dy:
/// <code>
/// G(z) = y + h f(t + h, z) - z
/// G'(z) = -(I - h J(t + h, z))
/// </code>
/// Newton's method starts from z = y, and repeats these two lines until G(z) is negligible:
/// <code>
/// (I - h J(t + h, z)) correction = G(z)
/// z = z + correction
/// </code>
/// The vector Next holds z. A lane that has converged waits, unchanged, for the others. Like every method, this
/// class generates the code of a step and computes no numbers itself: see <see cref="CodeBuilder"/>.
/// </summary>
internal sealed class ImplicitEuler(StateSpace space) : FixedStepFormula(space)
{
    public static readonly OdeMethod Definition = new(space => FixedStepLoop.Write(new ImplicitEuler(space)))
    {
        UsesJacobian = true,
    };

    private readonly StateVector residual = space.NewVector();
    private readonly StateVector correction = space.NewVector();
    private readonly LaneValue tolerance = space.LoadSlot(StepSlot.NewtonTol);
    private readonly LaneValue maxIterations = space.LoadSlot(StepSlot.NewtonMax);
    private readonly LaneValue evaluationCount = space.LoadSlot(StepSlot.Work);

    /// <summary>Solves the equation for z. Returns the lanes in which Newton's method did not converge.</summary>
    public override LaneValue? TakeStep(Step step, LaneValue isActive)
    {
        var hasConverged = Code.NewVariable(!isActive);
        var iterations = Code.NewVariable(0);
        StartFromPresentState();
        ComputeResidual(step);

        Code.Loop(newton =>
        {
            ComputeNewtonMatrix(step);
            ApplyCorrection(inLanes: !hasConverged);
            ComputeResidual(step);
            TestConvergence(hasConverged, earlierIterations: iterations);

            Code.Assign(iterations, iterations + 1);
            var isFinished = hasConverged | (iterations >= maxIterations);
            newton.BreakIf(isFinished.InAllLanes());
        });

        // f was evaluated for the first residual, and then once in each iteration.
        Code.Assign(evaluationCount, evaluationCount + iterations + 1);
        return !hasConverged;
    }

    /// <summary>The driver reports the residual if Newton's method has failed.</summary>
    public override void Save(Step step)
    {
        base.Save(step);
        Space.SaveSlot(StepSlot.Residual, MaxNorm(residual));
        Space.SaveSlot(StepSlot.Work, evaluationCount);
    }

    /// <summary>z = y.</summary>
    private void StartFromPresentState() => Space.ForEachState(i => Next[i] = Y[i]);

    /// <summary>G(z) = h f(t + h, z) + (y - z).</summary>
    private void ComputeResidual(Step step)
    {
        // f is computed in the same vector, and each element is then replaced.
        var f = residual;
        Space.EvaluateDerivatives(step.End, Next, f);
        Space.ForEachState(i => residual[i] = FusedMultiplyAdd(step.H, f[i], Y[i] - Next[i]));
    }

    /// <summary>I - h J(t + h, z). J is exact, since the compiler differentiates the model symbolically.</summary>
    private void ComputeNewtonMatrix(Step step) => Space.SetNewtonMatrix(step.End, Next, scale: step.H);

    /// <summary>Solves (I - h J) correction = G(z), and adds the correction to z.</summary>
    private void ApplyCorrection(LaneValue inLanes)
    {
        Space.ForEachState(i => correction[i] = residual[i]);
        Space.SolveNewtonSystem(correction);
        Space.ForEachState(i => Next[i] = Select(inLanes, Next[i] + correction[i], Next[i]));
    }

    /// <summary>Sets hasConverged in the lanes whose residual or correction has become negligible.</summary>
    private void TestConvergence(LaneValue hasConverged, LaneValue earlierIterations)
    {
        var convergesNow = Code.NewVariable(!hasConverged & IsResidualNegligible());

        // In a stiff system rounding keeps the residual large, so from the third iteration the correction counts too.
        Code.If(earlierIterations > 1, () => Code.Assign(hasConverged, hasConverged | IsCorrectionNegligible()));

        // One more solve with the same matrix is cheap, and keeps the tolerance from adding up over the steps.
        Code.If(convergesNow.InAnyLane(), () => ApplyCorrection(inLanes: convergesNow));
        Code.Assign(hasConverged, hasConverged | convergesNow);
    }

    /// <summary>|G(z)| is at most tolerance |z| in every element.</summary>
    private LaneValue IsResidualNegligible() =>
        Space.HoldsForAllStates(i => Abs(residual[i]) <= tolerance * Abs(Next[i]));

    private LaneValue IsCorrectionNegligible() => MaxNorm(correction) <= tolerance * MaxNorm(Next);

    private LaneValue MaxNorm(StateVector vector) => Space.MaxOverStates(i => Abs(vector[i]));
}
