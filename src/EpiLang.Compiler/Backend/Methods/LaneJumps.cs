using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// Keeps the state of a <see cref="GillespieDirect"/> kernel, and writes the code that makes its jumps.
/// </summary>
internal interface ILaneJumps
{
    StateVector Y { get; }

    /// <summary>The value of a symbol that stands for a linear sum, or null for any other.</summary>
    LaneValue? ReadSum(Expr symbol);

    /// <summary>
    /// Fires, in each lane, the first flow whose cumulative rate is above the target, if there is one.
    /// </summary>
    void Fire(LaneValue[] cumulativeRates, LaneValue target);

    /// <summary>Saves the state, with the last jump pending in the halted lanes, after their status is saved.</summary>
    /// <param name="isHalted">The lanes whose last jump is pending.</param>
    /// <param name="mayBeChanged">The lanes whose state or constants the driver may change.</param>
    void Suspend(LaneValue isHalted, LaneValue mayBeChanged);
}

/// <summary>For a few flows: the state is in variables, and each flow is applied under a mask.</summary>
internal sealed class MaskedJumps(UnrolledSpace space) : ILaneJumps
{
    private readonly LaneValue[] isChosen = [.. space.Model.System.Terms.Select(_ => space.NewLaneVariable(False))];

    public StateVector Y { get; } = space.LoadVector(nameof(StepData.Y));

    public LaneValue? ReadSum(Expr symbol) => null;

    public void Fire(LaneValue[] cumulativeRates, LaneValue target)
    {
        LaneValue? isEarlierChosen = null;
        for (int flow = 0; flow < isChosen.Length; flow++)
        {
            var isReached = space.Code.NewVariable(target < cumulativeRates[flow]);
            space.Code.Assign(isChosen[flow], isEarlierChosen is null ? isReached : isReached ^ isEarlierChosen);
            Apply(flow, isChosen[flow], times: 1);
            isEarlierChosen = isReached;
        }
    }

    public void Suspend(LaneValue isHalted, LaneValue mayBeChanged)
    {
        space.SaveVector(Y, nameof(StepData.Next));
        for (int flow = 0; flow < isChosen.Length; flow++)
            Apply(flow, isChosen[flow] & isHalted, times: -1);
        space.SaveVector(Y, nameof(StepData.Y));
    }

    private void Apply(int flow, LaneValue fires, int times)
    {
        var firings = space.Code.NewVariable(ZeroUnless(fires, times));
        foreach (var change in space.Model.System.Terms[flow].Changes)
        {
            var count = Y.Variables[change.State];
            var changed = change.Count.ToDouble() switch
            {
                1 => count + firings,
                -1 => count - firings,
                double amount => count + amount * firings,
            };
            space.Code.Assign(count, changed);
        }
    }
}

/// <summary>For many flows: the state stays in its array, where a <see cref="JumpTable"/> changes it.</summary>
internal sealed class TabledJumps : ILaneJumps
{
    private readonly UnrolledSpace space;
    private readonly GillespieKernelModel model;
    private readonly JumpTable table;
    private readonly LaneArray carried;

    private TabledJumps(UnrolledSpace space, GillespieKernelModel model, JumpTable table, StateVector y)
    {
        this.space = space;
        this.model = model;
        this.table = table;
        carried = LaneArray.Open(space, nameof(StepData.Carried), table.CarriedCount);
        Y = y;
    }

    public StateVector Y { get; }

    /// <summary>Opens the arrays, and brings the weights and the sums up to date.</summary>
    public static TabledJumps Resume(UnrolledSpace space, GillespieKernelModel model, JumpTable table)
    {
        int stateCount = model.System.States.Length;
        var states = LaneArray.Open(space, nameof(StepData.Y), stateCount);
        var y = new StateVector { Variables = [.. Enumerable.Range(0, stateCount).Select(state => states[state])] };
        var jumps = new TabledJumps(space, model, table, y);
        if (table.Sums is not { } sums)
            return jumps;

        var weights = space.Evaluate(model.Weights, space.LoadSlot(StepSlot.Time), y);
        for (int source = 0; source < weights.Length; source++)
            jumps.carried[sums.FirstWeight + source] = weights[source];
        space.CallWithData(sums, nameof(RunningSums.Resume));
        return jumps;
    }

    public LaneValue? ReadSum(Expr symbol)
    {
        int sum = Array.IndexOf(model.Sums, symbol);
        return sum < 0 ? null : carried[RunningSums.FirstSum + sum];
    }

    public void Fire(LaneValue[] cumulativeRates, LaneValue target)
    {
        // A mask is -1 as a whole number, so this counts down once for each flow from the chosen one on.
        var flow = space.NewLaneVariable(Bits((ulong)cumulativeRates.Length));
        foreach (var cumulativeRate in cumulativeRates)
            space.Code.Assign(flow, flow + (target < cumulativeRate).AsMask());

        carried[JumpTable.ChosenFlow] = flow.AsDouble();
        space.CallWithData(table, nameof(JumpTable.Fire));
    }

    public void Suspend(LaneValue isHalted, LaneValue mayBeChanged)
    {
        const int updatesLeft = RunningSums.UpdatesLeft;
        if (table.Sums is not null)
            carried[updatesLeft] = Select(mayBeChanged, RunningSums.Stale, carried[updatesLeft]);
        space.CallWithData(table, nameof(JumpTable.Suspend));
    }
}
