using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// RODAS, the stiffly accurate Rosenbrock method of order 4(3) (Hairer and Wanner, Solving ODEs II, IV.7 and VI.4).
/// This is the method 'stiff'. A step takes one matrix, six linear solves and no iteration. With the Jacobian J and
/// df/dt taken at (t, y), each stage s solves for u[s]:
/// <code>
/// stage[s] = y + sum of A[s][j] u[j]
/// (I - Gamma h J) u[s] = Gamma h (f(t + Alpha[s] h, stage[s]) + D[s] h df/dt) + Gamma (sum of C[s][j] u[j])
/// </code>
/// The result is the last stage plus its u, and that u is also the error estimate.
/// </summary>
internal sealed class Rodas(StateSpace space) : AdaptiveStepFormula(space)
{
    public static readonly OdeMethod Definition = new(space => AdaptiveStepLoop.Write(new Rodas(space)))
    {
        UsesJacobian = true,
    };

    private const int LastStage = 5;

    /// <summary>The stage that is kept until the end of the step, for the test of the switches.</summary>
    private const int InnerStage = 1;

    private const double Gamma = 0.25;

    private static readonly double[] Alpha = [0, 0.386, 0.21, 0.63, 1, 1];

    private static readonly double[] D = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] A =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
    ];

    private static readonly double[][] C =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    /// <summary>The weights of the u in the quadratic term of the dense output.</summary>
    private static readonly double[] QuadraticWeights =
    [
        10.12623508344586,
        -7.487995877610167,
        -34.80091861555747,
        -7.992771707568823,
        1.025137723295662,
    ];

    /// <summary>The weights of the u in the cubic term of the dense output.</summary>
    private static readonly double[] CubicWeights =
    [
        -0.6762803392801253,
        6.087714651680015,
        16.43084320892478,
        24.76722511418386,
        -6.594389125716872,
    ];

    private readonly StateVector[] u = Array.ConvertAll(A, _ => space.NewVector());
    private readonly StateVector dfdt = space.NewVector();
    private readonly StateVector innerStage = space.NewVector();

    public override int ErrorOrder => 4;

    public override SolutionPoint TryStep(Step step)
    {
        var gammaH = Code.NewVariable(Gamma * step.H);
        Space.SetNewtonMatrix(step.T, Y, scale: gammaH);
        Space.EvaluateTimeDerivatives(step.T, Y, dfdt);

        var stages = new SolutionPoint[LastStage + 1];
        for (int s = 0; s <= LastStage; s++)
        {
            stages[s] = ComputeStage(s, step);
            SetRightHandSide(s, stages[s], step.H, gammaH);
            Space.SolveNewtonSystem(u[s]);
        }

        var lastStage = stages[LastStage].State;
        Space.ForEachState(i => Next[i] = lastStage[i] + u[LastStage][i]);
        return new SolutionPoint(step.TimeAt(Alpha[InnerStage]), innerStage);
    }

    public override LaneValue EstimateError(Step step, IStateIndex i) => u[LastStage][i];

    public override DenseOutput DenseOutputOf(Step step) =>
        new()
        {
            C2 = i => WeightedSum(QuadraticWeights, u, i),
            C3 = i => WeightedSum(CubicWeights, u, i),

            // A run under 'auto' may have left the quartic term of a Dormand-Prince step, so this one is written.
            C4 = _ => 0,
        };

    private SolutionPoint ComputeStage(int s, Step step)
    {
        var time = Alpha[s] == 1 ? step.End : Code.NewVariable(step.TimeAt(Alpha[s]));
        if (s == 0)
            return new SolutionPoint(time, Y);

        // Next is free until the end of the step, so it holds the other stages in turn.
        var stage = s == InnerStage ? innerStage : Next;
        Space.ForEachState(i => stage[i] = WeightedSum(A[s], u, i, start: Y[i]));
        return new SolutionPoint(time, stage);
    }

    /// <summary>Sets u[s] to the right-hand side of its linear system.</summary>
    private void SetRightHandSide(int s, SolutionPoint stage, LaneValue h, LaneValue gammaH)
    {
        // f is computed in the same vector, and each element is then replaced.
        var f = u[s];
        Space.EvaluateDerivatives(stage.Time, stage.State, f);

        double[] gammaC = Array.ConvertAll(C[s], c => Gamma * c);
        Space.ForEachState(i =>
        {
            var slope = D[s] == 0 ? f[i] : FusedMultiplyAdd(D[s] * h, dfdt[i], f[i]);
            u[s][i] = WeightedSum(gammaC, u, i, start: gammaH * slope);
        });
    }
}
