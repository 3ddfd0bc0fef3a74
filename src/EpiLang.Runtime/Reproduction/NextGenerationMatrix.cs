using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// Computes the reproduction numbers Rt and R0, as the spectral radius of the next-generation matrix F V⁻¹ (van den
/// Driessche and Watmough 2002). The matrix is never formed: V is solved as a sparse system, and F is applied through
/// the lets. <see cref="FlowSplit"/> says which changes belong to F and which to V.
/// </summary>
internal sealed class NextGenerationMatrix
{
    // Where nobody leaves an infectious state, V is singular, and the radius comes out huge instead of infinite.
    private const double MaxFiniteRadius = 1e12;

    // An R0 below this comes from the trace of infection alone, as with an incidence in I^2, and is really 0.
    private const double MinNonZeroR0 = 1e-40;

    // If a flow's weaker direction is no more than this share of both together, it is rounding error.
    private const double DirectionTolerance = 1e-9;

    private readonly RunState run;
    private readonly CompiledInfection infection;
    private readonly BoundRoutine partialsRoutine;
    private readonly Change[][] flows;
    private readonly int[][] infectedFamilies;

    // This is kept from call to call, until a flow changes its direction.
    private Decomposition? decomposition;

    public NextGenerationMatrix(RunState run)
    {
        this.run = run;
        infection = run.Model.Infection.Value;
        partialsRoutine = run.Bind(infection.Rates.Values);
        flows = run.Model.Flows.Changes.Value;
        InfectedStates = [.. Enumerable.Range(0, run.Model.StateCount).Where(state => infection.IsInfected[state])];
        infectedFamilies = GroupByFamily(InfectedStates, run.Model.States);
    }

    private NextGenerationMatrix(NextGenerationMatrix original, RunState run)
    {
        this.run = run;
        infection = original.infection;
        partialsRoutine = run.Bind(infection.Rates.Values);
        flows = original.flows;
        InfectedStates = original.InfectedStates;
        infectedFamilies = original.infectedFamilies;
        decomposition = original.decomposition;
    }

    public int[] InfectedStates { get; }

    /// <summary>
    /// Why the last call of <see cref="EffectiveReproductionNumber"/> gave no answer, if a flow was to blame.
    /// </summary>
    public string? WhyNoRt { get; private set; }

    /// <summary>
    /// The matrix of another run of the same model. It shares the structure of F and V, which is costly to find, so the
    /// two must stay on one thread.
    /// </summary>
    public NextGenerationMatrix ForRun(RunState other) => new(this, other);

    /// <summary>R0, which is the effective reproduction number of the first case in the disease-free state.</summary>
    public R0Result BasicReproductionNumber(double[] diseaseFreeState)
    {
        if (FirstCase.WhyNotLinearisable(run, diseaseFreeState, infection.IsInfected) is { } reason)
            return R0Result.None(reason);

        double[] withFirstCase = FirstCase.WithTrace(diseaseFreeState, infection.IsInfected);
        if (EffectiveReproductionNumber(run.Time, withFirstCase) is not { } radius)
            return R0Result.None(WhyNoRt ?? WhyNoFiniteR0(diseaseFreeState));

        return R0Result.Of(radius < MinNonZeroR0 ? 0 : radius);
    }

    /// <summary>
    /// Rt, the effective reproduction number at this time and state. It is null if a rate has no value, if infections
    /// never end, or if <see cref="WhyNoRt"/> is set. For R0, call <see cref="BasicReproductionNumber"/>.
    /// </summary>
    public double? EffectiveReproductionNumber(double t, double[] y) => ReproductionNumberAmong(InfectedStates, t, y);

    /// <summary>The effective reproduction number of the new cases that enter these infected states.</summary>
    public double? ReproductionNumberAmong(int[] states, double t, double[] y)
    {
        WhyNoRt = null;
        double[] partials = partialsRoutine.Evaluate(t, y);
        if (!AreFinite(partials))
            return null;

        var rateRanges = FindRateRanges(partials);
        WhyNoRt = DescribeTwoWayFlow(rateRanges);
        if (WhyNoRt is not null)
            return null;

        var (_, splits, transitions) = Decompose(rateRanges);
        transitions.SetSlopes(partials);

        var personTime = new double[infection.Rates.Size];
        var firings = new double[flows.Length];
        var newCases = new double[run.Model.StateCount];
        void ComputeNextGeneration(double[] generation, double[] next)
        {
            ComputePersonTime(states, generation, transitions, personTime);
            ComputeLinearisedRates(partials, personTime, firings);
            CountNewCases(firings, splits, newCases);
            for (int i = 0; i < states.Length; i++)
                next[i] = newCases[states[i]];
        }

        double radius = Arnoldi.SpectralRadius(states.Length, ComputeNextGeneration);
        return radius < MaxFiniteRadius ? radius : null;
    }

    private static int[][] GroupByFamily(int[] states, FamilyTable names) =>
        [.. states.GroupBy(state => names.FamilyAt(state).Name).Select(family => family.ToArray())];

