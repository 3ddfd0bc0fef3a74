using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>A step of an embedded Runge-Kutta pair, from its tableau. Its last stage is at the result, and is the next step's first.</summary>
internal sealed class EmbeddedFormula(StateSpace space, ButcherTableau tableau) : StepFormula(space)
{
    private const int InnerStage = 2;

    private readonly StateVector[] k = Array.ConvertAll(tableau.A, _ => space.NewVector());
    private readonly StateVector stage = space.NewVector(),
        inner = space.NewVector();
    private LaneValue step = 0;

    public override int ErrorOrder => 5;

    public override void Enter(LaneValue t) => Space.Derivatives(t, Y, k[0]);

    public override LaneValue? Attempt(LaneValue t, LaneValue h, LaneValue end, LaneValue active)
    {
        step = h;
        for (int s = 1; s < k.Length; s++)
        {
            var (point, time) = (
                s == k.Length - 1 ? Next
                : s == InnerStage ? inner
                : stage,
                tableau.C[s] == 1 ? end : LaneValue.FusedMultiplyAdd(tableau.C[s], h, t)
            );
            if (s == InnerStage)
                Inner = (time, point);
            Space.Each(e => e[point] = LaneValue.FusedMultiplyAdd(h, Weighted(e, tableau.A[s]), e[Y]));
            Space.Derivatives(time, point, k[s]);
        }
        return null;
    }

    public override LaneValue Error(IElement e) => step * Weighted(e, tableau.Error ?? []);

    public override void Commit(IElement e, LaneValue? where)
    {
        base.Commit(e, where);
        e[k[0]] = LaneValue.Select(where ?? LaneValue.Truth(true), e[k[^1]], e[k[0]]);
    }

    public override void Leave(LaneValue t, LaneValue h, LaneValue end) =>
        SaveCubic(h, k[0], k[^1], e => h * Weighted(e, tableau.Dense ?? []));

    private LaneValue Weighted(IElement e, double[] weights) =>
        StateSpace.Combine(e, null, Space.Scaled(weights, null), k);
}
