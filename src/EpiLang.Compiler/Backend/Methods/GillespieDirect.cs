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
internal sealed class GillespieDirect(UnrolledSpace space)
{
    /// <summary>Trades the steps that halted lanes waste against the cost of leaving the loop more often.</summary>
    private const int ExtraStepsAfterHalt = 6;

    private const int NoFlow = -1;

    // The directions of a jump. A backward jump undoes a forward one.
    private const int Forward = 1;
    private const int Backward = -1;

    private readonly StateVector y = space.LoadVector(nameof(StepData.Y));
    private readonly LaneValue t = space.LoadSlot(StepSlot.Time);
    private readonly LaneValue stepsTaken = space.LoadSlot(StepSlot.StepsTaken);
    private readonly LaneValue stopTime = space.LoadSlot(StepSlot.StopTime);
    private readonly LaneValue returnTime = space.LoadSlot(StepSlot.ReturnTime);
    private readonly LaneValue lastAllowedStep = space.Code.NewVariable(space.LoadSlot(StepSlot.StepLimit) - 1);
    private readonly LaneValue isActive = space.Code.NewVariable(space.LoadSlot(StepSlot.IsActive) > 0);
    private readonly LaneValue extraStepsLeft = space.Code.NewVariable(ExtraStepsAfterHalt);
    private readonly LaneValue end = space.NewLaneVariable(0);
    private readonly LaneValue chosenFlow = space.NewLaneVariable(0);
    private readonly LaneStatus status = new(space);
    private readonly LaneRandom random = LaneRandom.Load(space);

    private CodeBuilder Code => space.Code;

    private KernelModel Model => space.Model;

    public static void WriteKernel(UnrolledSpace space) => new GillespieDirect(space).WriteLoop();

    private void WriteLoop()
    {
        Code.Loop(loop =>
        {
            DrawJump();
            JumpUnlessDriverIsNeeded();
            Commit();
            status.BreakSoonAfterHalt(loop, isActive, extraStepsLeft);
        });

        // The driver gets the states before and after the pending jump.
        space.SaveVector(y, nameof(StepData.Y));
        Jump(chosenFlow, Forward);
        space.SaveVector(y, nameof(StepData.Next));
        random.Save();
        status.Report(t, end, stepsTaken);
    }

    /// <summary>Sets the end of the step and the chosen flow. A step that reaches the stop chooses none.</summary>
    private void DrawJump()
    {
        random.StartStep();
        var exponential = random.NextExponential();
        var uniform = random.NextUniform();

        // Abs turns a total of -0 into 0, so that the wait is infinitely long and not negative.
        var rates = Accumulate(Model.RateBounds, t);
        var total = Code.NewVariable(Abs(rates.Sums.LastOrDefault() ?? space.NewLaneVariable(0)));
        var jumpTime = Code.NewVariable(t + exponential / total);
        var isBeforeStop = Code.NewVariable(jumpTime < stopTime);
        Code.Assign(end, Select(isBeforeStop, jumpTime, stopTime));

        var isTotalFinite = total <= double.MaxValue;
        Code.Assign(status.IsStalled, !(rates.AreValid & isTotalFinite));
        if (Model.TimeVaryingRates is { } trueRates)
        {
            rates = Accumulate(trueRates, end);
            Code.Assign(status.IsStalled, status.IsStalled | (isBeforeStop & !rates.AreValid));
        }

        var target = Code.NewVariable(Select(isBeforeStop, uniform * total, double.PositiveInfinity));
        ChooseFlow(rates, target);
    }

    private CumulativeRates Accumulate(Expr[] rates, LaneValue time)
    {
        var sums = space.Evaluate(rates, time, y);
        var areValid = space.NewLaneVariable(True);
        for (int j = 0; j < sums.Length; j++)
        {
            Code.Assign(areValid, areValid & (sums[j] >= 0));
            if (j > 0)
                Code.Assign(sums[j], sums[j] + sums[j - 1]);
        }
        return new CumulativeRates(sums, areValid);
    }

    /// <summary>Counts the sums that the target has reached. If it is past them all, no flow has that number.</summary>
    private void ChooseFlow(CumulativeRates rates, LaneValue target)
    {
        // A rate may be NaN at the stop, by rounding, and must count as reached.
        Code.Assign(chosenFlow, 0);
        foreach (var sum in rates.Sums)
            Code.Assign(chosenFlow, Select(target < sum, chosenFlow, chosenFlow + 1));
    }

    /// <summary>The jump is made in place, and undone in the rare case that the new state needs the driver.</summary>
    private void JumpUnlessDriverIsNeeded()
    {
        var mustReturn = status.IsStalled | (end >= returnTime) | (stepsTaken >= lastAllowedStep);
        Code.Assign(status.IsHalted, isActive & mustReturn);
        var isIdle = status.IsHalted | !isActive;
        Jump(Code.NewVariable(Select(isIdle, NoFlow, chosenFlow)), Forward);

        if (NewStateNeedsDriver() is not { } needsDriver)
            return;

        var mustUndo = Code.NewVariable(isActive & !status.IsHalted & needsDriver);
        Code.If(mustUndo.InAnyLane(), () => Jump(Code.NewVariable(Select(mustUndo, chosenFlow, NoFlow)), Backward));
        Code.Assign(status.IsHalted, status.IsHalted | mustUndo);
    }

    /// <summary>Applies, in each lane, the changes of the flow that has the given number.</summary>
    private void Jump(LaneValue flowNumber, int direction)
    {
        var flows = Model.System.Terms;
        for (int j = 0; j < flows.Count; j++)
        {
            Code.Scope(() =>
            {
                var isChosen = Code.NewVariable(Equal(flowNumber, j));
                foreach (var change in flows[j].Changes)
                {
                    var count = y.Variables[change.State];
                    Code.Assign(count, Select(isChosen, count + direction * change.Count.ToDouble(), count));
                }
            });
        }
    }

    /// <summary>Whether a compartment is negative or a switch has changed. It is null if neither can happen.</summary>
    private LaneValue? NewStateNeedsDriver()
    {
        var conditions = new List<LaneValue>();
        foreach (int state in CompartmentsThatMayGoNegative())
            conditions.Add(y.Variables[state] < 0);
        if (space.MayHaveSwitched(new SolutionPoint(end, y)) is { } mayHaveSwitched)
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

    private void Commit()
    {
        random.CommitUnless(status.IsHalted);
        Code.Assign(t, Select(status.IsHalted, t, end));
        Code.Assign(stepsTaken, Select(status.IsHalted, stepsTaken, stepsTaken + 1));
    }

    /// <param name="Sums">For each flow, the sum of the rates up to and including its own.</param>
    /// <param name="AreValid">Whether no rate is negative or NaN.</param>
    private sealed record CumulativeRates(LaneValue[] Sums, LaneValue AreValid);
}
