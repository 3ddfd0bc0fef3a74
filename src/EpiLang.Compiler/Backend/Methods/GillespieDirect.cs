using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The direct method (Gillespie 1977) for a small model, with selections in place of branches so that it runs in lanes.
/// Larger models use the runtime's class of this name. With the rates a[j] of the flows, each step draws:
/// <code>
/// wait = Exponential(1) / total, where total is the sum of the a[j]
/// flow = the first j for which a[0] + ... + a[j] > Uniform(0, 1) total
/// </code>
/// Rates that vary with time are thinned (Lewis and Shedler 1979). The total is then that of their upper bounds, and a
/// draw that falls past the sum of the true rates chooses no flow.
/// </summary>
internal sealed class GillespieDirect(UnrolledSpace space, ILaneJumps jumps)
{
    /// <summary>Rates are added up in groups of this many, so that few additions wait for the one before.</summary>
    private const int FlowsPerGroup = 4;

    private readonly LaneValue t = space.LoadSlot(StepSlot.Time);
    private readonly LaneValue stepsTaken = space.LoadSlot(StepSlot.StepsTaken);
    private readonly LaneValue stopTime = space.LoadSlot(StepSlot.StopTime);
    private readonly LaneValue returnTime = space.LoadSlot(StepSlot.ReturnTime);
    private readonly LaneValue lastAllowedStep = space.Code.NewVariable(space.LoadSlot(StepSlot.StepLimit) - 1);
    private readonly LaneValue isActive = space.Code.NewVariable(space.LoadSlot(StepSlot.IsActive) > 0);
    private readonly LaneValue end = space.NewLaneVariable(0);
    private readonly LaneValue stateNeedsDriver = space.NewLaneVariable(False);
    private readonly LaneStatus status = new(space);
    private readonly LaneRandom random = LaneRandom.Load(space);

    private CodeBuilder Code => space.Code;

    private KernelModel Model => space.Model;

    public static void WriteKernel(UnrolledSpace space)
    {
        ILaneJumps jumps = space.Model is GillespieKernelModel { Table: { } table } model
            ? TabledJumps.Resume(space, model, table)
            : new MaskedJumps(space);
        new GillespieDirect(space, jumps).WriteLoop();
    }

    /// <summary>Every lane jumps at every step, and the loop ends as soon as one of them needs the driver.</summary>
    private void WriteLoop()
    {
        Code.Loop(loop =>
        {
            // Only here is every lane's state committed: the driver may yet drop the jump of a lane that halts.
            JumpPeaks.Keep(space, new SolutionPoint(t, jumps.Y));
            Jump();
            FindHaltedLanes();
            loop.BreakIf(status.IsHalted.InAnyLane());
            Code.Assign(t, end);
            Code.Assign(stepsTaken, stepsTaken + 1);
        });

        random.Save();
        status.Report(Select(status.IsHalted, t, end), end, Select(status.IsHalted, stepsTaken, stepsTaken + 1));
        jumps.Suspend(status.IsHalted, mayBeChanged: status.IsStalled | stateNeedsDriver | (end >= stopTime));
    }

    /// <summary>Sets the end of the step and fires a flow. A step that reaches the stop fires none.</summary>
    private void Jump()
    {
        var exponential = random.NextExponential();
        var uniform = random.NextUniform();

        // Abs turns a total of -0 into 0, so that the wait is infinitely long and not negative.
        var rates = Accumulate(Model.RateBounds, t);
        var total = Code.NewVariable(Abs(rates.Total));
        var jumpTime = Code.NewVariable(t + exponential / total);
        var isBeforeStop = Code.NewVariable(jumpTime < stopTime);
        Code.Assign(end, Select(isBeforeStop, jumpTime, stopTime));

        // A rate that is NaN shows in the total.
        Code.Assign(status.IsStalled, !((rates.Lowest >= 0) & (total <= double.MaxValue)));
        if (Model.TimeVaryingRates is { } trueRates)
        {
            rates = Accumulate(trueRates, end);
            var areValid = (rates.Lowest >= 0) & (rates.Total >= 0);
            Code.Assign(status.IsStalled, status.IsStalled | (isBeforeStop & !areValid));
        }

        var target = Code.NewVariable(Select(isBeforeStop, uniform * total, double.PositiveInfinity));
        jumps.Fire(rates.Sums, target);
    }

