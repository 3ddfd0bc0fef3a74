using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The direct method for a model with many flows: after a jump only the rates that depend on it are recomputed
/// (Gibson and Bruck 2000). Rates that vary with time are thinned from their ceilings (Lewis and Shedler 1979).
/// </summary>
internal sealed class GillespieStepper : JumpStepper
{
    private readonly RateGraph graph;
    private readonly SumTree ceilings;
    private readonly double[] cells;
    private readonly int[]?[] affectedByState;
    private readonly int firstFlow;

    public GillespieStepper(RunState run)
        : base(run)
    {
        graph = run.Model.Flows.Graph.Value;
        (ceilings, cells) = (new SumTree(Changes.Length), new double[graph.CellCount]);
        affectedByState = new int[]?[run.Model.StateCount];
        firstFlow = graph.CellCount - Changes.Length;
    }

    protected override void Resume()
    {
        for (int cell = 0; cell < cells.Length; cell++)
            graph.Compute(cell, Run.Time, Step.Y, Run.Values.Data, cells);
        ceilings.SetAll(cells.AsSpan(firstFlow));
    }

    protected override double Propose()
    {
        var random = Xoshiro.Of(Step);
        double total = ceilings.Total;
        RatesTime = Run.Time;
        if (!double.IsFinite(total))
            return double.NaN;
        double end = Run.Time + random.Exponential() / total;
        if (end >= Step[StepSlot.StopTime])
            return Step[StepSlot.StopTime];
        int flow = ceilings.Find(random.Uniform() * total);
        if (Run.Model.UsesTime)
        {
            double rate = Run.Rates.Evaluate(RatesTime = end, Step.Y)[flow];
            if (!(rate >= 0))
                return double.NaN;
            if (random.Uniform() * ceilings[flow] >= rate)
                return end;
        }
        Fire(flow, 1);
        return end;
    }

    protected override void Committed(List<int> changedStates)
    {
        foreach (int state in changedStates)
        {
            foreach (int cell in affectedByState[state] ??= Affected(state))
            {
                graph.Compute(cell, Run.Time, Step.Y, Run.Values.Data, cells);
                if (cell >= firstFlow)
                    ceilings[cell - firstFlow] = cells[cell];
            }
        }
    }

    private int[] Affected(int state)
    {
        var found = new HashSet<int>(graph.Readers[state]);
        for (var queue = new Queue<int>(found); queue.TryDequeue(out int cell); )
        {
            foreach (int reader in graph.Readers[Step.Size + cell].Where(found.Add))
                queue.Enqueue(reader);
        }
        return [.. found.Order()];
    }
}
