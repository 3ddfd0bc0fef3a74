using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// An explicit Runge-Kutta step from a tableau whose stages each read only the one before, as Euler's, Heun's and the
/// classical one do. Each slope is added to the result at once, so one vector holds them all in turn.
/// </summary>
internal sealed class RungeKuttaFormula(StateSpace space, ButcherTableau tableau) : StepFormula(space)
{
    private readonly StateVector slope = space.NewVector(),
        stage = space.NewVector();
    private LaneValue?[] toStage = [],
        toResult = [];

    public override void Prepare(LaneValue h)
    {
        if (Array.Exists(tableau.A, row => row.SkipLast(1).Any(weight => weight != 0)))
            throw new NotSupportedException("A stage reads an earlier one than the last.");
        (toStage, toResult) = (
            Space.Scaled([.. tableau.A.Skip(1).Select(row => row[^1])], h),
            Space.Scaled(tableau.B, h)
        );
    }

    public override LaneValue? Attempt(LaneValue t, LaneValue h, LaneValue end, LaneValue active)
    {
        for (int s = 0; s < toResult.Length; s++)
        {
            Space.Derivatives(
                s == 0 ? t
                    : tableau.C[s] == 1 ? end
                    : LaneValue.FusedMultiplyAdd(tableau.C[s], h, t),
                s == 0 ? Y : stage,
                slope
            );
            Space.Each(e =>
            {
                if (s < toStage.Length)
                    e[stage] = StateSpace.Combine(e, e[Y], [toStage[s]], [slope]);
                e[Next] = StateSpace.Combine(e, e[s == 0 ? Y : Next], [toResult[s]], [slope]);
            });
        }
        return null;
    }

    // The last stage serves as the slope at the end.
    public override void Leave(LaneValue t, LaneValue h, LaneValue end)
    {
        if (toResult.Length == 1)
            return;
        Space.Derivatives(t, Y, stage);
        SaveCubic(h, stage, slope);
    }
}
