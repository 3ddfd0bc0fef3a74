using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Kernels;

/// <summary>Solves next = y + h f(t + h, next) by Newton's method. A lane that has converged waits, unchanged, for the others.</summary>
internal sealed class ImplicitEulerFormula(StateSpace space) : StepFormula(space)
{
    private readonly Vec residual = space.NewVector(), correction = space.NewVector();
    private readonly Val tolerance = space.Load(Slot.NewtonTol), mostIterations = space.Load(Slot.NewtonMax), work = space.Load(Slot.Work);

    public override Val? Attempt(Val t, Val h, Val end, Val active)
    {
        var (done, iterations) = (Code.Let(!active), Code.Let((Val)0));
        Space.Each(e => e[Next] = e[Y]);
        Residual();
        Code.Loop(leaveIf =>
        {
            Space.Linearise(end, Next, h);
            Correct(!done);
            Residual();
            var settles = Code.Let(!done & Space.Every(e => Val.Abs(e[residual]) <= tolerance * Val.Abs(e[Next])));
            // In a stiff system rounding keeps the residual large; a negligible correction settles it too.
            Code.If(iterations > 1, () => Code.Set(done, done | Space.Largest(e => Val.Abs(e[correction])) <= tolerance * Space.Largest(e => Val.Abs(e[Next]))));
            // One more solve with the same factors is cheap, and keeps the tolerance from adding up over the steps.
            Code.If(settles.Any(), () => Correct(settles));
            Code.Set(done, done | settles);
            Code.Set(iterations, iterations + 1);
            leaveIf((done | iterations >= mostIterations).All());
        });
        Code.Set(work, work + iterations + 1);
        return !done;

        void Residual()
        {
            Space.Derivatives(end, Next, residual);
            Space.Each(e => e[residual] = Val.Fused(h, e[residual], e[Y] - e[Next]));
        }

        void Correct(Val where)
        {
            Space.Each(e => e[correction] = e[residual]);
            Space.Solve(correction);
            Space.Each(e => e[Next] = Val.Select(where, e[Next] + e[correction], e[Next]));
        }
    }

    public override void Leave(Val t, Val h, Val end)
    {
        Space.Store(Slot.Residual, Space.Largest(e => Val.Abs(e[residual])));
        Space.Store(Slot.Work, work);
    }
}