    private string WhyNoFiniteR0(double[] diseaseFreeState)
    {
        if (run.FindNotFinite(run.Time, diseaseFreeState) is null)
            return "There is no finite R0: the infectious never leave the infected compartments.";

        return "There is no R0: a rate has no value at the disease-free state. "
            + "If the population dies out, give the state with a 'disease_free' line.";
    }

    private bool AreFinite(double[] partials)
    {
        for (int k = 0; k < partials.Length; k++)
        {
            bool isUsed = infection.Rates.Rows[k] >= 0;
            if (isUsed && !double.IsFinite(partials[k]))
                return false;
        }
        return true;
    }

    /// <summary>Tries each infected family in turn, with one person in each of its strata.</summary>
    private RateRange[] FindRateRanges(double[] partials)
    {
        var ranges = new RateRange[flows.Length];
        var rates = new double[flows.Length];
        foreach (int[] family in infectedFamilies)
        {
            var occupancy = new double[infection.Rates.Size];
            foreach (int state in family)
                occupancy[state] = 1;

            ComputeLinearisedRates(partials, occupancy, rates);
            for (int flow = 0; flow < flows.Length; flow++)
                ranges[flow] = ranges[flow].Including(rates[flow]);
        }
        return ranges;
    }

    /// <summary>Each flow's rate, to first order in the infected.</summary>
    /// <param name="partials">The partial derivative in each triplet of <see cref="CompiledInfection.Rates"/>.</param>
    /// <param name="occupancy">
    /// The infected in each state, and then a 0 for each let. The lets' changes are added there.
    /// </param>
    /// <param name="rates">Receives the rate of each flow.</param>
    private void ComputeLinearisedRates(double[] partials, double[] occupancy, double[] rates)
    {
        // The rows of the flows follow those of the states and lets.
        int firstFlowRow = infection.Rates.Size;
        int[] rows = infection.Rates.Rows;
        int[] columns = infection.Rates.Columns;
        Array.Clear(rates);
        for (int k = 0; k < partials.Length; k++)
        {
            if (rows[k] >= firstFlowRow)
                rates[rows[k] - firstFlowRow] += partials[k] * occupancy[columns[k]];
            else if (rows[k] >= 0)
                occupancy[rows[k]] += partials[k] * occupancy[columns[k]];
        }
    }

    /// <summary>Names a flow that would lie partly in F and partly in V. Returns null if there is none.</summary>
    private string? DescribeTwoWayFlow(RateRange[] rateRanges)
    {
        for (int flow = 0; flow < flows.Length; flow++)
        {
            if (rateRanges[flow].IsOneWay || FlowSplit.NetInfectedChange(flows[flow], infection.IsInfected) == 0)
                continue;

            return $"The rate of {run.DescribeFlow(flow).Text} both adds to the infected and takes from them, "
                + "so its new infections cannot be told apart. Write one flow for each direction.";
        }
        return null;
    }

    private Decomposition Decompose(RateRange[] rateRanges)
    {
        var runsBackwards = new bool[flows.Length];
        for (int flow = 0; flow < flows.Length; flow++)
            runsBackwards[flow] = rateRanges[flow].IsBackwards;

        if (decomposition is not null && decomposition.RunsBackwards.AsSpan().SequenceEqual(runsBackwards))
            return decomposition;

        var splits = new FlowSplit[flows.Length];
        for (int flow = 0; flow < flows.Length; flow++)
            splits[flow] = FlowSplit.Of(flows[flow], infection.IsInfected, runsBackwards[flow]);

        decomposition = new Decomposition(runsBackwards, splits, TransitionMatrix.Create(infection, splits));
        return decomposition;
    }

    /// <summary>Applies V⁻¹: the time that a generation of new cases will spend in each state.</summary>
    private static void ComputePersonTime(
        int[] states,
        double[] generation,
        TransitionMatrix transitions,
        double[] personTime
    )
    {
        Array.Clear(personTime);
        for (int i = 0; i < states.Length; i++)
            personTime[states[i]] = generation[i];
        transitions.Solve(personTime);
    }

    /// <summary>Applies F: the new cases in each state, from how often each flow fires.</summary>
    private static void CountNewCases(double[] firings, FlowSplit[] splits, double[] newCases)
    {
        Array.Clear(newCases);
        for (int flow = 0; flow < firings.Length; flow++)
        {
            foreach (var (state, amount) in splits[flow].NewInfections)
                newCases[state] += amount * firings[flow];
        }
    }

    /// <summary>The range of the rates that the infected families give one flow. It always includes 0.</summary>
    private readonly record struct RateRange(double Lowest, double Highest)
    {
        public bool IsOneWay => Math.Min(-Lowest, Highest) <= DirectionTolerance * (Highest - Lowest);

        public bool IsBackwards => -Lowest > Highest;

        public RateRange Including(double rate) => new(Math.Min(Lowest, rate), Math.Max(Highest, rate));
    }

    /// <summary>The division of the flows between F and V, which holds while each flow keeps its direction.</summary>
    private sealed record Decomposition(bool[] RunsBackwards, FlowSplit[] Splits, TransitionMatrix Transitions);
}