    private CumulativeRates Accumulate(Expr[] rates, LaneValue time)
    {
        var emitter = ExprEmitter.Create(Code, rates, computesLets: true, element => Read(element, time));
        var sums = new LaneValue[rates.Length];
        LaneValue lowest = 0;
        LaneValue total = 0;
        for (int first = 0; first < rates.Length; first += FlowsPerGroup)
        {
            var groupTotal = space.NewLaneVariable(emitter.Emit(rates[first]));
            var groupLowest = Code.NewVariable(groupTotal);
            int groupEnd = Math.Min(first + FlowsPerGroup, rates.Length);
            for (int j = first; j < groupEnd; j++)
            {
                if (j > first)
                {
                    var rate = space.NewLaneVariable(emitter.Emit(rates[j]));
                    Code.Assign(groupTotal, groupTotal + rate);
                    Code.Assign(groupLowest, MinOfNumbers(groupLowest, rate));
                }
                sums[j] = Code.NewVariable(first == 0 ? groupTotal : total + groupTotal);
            }

            total = sums[groupEnd - 1];
            lowest = first == 0 ? groupLowest : Code.NewVariable(MinOfNumbers(lowest, groupLowest));
        }
        return new CumulativeRates(sums, space.NewLaneVariable(total), space.NewLaneVariable(lowest));
    }

    private LaneValue Read(Expr element, LaneValue time) =>
        jumps.ReadSum(element) ?? space.Evaluate([element], time, jumps.Y)[0];

    private void FindHaltedLanes()
    {
        var mustReturn = status.IsStalled | (end >= returnTime) | (stepsTaken >= lastAllowedStep);
        if (NewStateNeedsDriver() is { } needsDriver)
        {
            Code.Assign(stateNeedsDriver, needsDriver);
            mustReturn |= stateNeedsDriver;
        }
        Code.Assign(status.IsHalted, isActive & mustReturn);
    }

    /// <summary>Whether a compartment is negative or a switch has changed. It is null if neither can happen.</summary>
    private LaneValue? NewStateNeedsDriver()
    {
        var conditions = new List<LaneValue>();
        foreach (int state in CompartmentsThatMayGoNegative())
            conditions.Add(jumps.Y.Variables[state] < 0);
        if (space.MayHaveSwitched(new SolutionPoint(end, jumps.Y)) is { } mayHaveSwitched)
            conditions.Add(mayHaveSwitched);
        return conditions.Count == 0 ? null : conditions.Aggregate((a, b) => a | b);
    }

    private List<int> CompartmentsThatMayGoNegative()
    {
        var states = new List<int>();
        foreach (var flow in Model.System.Terms)
        {
            foreach (var change in flow.Changes)
            {
                if (MayOverdraw(flow, change) && !states.Contains(change.State))
                    states.Add(change.State);
            }
        }
        return states;
    }

    /// <summary>A flow that takes one person, at a rate that has their compartment as a factor, stops at 0.</summary>
    private bool MayOverdraw(UnrolledTerm flow, StateChange change)
    {
        bool takesFromCompartment = change.Count.Sign < 0 && Model.IsCompartment[change.State];
        if (!takesFromCompartment)
            return false;

        bool takesOnePerson = change.Count == -1 && flow.Changes.Count(other => other.State == change.State) == 1;
        bool stopsWhenEmpty = flow.Value.Factors.Contains(Model.System.States[change.State]);
        return !(takesOnePerson && stopsWhenEmpty);
    }

    /// <param name="Sums">For each flow, the sum of the rates up to and including its own.</param>
    /// <param name="Total">The sum of all the rates.</param>
    /// <param name="Lowest">The lowest rate, provided that none is NaN.</param>
    private sealed record CumulativeRates(LaneValue[] Sums, LaneValue Total, LaneValue Lowest);
}
