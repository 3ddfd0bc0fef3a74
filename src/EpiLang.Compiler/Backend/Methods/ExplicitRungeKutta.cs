using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The step that <see cref="ExplicitEuler"/>, <see cref="Heun"/> and <see cref="ClassicalRungeKutta"/> share. Each of
/// their stages reads only the slope before it, and each slope is added to the result at once, so one vector holds all
/// the slopes in turn.
/// <code>
/// k[s] = f(t + C[s] h, y + h A[s][s - 1] k[s - 1])
/// next = y + h (sum of B[s] k[s])
/// </code>
/// </summary>
internal sealed class ExplicitRungeKutta(StateSpace space, ButcherTableau tableau) : FixedStepFormula(space)
{
    private readonly StateVector slope = space.NewVector();
    private readonly StateVector stage = space.NewVector();

    // The weight of each slope in the following stage and in the result, times h. Null stands for 0.
    private LaneValue?[] weightsInNextStage = [];
    private LaneValue?[] weightsInResult = [];

    public static OdeMethod Define(ButcherTableau tableau)
    {
        if (Array.Exists(tableau.A, ReadsEarlierSlopes))
            throw new NotSupportedException("A stage reads an earlier one than the last.");

        return new OdeMethod(space => FixedStepLoop.Write(new ExplicitRungeKutta(space, tableau)))
        {
            EvaluationsPerStep = tableau.StageCount,
        };
    }

    public override void PrepareStepSize(LaneValue h)
    {
        weightsInNextStage = new LaneValue?[tableau.StageCount - 1];
        for (int s = 0; s < weightsInNextStage.Length; s++)
            weightsInNextStage[s] = TimesStepSize(tableau.A[s + 1][s], h);

        weightsInResult = new LaneValue?[tableau.StageCount];
        for (int s = 0; s < weightsInResult.Length; s++)
            weightsInResult[s] = TimesStepSize(tableau.B[s], h);
    }

    public override LaneValue? TakeStep(Step step, LaneValue isActive)
    {
        Space.EvaluateDerivatives(step.T, Y, slope);
        DistributeSlope(s: 0, resultSoFar: Y);
        for (int s = 1; s < tableau.StageCount; s++)
        {
            Space.EvaluateDerivatives(step.TimeAt(tableau.C[s]), stage, slope);
            DistributeSlope(s, resultSoFar: Next);
        }
        return null;
    }

    public override DenseOutput DenseOutputOf(Step step)
    {
        // The solution of Euler's method is a straight line within a step.
        if (tableau.StageCount == 1)
            return new DenseOutput();

        // The first slope has been overwritten, and is computed again. The last serves as the slope at the end.
        var startSlope = stage;
        Space.EvaluateDerivatives(step.T, Y, startSlope);
        return HermiteCubic(step.H, startSlope, endSlope: slope);
    }

    private static bool ReadsEarlierSlopes(double[] stageWeights)
    {
        for (int j = 0; j < stageWeights.Length - 1; j++)
        {
            if (stageWeights[j] != 0)
                return true;
        }
        return false;
    }

    private LaneValue? TimesStepSize(double coefficient, LaneValue h) =>
        coefficient switch
        {
            0 => null,
            1 => h,
            _ => Code.NewVariable(coefficient * h),
        };

    /// <summary>Builds the following stage from the slope of stage s, and adds that slope to the result.</summary>
    private void DistributeSlope(int s, StateVector resultSoFar)
    {
        bool isLastStage = s == tableau.StageCount - 1;
        Space.ForEachState(i =>
        {
            if (!isLastStage)
                stage[i] = AddSlope(Y[i], weightsInNextStage[s], slope[i]);
            Next[i] = AddSlope(resultSoFar[i], weightsInResult[s], slope[i]);
        });
    }

    private static LaneValue AddSlope(LaneValue start, LaneValue? weight, LaneValue slope) =>
        weight is null ? start : LaneValue.FusedMultiplyAdd(weight, slope, start);
}

/// <summary>The coefficients of an explicit Runge-Kutta method.</summary>
/// <param name="C">The time of each stage, as a fraction of the step.</param>
/// <param name="A">For each stage, the weights of the earlier slopes.</param>
/// <param name="B">The weights of the slopes in the result.</param>
internal sealed record ButcherTableau(double[] C, double[][] A, double[] B)
{
    public int StageCount => B.Length;
}
