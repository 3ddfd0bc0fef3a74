using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Solvers;

namespace EpiLang.Compiler.Kernels;

/// <summary>A step of an embedded Runge-Kutta pair, from its tableau. Its last stage is at the result, and is the next step's first.</summary>
internal sealed class EmbeddedFormula(StateSpace space, ButcherTableau tableau) : StepFormula(space)
{
    private const int InnerStage = 2;

    private readonly Vec[] k = Array.ConvertAll(tableau.A, _ => space.NewVector());
    private readonly Vec stage = space.NewVector(), inner = space.NewVector();
    private Val step = 0;

    public override int ErrorOrder => 5;

    public override void Enter(Val t) => Space.Derivatives(t, Y, k[0]);

    public override Val? Attempt(Val t, Val h, Val end, Val active)
    {
        step = h;
        for (int s = 1; s < k.Length; s++)
        {
            var (point, time) = (s == k.Length - 1 ? Next : s == InnerStage ? inner : stage, tableau.C[s] == 1 ? end : Val.Fused(tableau.C[s], h, t));
            if (s == InnerStage) Inner = (time, point);
            Space.Each(e => e[point] = Val.Fused(h, Weighted(e, tableau.A[s]), e[Y]));
            Space.Derivatives(time, point, k[s]);
        }
        return null;
    }

    public override Val Error(IElement e) => step * Weighted(e, tableau.Error ?? []);

    public override void Commit(IElement e, Val? where)
    {
        base.Commit(e, where);
        e[k[0]] = Val.Select(where ?? Val.Truth(true), e[k[^1]], e[k[0]]);
    }

    public override void Leave(Val t, Val h, Val end) => SaveCubic(h, k[0], k[^1], e => h * Weighted(e, tableau.Dense ?? []));

    private Val Weighted(IElement e, double[] weights) => StateSpace.Combine(e, null, Space.Scaled(weights, null), k);
}
