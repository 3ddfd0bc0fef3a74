using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// Writes the <see cref="EulerMultinomial"/> process for a small model, with a run in each lane. The state stays in its
/// arrays, since no register outlasts the call to the samplers, and so the kernel is also cheap to enter and to leave.
/// </summary>
internal sealed class EulerMultinomialLoop(UnrolledSpace space, BinomialKernelModel model)
{
    /// <summary>Adding this changes no count but 0, and so only keeps a quotient from being NaN.</summary>
    private const double NearlyNobody = 1e-20;

    private readonly LaneArray y = LaneArray.Open(space, nameof(StepData.Y), model.IsCompartment.Length);
    private readonly LaneArray next = LaneArray.Open(space, nameof(StepData.Next), model.IsCompartment.Length);
    private readonly LaneArray constants = LaneArray.Open(space, nameof(StepData.Constants), model.Constants.Count);
    private readonly LaneArray memory = LaneArray.Open(space, nameof(StepData.Carried), model.CarriedCount);
    private readonly LaneValue t = space.LoadSlot(StepSlot.Time);
    private readonly LaneValue stepsTaken = space.LoadSlot(StepSlot.StepsTaken);
    private readonly LaneValue stopTime = space.LoadSlot(StepSlot.StopTime);
    private readonly LaneValue returnTime = space.LoadSlot(StepSlot.ReturnTime);
    private readonly LaneValue stepLimit = space.LoadSlot(StepSlot.StepLimit);
    private readonly LaneValue isActive = space.Code.NewVariable(space.LoadSlot(StepSlot.IsActive) > 0);
    private readonly LaneValue end = space.NewLaneVariable(0);
    private readonly LaneValue middle = space.NewLaneVariable(0);
    private readonly LaneStatus status = new(space);
    private readonly LaneDraws draws = new(space, capacity: model.Changes.Length);

    // For each node of the tree, its rate and the people who take it in this step.
    private readonly LaneValue[] rates = new LaneValue[model.Tree.NodeCount];
    private readonly LaneValue[] counts = new LaneValue[model.Tree.NodeCount];

    private CodeBuilder Code => space.Code;

    private int StateCount => model.IsCompartment.Length;

    public static void WriteKernel(UnrolledSpace space) =>
        new EulerMultinomialLoop(space, (BinomialKernelModel)space.Model).WriteLoop();

    private void WriteLoop()
    {
        Code.Loop(loop =>
        {
            ProposeStep();
            Code.Assign(status.IsHalted, isActive & NeedsDriver());
            loop.BreakIf(status.IsHalted.InAnyLane());
            Commit(isKeptBack: null);
        });

        Commit(isKeptBack: status.IsHalted);
        status.ReportSwitches(EndPoint());
        draws.Save();
        status.Report(t, Select(status.IsStalled, middle, end), stepsTaken);
    }

    private void ProposeStep()
    {
        FindEndOfStep();
        var h = Code.NewVariable(end - t);
        Code.Assign(middle, t + h * 0.5);
        var totalRate = EvaluateRates();

        // A step in which nothing can happen uses no seeds, so it makes no difference how many such steps are taken.
        var isDrawing = Code.NewVariable(isActive & !status.IsStalled & (totalRate > 0));
        DrawRoots(exposure: Code.NewVariable(Select(isDrawing, h, 0)));
        for (int level = model.Tree.Levels.Length - 1; level >= 0; level--)
            DrawForks(model.Tree.Levels[level]);
        draws.FinishStep(hasUsedSeeds: isDrawing);
        Fire();

        // Nothing can happen any more before the driver steps in.
        if (!model.UsesTime)
            Code.Assign(end, Select(isDrawing, end, stopTime));
    }

    /// <summary>The step ends at the next point of the run's <see cref="TimeGrid"/>, or at the stop.</summary>
    private void FindEndOfStep()
    {
        var scale = memory[BinomialMemory.GridScale];
        var first = memory[BinomialMemory.GridFirst];
        var step = memory[BinomialMemory.GridStep];
        var margin = Code.NewVariable(memory[BinomialMemory.MarginAtZero] + RunSettings.ResolutionPerTime * Abs(t));

        // The margin is far above the rounding of the quotient, so the point always lies after t.
        var position = ((t + margin) * scale - first) / step;
        var index = Call(new Func<double, double>(Math.Floor), hasVectorForm: true, position) + 1;
        var point = Code.NewVariable((first + index * step) / scale);
        Code.Assign(end, Select(point > stopTime - margin, stopTime, point));
    }

