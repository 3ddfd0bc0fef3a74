using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using static EpiLang.Compiler.Backend.Methods.RosenbrockTableau;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>A step of RODAS: one matrix, six linear solves, and no iteration.</summary>
internal sealed class RosenbrockFormula(StateSpace space) : StepFormula(space)
{
    private readonly StateVector[] u = Array.ConvertAll(A, _ => space.NewVector());
    private readonly StateVector drift = space.NewVector(),
        inner = space.NewVector();

    public override int ErrorOrder => 4;

    public override LaneValue? Attempt(LaneValue t, LaneValue h, LaneValue end, LaneValue active)
    {
        var scale = Code.Let(Gamma * h);
        Space.Linearise(t, Y, scale);
        Space.TimeDerivatives(t, Y, drift);
        for (int s = 0; s < u.Length; s++)
        {
            var (point, time) = (
                s == 0 ? Y
                : s == 1 ? inner
                : Next,
                Times[s] == 1 ? end : Code.Let(LaneValue.FusedMultiplyAdd(Times[s], h, t))
            );
            if (s == 1)
                Inner = (time, point);
            if (s > 0)
                Space.Each(e => e[point] = StateSpace.Combine(e, e[Y], Space.Scaled(A[s], null), u));
            Space.Derivatives(time, point, u[s]);
            var earlier = Space.Scaled(Array.ConvertAll(C[s], c => Gamma * c), null);
            Space.Each(e =>
                e[u[s]] = StateSpace.Combine(
                    e,
                    scale * (D[s] == 0 ? e[u[s]] : LaneValue.FusedMultiplyAdd(D[s] * h, e[drift], e[u[s]])),
                    earlier,
                    u
                )
            );
            Space.Solve(u[s]);
        }
        Space.Each(e => e[Next] += e[u[^1]]);
        return null;
    }

    public override LaneValue Error(IElement e) => e[u[^1]];

    public override void Leave(LaneValue t, LaneValue h, LaneValue end) =>
        SavePolynomial(
            e => StateSpace.Combine(e, null, Space.Scaled(Dense2, null), u),
            e => StateSpace.Combine(e, null, Space.Scaled(Dense3, null), u),
            _ => 0
        );
}
