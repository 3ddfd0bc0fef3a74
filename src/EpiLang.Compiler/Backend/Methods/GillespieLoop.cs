using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// Gillespie's direct method around a small model, without a branch. Rates that vary with time are thinned:
/// candidates come at the rate of the ceilings, and one that falls past the true rates changes nothing.
/// </summary>
internal static class GillespieLoop
{
    private const ulong OneBits = 0x3FF0000000000000,
        RootHalfBits = 0x3FE6A09E667F3BCD,
        TwoToThe52Bits = 0x4330000000000000,
        MantissaBits = (1UL << 52) - 1;

    public static void Write(LocalSpace space)
    {
        var (code, model) = (space.Code, space.Model);
        var y = space.Open(nameof(StepData.Y));
        LaneValue t = space.Load(StepSlot.Time),
            taken = space.Load(StepSlot.StepsTaken),
            stop = space.Load(StepSlot.StopTime),
            watch = space.Load(StepSlot.ReturnTime),
            lastOfBudget = code.Let(space.Load(StepSlot.StepLimit) - 1);
        LaneValue active = code.Let(space.Load(StepSlot.IsActive) > 0),
            patience = code.Let((LaneValue)6),
            end = space.Variable(0),
            flow = space.Variable(0);
        LaneValue halted = space.Variable(LaneValue.Truth(false)),
            stalled = space.Variable(LaneValue.Truth(false));
        LaneValue[] random =
        [
            .. new[] { StepSlot.Random0, StepSlot.Random1, StepSlot.Random2, StepSlot.Random3 }.Select(slot =>
                code.Let(space.Load(slot).AsBits())
            ),
        ];
        LaneValue[] advanced = Array.ConvertAll(random, code.Let);
        code.Loop(leaveIf =>
        {
            for (int i = 0; i < random.Length; i++)
                code.Set(advanced[i], random[i]);
            LaneValue wait = code.Let(NegativeLog(code, Uniform(code, advanced))),
                choice = Uniform(code, advanced);
            var (sums, valid) = RunningSums(space, model.UpperBounds, t, y);
            LaneValue total = code.Let(LaneValue.Abs(sums.LastOrDefault() ?? space.Variable(0))),
                aim = code.Let(t + wait / total),
                fires = code.Let(aim < stop);
            code.Set(end, LaneValue.Select(fires, aim, stop));
            code.Set(stalled, !(valid & total <= double.MaxValue));
            if (model.Rates is { } rates)
            {
                (sums, valid) = RunningSums(space, rates, end, y);
                code.Set(stalled, stalled | fires & !valid);
            }
            var target = code.Let(LaneValue.Select(fires, choice * total, double.PositiveInfinity));
            code.Set(flow, 0);
            foreach (var sum in sums)
                code.Set(flow, LaneValue.Select(target >= sum, flow + 1, flow));

            // The jump is made in place, and taken back in the rare case that it needs attention itself.
            code.Set(halted, active & (stalled | end >= watch | taken >= lastOfBudget));
            Jump(space, code.Let(LaneValue.Select(halted | !active, -1, flow)), y, 1);
            if (Surprise(space, end, y) is { } surprise)
            {
                var late = code.Let(active & !halted & surprise);
                code.If(late.Any(), () => Jump(space, code.Let(LaneValue.Select(late, flow, -1)), y, -1));
                code.Set(halted, halted | late);
            }
            for (int i = 0; i < random.Length; i++)
                code.Set(random[i], LaneValue.Select(halted, random[i], advanced[i]));
            code.Set(t, LaneValue.Select(halted, t, end));
            code.Set(taken, LaneValue.Select(halted, taken, taken + 1));
            StepLoops.LeaveWhenHalted(code, leaveIf, halted, active, patience);
        });
        space.Save(y, nameof(StepData.Y));
        Jump(space, flow, y, 1);
        space.Save(y, nameof(StepData.Next));
        for (int i = 0; i < random.Length; i++)
            space.Store(StepSlot.Random0 + i, advanced[i].AsNumber());
        StepLoops.Report(space, halted, stalled, t, end, taken);
    }