    /// <summary>Sets the rates of all nodes, and stalls the lanes that have a bad one. Returns their total.</summary>
    private LaneValue EvaluateRates()
    {
        var flowRates = model.Rates.Evaluate(space, Read);
        flowRates.CopyTo(rates, 0);
        foreach (var level in model.Tree.Levels)
        {
            foreach (var fork in level)
                rates[fork.Node] = Code.NewVariable(rates[fork.Left] + rates[fork.Right]);
        }

        var total = space.NewLaneVariable(0);
        foreach (var root in model.Tree.Roots)
            Code.Assign(total, total + rates[root.Node]);

        // Processors differ in what this minimum makes of a NaN, but the total shows that.
        var minimum = new Func<double, double, double>(double.MinNative);
        var least = space.NewLaneVariable(0);
        foreach (var rate in flowRates)
            Code.Assign(least, Call(minimum, hasVectorForm: true, least, rate));

        Code.Assign(status.IsStalled, !(total <= double.MaxValue) | (least < 0));
        return total;
    }

    private LaneValue Read(Expr element)
    {
        if (element.Symbol == Symbol.Time)
            return middle;
        if (element.IsStateRef)
            return y[Array.IndexOf(model.System.States, element)];
        return constants[model.ConstantSlots.IndexOf(element)];
    }

    private void DrawRoots(LaneValue exposure)
    {
        foreach (var (source, node) in model.Tree.Roots)
        {
            var present = source == ExitTree.Outside ? BinomialBatch.Unlimited : y[source];
            counts[node] = draws.Add(present, chance: rates[node] * exposure);
        }

        draws.DrawDepartures();
        foreach (var (source, node) in model.Tree.Roots)
        {
            counts[node] = Code.NewVariable(counts[node]);
            if (source != ExitTree.Outside)
                Tally(source, leavers: counts[node], totalHazard: rates[node] * exposure);
        }
    }

    private void Tally(int compartment, LaneValue leavers, LaneValue totalHazard)
    {
        // A flow out of an empty compartment is the model's fault. One firing makes the driver report it.
        if (model.MayBeOverdrawn.Contains(compartment))
            Code.Assign(leavers, Select(Equal(y[compartment], 0) & (totalHazard > 0), 1, leavers));

        var hazard = totalHazard / (y[compartment] + NearlyNobody);
        memory[BinomialMemory.Leavers(compartment)] += leavers;
        memory[BinomialMemory.StaysPerStep(compartment)] += leavers * hazard;
    }

    private void DrawForks(ExitTree.Fork[] forks)
    {
        // Abs turns a rate of -0 into 0, so that the odds are infinite and not negative.
        foreach (var (node, left, right) in forks)
            counts[left] = draws.Add(counts[node], chance: rates[left] / Abs(rates[right]));

        draws.DrawWithOdds();
        foreach (var (node, left, right) in forks)
        {
            counts[left] = Code.NewVariable(counts[left]);
            counts[right] = Code.NewVariable(counts[node] - counts[left]);
        }
    }

    private void Fire()
    {
        var sums = new LaneValue[StateCount];
        for (int state = 0; state < StateCount; state++)
            sums[state] = y[state];

        for (int flow = 0; flow < model.Changes.Length; flow++)
        {
            foreach (var (state, amount) in model.Changes[flow])
            {
                sums[state] = amount switch
                {
                    1 => sums[state] + counts[flow],
                    -1 => sums[state] - counts[flow],
                    _ => sums[state] + amount * counts[flow],
                };
            }
        }

        for (int state = 0; state < StateCount; state++)
            next[state] = sums[state];
    }

    private LaneValue NeedsDriver()
    {
        var needsDriver = Code.NewVariable(status.IsStalled | (end >= returnTime) | (stepsTaken + 1 >= stepLimit));
        foreach (int compartment in model.MayBeOverdrawn)
            Code.Assign(needsDriver, needsDriver | (next[compartment] < 0));
        return space.MayHaveSwitched(EndPoint()) is { } hasSwitched ? needsDriver | hasSwitched : needsDriver;
    }

    private SolutionPoint EndPoint() => PointAt(end, next);

    private SolutionPoint PointAt(LaneValue time, LaneArray values)
    {
        var state = new StateVector { Variables = new LaneValue[StateCount] };
        for (int i = 0; i < StateCount; i++)
            state.Variables[i] = values[i];
        return new SolutionPoint(time, state);
    }

    private void Commit(LaneValue? isKeptBack)
    {
        LaneValue Choose(LaneValue before, LaneValue after) =>
            isKeptBack is null ? after : Select(isKeptBack, before, after);

        for (int state = 0; state < StateCount; state++)
            y[state] = Choose(y[state], next[state]);
        Code.Assign(t, Choose(t, end));
        Code.Assign(stepsTaken, Choose(stepsTaken, stepsTaken + 1));
        JumpPeaks.Keep(space, PointAt(t, y));
    }
}
