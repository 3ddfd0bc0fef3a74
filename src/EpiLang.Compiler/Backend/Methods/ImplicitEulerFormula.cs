using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>Solves next = y + h f(t + h, next) by Newton's method. A lane that has converged waits, unchanged, for the others.</summary>
internal sealed class ImplicitEulerFormula(StateSpace space) : StepFormula(space)
{
    private readonly StateVector residual = space.NewVector(),
        correction = space.NewVector();
    private readonly LaneValue tolerance = space.Load(StepSlot.NewtonTol),
        mostIterations = space.Load(StepSlot.NewtonMax),
        work = space.Load(StepSlot.Work);

    public override LaneValue? Attempt(LaneValue t, LaneValue h, LaneValue end, LaneValue active)
    {
        var (done, iterations) = (Code.Let(!active), Code.Let((LaneValue)0));
        Space.Each(e => e[Next] = e[Y]);
        Residual();
        Code.Loop(leaveIf =>
        {
            Space.Linearise(end, Next, h);
            Correct(!done);
            Residual();
            var settles = Code.Let(
                !done & Space.Every(e => LaneValue.Abs(e[residual]) <= tolerance * LaneValue.Abs(e[Next]))
            );
            // In a stiff system rounding keeps the residual large; a negligible correction settles it too.
            Code.If(iterations > 1, () =>
                Code.Set(
                    done,
                    done
                        | Space.Largest(e => LaneValue.Abs(e[correction]))
                            <= tolerance * Space.Largest(e => LaneValue.Abs(e[Next]))
                )
            );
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
            Space.Each(e => e[residual] = LaneValue.FusedMultiplyAdd(h, e[residual], e[Y] - e[Next]));
        }

        void Correct(LaneValue where)
        {
            Space.Each(e => e[correction] = e[residual]);
            Space.Solve(correction);
            Space.Each(e => e[Next] = LaneValue.Select(where, e[Next] + e[correction], e[Next]));
        }
    }

    public override void Leave(LaneValue t, LaneValue h, LaneValue end)
    {
        Space.Store(StepSlot.Residual, Space.Largest(e => LaneValue.Abs(e[residual])));
        Space.Store(StepSlot.Work, work);
    }
}