    private static (LaneValue[] Sums, LaneValue Valid) RunningSums(
        LocalSpace space,
        Expr[] rates,
        LaneValue t,
        StateVector y
    )
    {
        var sums = space.Evaluate(rates, t, y);
        var valid = space.Variable(LaneValue.Truth(true));
        for (int j = 0; j < sums.Length; j++)
        {
            space.Code.Set(valid, valid & sums[j] >= 0);
            if (j > 0)
                space.Code.Set(sums[j], sums[j] + sums[j - 1]);
        }
        return (sums, valid);
    }

    private static void Jump(LocalSpace space, LaneValue flow, StateVector y, int sign)
    {
        foreach (var (number, term) in space.Model.System.Terms.Index())
        {
            space.Code.Scope(() =>
            {
                var chosen = space.Code.Let(LaneValue.Equal(flow, number));
                foreach (var (state, count) in term.Changes)
                    space.Code.Set(
                        y.Elements[state],
                        LaneValue.Select(chosen, y.Elements[state] + sign * count.ToDouble(), y.Elements[state])
                    );
            });
        }
    }

    /// <summary>A switch that changed, or a negative compartment. A flow whose rate has its source as a factor cannot cause the latter.</summary>
    private static LaneValue? Surprise(LocalSpace space, LaneValue t, StateVector y)
    {
        var system = space.Model.System;
        var atRisk = system.Terms.SelectMany(term =>
            term.Changes.Where(change =>
                change.Count.Sign < 0
                && space.Model.IsCompartment[change.State]
                && !(
                    change.Count == -1
                    && term.Changes.Count(other => other.State == change.State) == 1
                    && term.Value.Factors.Contains(system.States[change.State])
                )
            )
        );
        var signs = atRisk
            .Select(change => change.State)
            .Distinct()
            .Select(state => y.Elements[state] < 0)
            .Append(space.NearSwitch((t, y)))
            .OfType<LaneValue>()
            .ToList();
        return signs.Count == 0 ? null : signs.Aggregate((a, b) => a | b);
    }

    /// <summary>Uniform on (0, 1) from xoshiro256++, as in the runtime's generator.</summary>
    private static LaneValue Uniform(CodeBuilder code, LaneValue[] s)
    {
        LaneValue bits = code.Let(code.Let(s[0] + s[3]).RotateLeft(23) + s[0]),
            shifted = code.Let(s[1] << 17);
        foreach (var (to, from) in new[] { (2, 0), (3, 1), (1, 2), (0, 3) })
            code.Set(s[to], s[to] ^ s[from]);
        code.Set(s[2], s[2] ^ shifted);
        code.Set(s[3], s[3].RotateLeft(45));
        return code.Let((bits >> 12 | LaneValue.Bits(OneBits)).AsNumber() - (1 - 1.0 / (1L << 53)));
    }

    /// <summary>
    /// -log(x) to rounding, from x = m 2^e and the series of log(m) in (m - 1)/(m + 1). The library's logarithms
    /// differ in the last bit between scalars, vectors and machines, and then so would the runs.
    /// </summary>
    private static LaneValue NegativeLog(CodeBuilder code, LaneValue x)
    {
        var shifted = code.Let(x.AsBits() + LaneValue.Bits(OneBits - RootHalfBits));
        var minusExponent = (1L << 52) + 1023.0 - (shifted >> 52 | LaneValue.Bits(TwoToThe52Bits)).AsNumber();
        var m = code.Let(((shifted & LaneValue.Bits(MantissaBits)) + LaneValue.Bits(RootHalfBits)).AsNumber());
        LaneValue s = code.Let((1 - m) / (1 + m)),
            s2 = code.Let(s * s),
            s4 = code.Let(s2 * s2);
        LaneValue Pair(int k) => LaneValue.FusedMultiplyAdd(s2, 2.0 / (4 * k + 3), 2.0 / (4 * k + 1));
        var series = LaneValue.FusedMultiplyAdd(
            LaneValue.FusedMultiplyAdd(
                LaneValue.FusedMultiplyAdd(LaneValue.FusedMultiplyAdd(Pair(4), s4, Pair(3)), s4, Pair(2)),
                s4,
                Pair(1)
            ),
            s4,
            Pair(0)
        );
        return LaneValue.FusedMultiplyAdd(s, series, minusExponent * Math.Log(2));
    }
}
