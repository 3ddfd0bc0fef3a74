using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Methods;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>The loops around a step formula, under the contract of <see cref="StepData"/>.</summary>
internal static class StepLoops
{
    // A step within this fraction of a stop goes all the way; the last fraction of dt is rounding.
    private const double Stretch = 1.01,
        Rounding = 1e-9;
    private const double Safety = 0.87,
        LeastFactor = 0.2,
        GreatestFactor = 6;

    public static void Write(StateSpace space, Method method)
    {
        StepFormula formula = ButcherTableau.Of(method) is { } tableau
            ? method.IsAdaptive
                ? new EmbeddedFormula(space, tableau)
                : new RungeKuttaFormula(space, tableau)
            : method == Method.Stiff
                ? new RosenbrockFormula(space)
                : new ImplicitEulerFormula(space);
        if (method.IsAdaptive)
            Adaptive(formula);
        else
            Fixed(formula);
    }

    /// <summary>
    /// Leaves a loop whose halted lanes repeat their pending step. The others go on for a few more steps,
    /// since leaving costs more than a step does and their turn may be near.
    /// </summary>
    public static void LeaveWhenHalted(
        CodeBuilder code,
        Action<LaneValue> leaveIf,
        LaneValue halted,
        LaneValue active,
        LaneValue patience
    ) => code.If(halted.Any(), () =>
        {
            code.Set(patience, patience - 1);
            leaveIf(halted.IsScalar ? LaneValue.Truth(true) : patience < 0 | (halted | !active).All());
        });

    public static void Report(
        StateSpace space,
        LaneValue halted,
        LaneValue stalled,
        LaneValue t,
        LaneValue end,
        LaneValue taken
    )
    {
        space.Store(
            StepSlot.Status,
            LaneValue.Select(
                halted,
                LaneValue.Select(stalled, (double)StepStatus.Stalled, (double)StepStatus.Pending),
                (double)StepStatus.Running
            )
        );
        space.Store(StepSlot.Time, t);
        space.Store(StepSlot.NextTime, end);
        space.Store(StepSlot.StepsTaken, LaneValue.Select(halted & !stalled, taken + 1, taken));
    }

    // Lanes keep in step here, so all leave as soon as one halts, and no commit needs a mask. The outer loop counts
    // the whole steps before any lane must land or report, and the inner one takes them without looking at the time.
    private static void Fixed(StepFormula formula)
    {
        var (space, code) = (formula.Space, formula.Space.Code);
        LaneValue taken = space.Load(StepSlot.StepsTaken),
            dt = space.Load(StepSlot.StepSize),
            stop = space.Load(StepSlot.StopTime),
            watch = space.Load(StepSlot.ReturnTime),
            budget = space.Load(StepSlot.StepLimit);
        LaneValue anchor = space.Load(StepSlot.GridStart),
            takenAtAnchor = space.Load(StepSlot.StepsAtGridStart),
            active = code.Let(space.Load(StepSlot.IsActive) > 0);
        LaneValue h = space.Variable(0),
            halted = space.Variable(LaneValue.Truth(false)),
            stalled = space.Variable(LaneValue.Truth(false)),
            done = code.Let((LaneValue)0);

        // Counted from the last landing, so that rounding does not build up. They are computed only where they are read.
        LaneValue t = LaneValue.FusedMultiplyAdd(taken - takenAtAnchor + done, dt, anchor),
            aim = LaneValue.FusedMultiplyAdd(taken - takenAtAnchor + (done + 1), dt, anchor),
            end = LaneValue.Select(aim > stop - Rounding * dt, stop, aim);
        code.Loop(leaveBothIf =>
        {
            code.Set(taken, taken + done);
            code.Set(done, 0);
            code.Set(h, LaneValue.Select(aim > stop + Rounding * dt, stop - t, dt));
            var due = code.Let(end >= watch | taken + 1 >= budget);
            var clear = code.Let(
                code.Let(
                        LaneValue.Select(active, Smaller(code, (watch - t) / dt, budget - taken) - 2.5, double.MaxValue)
                    )
                    .Lanes()
                    .Aggregate((a, b) => Smaller(code, a, b))
            );
            formula.Prepare(h);
            code.Loop(leaveIf =>
            {
                var failed = formula.Attempt(t, h, end, active);
                var attention = due | !space.IsPlain(formula.Next);
                if (failed is not null)
                    code.Set(stalled, failed);
                if (failed is not null)
                    attention |= stalled;
                if (space.NearSwitch((t, formula.Y), (end, formula.Next)) is { } near)
                    attention |= near;
                // Tested in place, so that a scalar loop branches straight on the comparisons.
                code.If((active & attention).Any(), () =>
                {
                    code.Set(halted, active & attention);
                    leaveBothIf(LaneValue.Truth(true));
                });
                space.Each(e => formula.Commit(e, null));
                code.Set(done, done + 1);
                leaveIf(done > clear);
            });
        });
        Leave(formula, t, h, end);
        Report(space, halted, stalled, t, end, taken + done);
    }

