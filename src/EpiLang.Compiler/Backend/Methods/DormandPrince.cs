using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The embedded Runge-Kutta pair of Dormand and Prince, of order 5(4), with its dense output (Hairer, Nørsett and
/// Wanner, Solving ODEs I, chapter II). This is the method 'rk45'.
/// <code>
/// k[s] = f(t + C[s] h, y + h (sum of A[s][j] k[j]))
/// next = y + h (sum of B[s] k[s])
/// error = h (sum of ErrorWeights[s] k[s])
/// </code>
/// The last stage is taken at the result, so its slope is also the first of the following step ("first same as last").
/// </summary>
internal sealed class DormandPrince(StateSpace space) : AdaptiveStepFormula(space)
{
    public static readonly OdeMethod Definition = new(space => AdaptiveStepLoop.Write(new DormandPrince(space)));

    private const int LastStage = 6;

    /// <summary>The stage that is kept until the end of the step, for the test of the switches.</summary>
    private const int InnerStage = 2;

    private static readonly double[] C = [0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1];

    private static readonly double[] B = [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84];

    private static readonly double[][] A =
    [
        [],
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        B,
    ];

    /// <summary>The weights of the result of order 5, less those of the embedded result of order 4.</summary>
    private static readonly double[] ErrorWeights =
    [
        71.0 / 57600,
        0,
        -71.0 / 16695,
        71.0 / 1920,
        -17253.0 / 339200,
        22.0 / 525,
        -1.0 / 40,
    ];

    /// <summary>The weights of the quartic term, which the dense output adds to Hermite's cubic.</summary>
    private static readonly double[] QuarticWeights =
    [
        -12715105075.0 / 11282082432,
        0,
        87487479700.0 / 32700410799,
        -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632,
        -1453857185.0 / 822651844,
        69997945.0 / 29380423,
    ];

    private readonly StateVector[] k = Array.ConvertAll(A, _ => space.NewVector());
    private readonly StateVector temporaryStage = space.NewVector();
    private readonly StateVector innerStage = space.NewVector();

    public override int ErrorOrder => 5;

    public override void PrepareFirstStep(LaneValue t) => Space.EvaluateDerivatives(t, Y, k[0]);

    public override SolutionPoint TryStep(Step step)
    {
        for (int s = 1; s <= LastStage; s++)
        {
            var stage = VectorOfStage(s);
            Space.ForEachState(i => stage[i] = FusedMultiplyAdd(step.H, WeightedSum(A[s], k, i), Y[i]));
            Space.EvaluateDerivatives(step.TimeAt(C[s]), stage, k[s]);
        }
        return new SolutionPoint(step.TimeAt(C[InnerStage]), innerStage);
    }

    public override LaneValue EstimateError(Step step, IStateIndex i) => step.H * WeightedSum(ErrorWeights, k, i);

    public override void Commit(IStateIndex i, LaneValue advances)
    {
        base.Commit(i, advances);
        k[0][i] = Select(advances, k[LastStage][i], k[0][i]);
    }

    public override DenseOutput DenseOutputOf(Step step) =>
        HermiteCubic(step.H, startSlope: k[0], endSlope: k[LastStage]) with
        {
            C4 = i => step.H * WeightedSum(QuarticWeights, k, i),
        };

    private StateVector VectorOfStage(int s) =>
        s switch
        {
            InnerStage => innerStage,
            LastStage => Next,
            _ => temporaryStage,
        };
}
