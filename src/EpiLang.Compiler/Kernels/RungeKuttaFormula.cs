using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Solvers;

namespace EpiLang.Compiler.Kernels;

/// <summary>
/// An explicit Runge-Kutta step from a tableau whose stages each read only the one before, as Euler's, Heun's and the
/// classical one do. Each slope is added to the result at once, so one vector holds them all in turn.
/// </summary>
internal sealed class RungeKuttaFormula(StateSpace space, ButcherTableau tableau) : StepFormula(space)
{
    private readonly Vec slope = space.NewVector(), stage = space.NewVector();
    private Val?[] toStage = [], toResult = [];

    public override void Prepare(Val h)
    {
        if (Array.Exists(tableau.A, row => row.SkipLast(1).Any(weight => weight != 0))) throw new NotSupportedException("A stage reads an earlier one than the last.");
        (toStage, toResult) = (Space.Scaled([.. tableau.A.Skip(1).Select(row => row[^1])], h), Space.Scaled(tableau.B, h));
    }

    public override Val? Attempt(Val t, Val h, Val end, Val active)
    {
        for (int s = 0; s < toResult.Length; s++)
        {
            Space.Derivatives(s == 0 ? t : tableau.C[s] == 1 ? end : Val.Fused(tableau.C[s], h, t), s == 0 ? Y : stage, slope);
            Space.Each(e =>
            {
                if (s < toStage.Length) e[stage] = StateSpace.Combine(e, e[Y], [toStage[s]], [slope]);
                e[Next] = StateSpace.Combine(e, e[s == 0 ? Y : Next], [toResult[s]], [slope]);
            });
        }
        return null;
    }

    // The last stage serves as the slope at the end.
    public override void Leave(Val t, Val h, Val end)
    {
        if (toResult.Length == 1) return;
        Space.Derivatives(t, Y, stage);
        SaveCubic(h, stage, slope);
    }
}