    private static void Adaptive(StepFormula formula)
    {
        var (space, code, y, next) = (formula.Space, formula.Space.Code, formula.Y, formula.Next);
        LaneValue t = space.Load(StepSlot.Time),
            taken = space.Load(StepSlot.StepsTaken),
            step = space.Load(StepSlot.StepSize),
            stop = space.Load(StepSlot.StopTime),
            watch = space.Load(StepSlot.ReturnTime);
        LaneValue longest = space.Load(StepSlot.MaxStep),
            rtol = space.Load(StepSlot.Rtol),
            plainAtol = space.Load(StepSlot.Atol),
            lastOfBudget = code.Let(space.Load(StepSlot.StepLimit) - 1);
        LaneValue active = code.Let(space.Load(StepSlot.IsActive) > 0),
            patience = code.Let((LaneValue)2),
            end = space.Variable(0),
            h = space.Variable(0),
            proposal = space.Variable(0);
        LaneValue halted = space.Variable(LaneValue.Truth(false)),
            stalled = space.Variable(LaneValue.Truth(false));
        StateVector atol = space.Open(nameof(StepData.Atol)),
            fill = space.Open(nameof(StepData.RelativeThreshold));
        formula.Enter(t);
        code.Loop(leaveIf =>
        {
            space.Each(e =>
                e[atol] = LaneValue.Select(
                    e[y] > e[fill],
                    StepData.RelativeOnlyAtol,
                    LaneValue.Select(e[y] > 0, e[atol], plainAtol)
                )
            );
            var last = code.Let(LaneValue.FusedMultiplyAdd(Stretch, step, t) >= stop);
            code.Set(end, LaneValue.Select(last, stop, t + step));
            code.Set(h, end - t);
            formula.Attempt(t, h, end, active);
            var error = space.Largest(e =>
                LaneValue.Abs(formula.Error(e))
                / LaneValue.FusedMultiplyAdd(rtol, Larger(code, LaneValue.Abs(e[y]), LaneValue.Abs(e[next])), e[atol])
            );
            var accepted = code.Let(error <= 1);

            code.Set(
                proposal,
                h
                    * Larger(
                        code,
                        Smaller(code, Safety * InverseRoot(code, error, formula.ErrorOrder), GreatestFactor),
                        LeastFactor
                    )
            );
            // A step that was cut short to land says nothing against the one that was planned.
            code.Set(
                proposal,
                Smaller(code, LaneValue.Select(accepted & last, Larger(code, proposal, step), proposal), longest)
            );
            code.Set(stalled, proposal < LaneValue.FusedMultiplyAdd(4e-15, LaneValue.Abs(t), 1e-200));
            var attention = end >= watch | taken >= lastOfBudget | !space.IsPlain(next);
            if (
                space.NearSwitch([
                    (t, y),
                    .. formula.Inner is { } inner ? [inner] : Array.Empty<(LaneValue, StateVector)>(),
                    (end, next),
                ]) is
                { } near
            )
                attention |= near;
            code.Set(halted, active & (stalled | accepted & attention));

            LaneValue goesOn = code.Let(active & !halted),
                commits = code.Let(goesOn & accepted);
            space.Each(e => formula.Commit(e, commits));
            code.Set(t, LaneValue.Select(commits, end, t));
            code.Set(taken, LaneValue.Select(commits, taken + 1, taken));
            code.Set(step, LaneValue.Select(goesOn, proposal, step));
            LeaveWhenHalted(code, leaveIf, halted, active, patience);
        });
        Leave(formula, t, h, end);
        space.Save(atol, nameof(StepData.Atol));
        space.Store(StepSlot.StepSize, LaneValue.Select(halted, proposal, step));
        Report(space, halted, stalled, t, end, taken);
    }

    private static void Leave(StepFormula formula, LaneValue t, LaneValue h, LaneValue end)
    {
        formula.Leave(t, h, end);
        formula.Space.Save(formula.Y, nameof(StepData.Y));
        formula.Space.Save(formula.Next, nameof(StepData.Next));
    }

    // Quicker than Max and Min, which take care of NaN and of the sign of 0.
    private static LaneValue Larger(CodeBuilder code, LaneValue a, LaneValue b)
    {
        (a, b) = (code.Let(a), code.Let(b));
        return LaneValue.Select(a > b, a, b);
    }

    private static LaneValue Smaller(CodeBuilder code, LaneValue a, LaneValue b)
    {
        (a, b) = (code.Let(a), code.Let(b));
        return LaneValue.Select(a < b, a, b);
    }

    /// <summary>
    /// x^(-1/order) to within 7%, for the orders 4 and 5, since a double's bits are nearly its logarithm.
    /// Unlike Math.Pow it is quick on vectors and the same on every machine. A NaN gives a tiny number.
    /// </summary>
    private static LaneValue InverseRoot(CodeBuilder code, LaneValue x, int order)
    {
        LaneValue Fraction(LaneValue bits) => order == 4 ? bits >> 2 : (bits >> 2) - (bits >> 4) + (bits >> 6);
        var one = LaneValue.Bits(BitConverter.DoubleToUInt64Bits(1));
        return (one + Fraction(one) - Fraction(code.Let(x.AsBits()))).AsNumber();
    }
}
