using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Gillespie's direct method, for a model that is too large for an unrolled kernel. After a jump, a dependency graph
/// tells which rates to recompute (Gibson and Bruck 2000), and a <see cref="SumTree"/> keeps their total.
/// </summary>
/// <remarks>
/// Rates that vary with time are thinned (Lewis and Shedler 1979). Candidate jumps come at the rates' upper bounds,
/// and each is kept with the probability rate / bound. If no rate varies with time, the bounds are the rates.
/// </remarks>
internal sealed class GillespieDirect : JumpStepper
{
    private readonly RateGraph graph;
    private readonly double[] cells;
    private readonly int firstFlowCell;
    private readonly SumTree rateBounds;

    /// <summary>For each element of the state, the cells that depend on it. They are found on first use.</summary>
    private readonly int[]?[] dependentCells;

    public GillespieDirect(RunState run)
        : base(run)
    {
        graph = run.Model.Flows.Graph.Value;
        cells = new double[graph.CellCount];
        firstFlowCell = graph.CellCount - Changes.Length;
        rateBounds = new SumTree(Changes.Length);
        dependentCells = new int[]?[run.Model.StateCount];
    }

    protected override void OnResume()
    {
        for (int cell = 0; cell < cells.Length; cell++)
            graph.Compute(cell, Run.Time, Step.Y, Run.Values.Data, cells);
        rateBounds.SetAll(cells.AsSpan(firstFlowCell));
    }

    protected override double ProposeStep()
    {
        var random = Xoshiro.ForRun(Step);
        double total = rateBounds.Total;
        RatesTime = Run.Time;
        if (!double.IsFinite(total))
            return double.NaN;

        // The wait has no memory, so one that passes the stop can be dropped and drawn afresh from there.
        double jumpTime = Run.Time + random.Exponential() / total;
        if (jumpTime >= Step[StepSlot.StopTime])
            return Step[StepSlot.StopTime];

        int flow = rateBounds.Find(random.Uniform() * total);
        if (Run.Model.UsesTime)
        {
            double rate = EvaluateRates(jumpTime, Step.Y)[flow];
            if (rate < 0 || double.IsNaN(rate))
                return double.NaN;

            bool isThinnedOut = random.Uniform() * rateBounds[flow] >= rate;
            if (isThinnedOut)
                return jumpTime;
        }

        Fire(flow, times: 1);
        return jumpTime;
    }

    protected override void OnCommit(List<int> changedStates)
    {
        foreach (int state in changedStates)
        {
            foreach (int cell in DependentCells(state))
            {
                graph.Compute(cell, Run.Time, Step.Y, Run.Values.Data, cells);
                if (cell >= firstFlowCell)
                    rateBounds[cell - firstFlowCell] = cells[cell];
            }
        }
    }

    private int[] DependentCells(int state) => dependentCells[state] ??= FindDependentCells(state);

    /// <summary>The cells that read the state, directly or through lets, in order of dependence.</summary>
    private int[] FindDependentCells(int state)
    {
        var found = new HashSet<int>(graph.Readers[state]);
        var unvisited = new Queue<int>(found);
        while (unvisited.TryDequeue(out int cell))
        {
            int[] readersOfCell = graph.Readers[Step.Size + cell];
            foreach (int reader in readersOfCell)
            {
                if (found.Add(reader))
                    unvisited.Enqueue(reader);
            }
        }
        return [.. found.Order()];
    }
}
