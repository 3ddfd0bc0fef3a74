namespace EpiLang.Runtime.Sliding;

/// <summary>
/// The right-hand side on a set of surfaces: the blend of their sides that keeps the solution on all of them. On one
/// surface this is Filippov's (Differential Equations with Discontinuous Righthand Sides). On several it is the
/// multilinear blend of Alexander and Seidman (Sliding Modes in Intersecting Switching Surfaces), which is Filippov's
/// wherever that is unique. Where it is not, <see cref="EulerLimit"/> corrects the blend.
/// </summary>
internal sealed class SlidingField
{
    /// <summary>A rate of change below this share of the flows through an empty compartment is rounding.</summary>
    private const double BalanceTolerance = 1e-12;

    /// <summary>Shares in proportion to the compartments take no round, and weighted ones take one.</summary>
    private const int MaxBalancingRounds = 100;

    private readonly Blend blend;
    private readonly TermEffects effects;
    private readonly Threshold[] leads;
    private readonly double[] noWeights;
    private readonly double[] baseDerivatives;
    private readonly double[] inflows;

    public SlidingField(Blend blend, TermEffects effects, SurfaceSet set)
    {
        this.blend = blend;
        this.effects = effects;
        Set = set;
        Table = new CornerTable(blend, set);
        Slopes = [.. set.Surfaces.Select(surface => new SurfaceSlope(surface, Table, effects))];
        Solver = new WeightSolver(Slopes);
        Weights = new double[Slopes.Length];
        Emptied = [.. new HashSet<int>(set.Surfaces.SelectMany(surface => surface.Emptied))];
        TraceShares = blend.Run.Step.NewVector();

        leads = [.. set.Surfaces.Select(surface => surface.Lead)];
        noWeights = new double[Slopes.Length];
        baseDerivatives = blend.Run.Step.NewVector();
        inflows = blend.Run.Step.NewVector();
    }

    public SurfaceSet Set { get; }

    public CornerTable Table { get; }

    public SurfaceSlope[] Slopes { get; }

    public WeightSolver Solver { get; }

    /// <summary>The weight of each surface at the last evaluation.</summary>
    public double[] Weights { get; }

    /// <summary>The compartments that have run out.</summary>
    public int[] Emptied { get; }

    /// <summary>For each of those, at its place in the state, the rate in proportion to which it has a trace.</summary>
    public double[] TraceShares { get; }

    /// <summary>Computes the blended right-hand side. Returns whether it keeps to all the surfaces.</summary>
    public bool TryEvaluate(double t, double[] y, double[] result)
    {
        Measure(t, y);
        bool isSolved = Solver.TrySolve(Weights);
        Table.EvaluateTotals(Weights, result);

        for (int round = 0; round < MaxBalancingRounds && isSolved && TryImproveShares(result); round++)
        {
            Table.RefillWithTraces(Emptied, TraceShares);
            MeasureSlopes();
            isSolved = Solver.TrySolve(Weights);
            Table.EvaluateTotals(Weights, result);
        }

        if (isSolved)
            RemoveRounding(result);
        return isSolved;
    }

    /// <summary>
    /// Makes the slopes those of this state. The weights start from those of the last step, so that no evaluation
    /// depends on the ones before it.
    /// </summary>
    public void Measure(double t, double[] y)
    {
        for (int j = 0; j < Weights.Length; j++)
            Weights[j] = Set.Surfaces[j].Weight;

        blend.MoveTo(t, y);
        foreach (int i in Emptied)
            blend.State[i] = 0;
        blend.Measure(leads);
        effects.Measure();
        Table.Fill();

        if (Emptied.Length > 0)
            AddTraces();
        MeasureSlopes();
    }

    /// <summary>A compartment that is emptied as fast as it fills holds a trace in proportion to its inflow.</summary>
    private void AddTraces()
    {
        for (int j = 0; j < Weights.Length; j++)
        {
            if (Set.Surfaces[j].Emptied.Length > 0)
                Weights[j] = 0;
        }
        Table.EvaluateTotals(Weights, inflows);
        inflows.CopyTo(TraceShares, 0);
        Table.RefillWithTraces(Emptied, TraceShares);

        for (int j = 0; j < Weights.Length; j++)
        {
            bool isStarved = Table.NeedsTraces && HasNoInflow(Set.Surfaces[j]);
            Weights[j] = isStarved ? 0 : Set.Surfaces[j].Weight;
        }
    }

    private bool HasNoInflow(Surface surface)
    {
        foreach (int i in surface.Emptied)
        {
            if (inflows[i] > 0)
                return false;
        }
        return surface.Emptied.Length > 0;
    }

    private void MeasureSlopes()
    {
        Table.EvaluateTotals(noWeights, baseDerivatives);

        // Fixed steps have no error control to keep them near a curved surface, so each undoes the drift before it.
        var settings = blend.Run.Settings;
        double returnRate = settings.Method.HasFixedStep ? 1 / settings.Dt : 0;
        foreach (var slope in Slopes)
            slope.Measure(baseDerivatives, returnRate);
    }

    /// <summary>
    /// The weights keep the total of an empty pool at 0, but each compartment in it must stay empty too. One that would
    /// fill gets a larger share of the trace, and so of the outflow. Returns whether any share has changed.
    /// </summary>
    private bool TryImproveShares(double[] derivatives)
    {
        bool hasChanged = false;
        for (int j = 0; j < Slopes.Length && Table.NeedsTraces; j++)
        {
            foreach (int i in Set.Surfaces[j].Emptied)
            {
                double outflow = inflows[i] - derivatives[i];
                if (IsRounding(derivatives[i], j) || inflows[i] <= 0 || outflow <= 0)
                    continue;

                TraceShares[i] *= inflows[i] / outflow;
                hasChanged = true;
            }
        }
        return hasChanged;
    }

    private bool IsRounding(double derivative, int surface) =>
        Math.Abs(derivative) * leads[surface].Steepness <= BalanceTolerance * Slopes[surface].Size;

    /// <summary>Keeps an empty compartment at exactly 0, and a full one at exactly its cap.</summary>
    private void RemoveRounding(double[] derivatives)
    {
        for (int j = 0; j < leads.Length; j++)
        {
            if (leads[j].States is [int onlyState] && leads[j].TimeSlope == 0)
                derivatives[onlyState] = 0;

            foreach (int i in Set.Surfaces[j].Emptied)
            {
                if (IsRounding(derivatives[i], j))
                    derivatives[i] = 0;
            }
        }
    }
}
