using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Solvers;

namespace EpiLang.Compiler.Kernels;

/// <summary>An explicit Runge-Kutta step, from its tableau.</summary>
internal sealed class RungeKuttaFormula(StateSpace space, ButcherTableau tableau) : StepFormula(space)
{
    private readonly Vec[] k = Array.ConvertAll(tableau.A, _ => space.NewVector());
    private readonly Vec stage = space.NewVector();
    private readonly Vec? inner = tableau.Error is null ? null : space.NewVector();
    private Val?[] errorWeights = [];

    public override int ErrorOrder => 5;

    // An embedded pair's last stage is the next step's first.
    private bool ReusesLastStage => tableau.Error is not null;

    public override void Enter(Val t)
    {
        if (ReusesLastStage) Space.Derivatives(t, Y, k[0]);
    }

    public override Val? Attempt(Val t, Val h, Val end, Val active)
    {
        if (!ReusesLastStage) Space.Derivatives(t, Y, k[0]);
        for (int s = 1; s < k.Length; s++)
        {
            var point = ReusesLastStage && s == k.Length - 1 ? Next : s == 2 && inner is not null ? inner : stage;
            var time = tableau.C[s] == 1 ? end : Code.Let(Val.Fused(tableau.C[s], h, t));
            if (point == inner) Inner = (time, point);
            Advance(point, tableau.A[s], h);
            Space.Derivatives(time, point, k[s]);
        }
        if (tableau.Error is { } error) errorWeights = Space.Scaled(error, h);
        else Advance(Next, tableau.B, h);
        return null;
    }

    public override Val Error(IElement e) => StateSpace.Combine(e, null, errorWeights, k);

    public override void Commit(IElement e, Val? where)
    {
        base.Commit(e, where);
        if (ReusesLastStage && where is not null) e[k[0]] = Val.Select(where, e[k[^1]], e[k[0]]);
    }

    // Hermite's cubic, with the last stage as the slope at the end; Dormand and Prince add a quartic term.
    public override void Leave(Val h)
    {
        if (k.Length == 1) return;
        Val Quadratic(IElement e) => h * e[k[0]] - (e[Next] - e[Y]);
        Val Cubic(IElement e) => e[Next] - e[Y] - h * e[k[^1]] - Quadratic(e);
        if (tableau.Dense is { } dense) SavePolynomial(Quadratic, Cubic, e => h * StateSpace.Combine(e, null, Space.Scaled(dense, null), k));
        else SavePolynomial(Quadratic, Cubic);
    }

    private void Advance(Vec point, double[] coefficients, Val h) => Code.Scope(() =>
    {
        var weights = Space.Scaled(coefficients, h);
        Space.Each(e => e[point] = StateSpace.Combine(e, e[Y], weights, k));
    });
}
