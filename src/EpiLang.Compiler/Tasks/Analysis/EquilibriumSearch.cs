using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Looks for equilibria numerically, from many random starts. The solver works in logarithms and cannot reach 0, so
/// each likely support, which is the set of states that are not empty, is searched on its own.
/// </summary>
internal sealed class EquilibriumSearch
{
    /// <summary>Each step of the search solves a dense system, so a larger model is not searched.</summary>
    public const int MaxStates = 64;

    // Only in a model up to this size are many supports tried, and many starts in each.
    private const int MaxStatesForThoroughSearch = 16;

    // More starts miss fewer equilibria, and take longer. Most go to the first and fullest support, in which an
    // endemic equilibrium usually lies.
    private const int StartsInFirstSupport = 40;
    private const int StartsInOtherSupports = 6;
    private const int StartsInLargeModel = 3;

    // Once more than this many are known, each further support adds only one.
    private const int EnoughEquilibria = 30;

    // Solutions whose states all agree to this share are the same equilibrium.
    private const double SameStateTolerance = 1e-5;

    // A state that is not a compartment may be negative, but is more often positive.
    private const double ChanceOfPositiveStart = 0.7;

    // Starts take turns between sizes near the scale and a much wider range.
    private static readonly SizeRange NarrowSizes = new(HighestPowerOfTen: 0, Decades: 2);
    private static readonly SizeRange WideSizes = new(HighestPowerOfTen: 2, Decades: 8);

    private readonly FrozenModel model;
    private readonly BalanceEquations equations;
    private readonly int[] unknowns;
    private readonly double scale;
    private readonly List<double[]> found = [];

    private EquilibriumSearch(FrozenModel model, BalanceEquations equations, int[] unknowns, double scale)
    {
        this.model = model;
        this.equations = equations;
        this.unknowns = unknowns;
        this.scale = scale;
    }

    /// <summary>
    /// The equilibria that have the same conserved totals as the reference state. The search of a support ends at the
    /// first one that lies in a continuum.
    /// </summary>
    public static List<double[]> Find(
        FrozenModel model,
        BalanceTerms terms,
        Conservation conservation,
        double[] referenceState
    )
    {
        var equations = new BalanceEquations(model, terms, conservation, referenceState);
        int[] unknowns = [.. model.States.Where(i => !conservation.IsCounter[i])];
        return new EquilibriumSearch(model, equations, unknowns, ScaleOf(model, referenceState)).SearchAllSupports();
    }

    private static double ScaleOf(FrozenModel model, double[] referenceState)
    {
        double largest = model.States.Max(i => Math.Max(Math.Abs(referenceState[i]), Math.Abs(model.StartingState[i])));
        return largest > 0 ? largest : 1;
    }

    private List<double[]> SearchAllSupports()
    {
        // The seed is fixed, so that an analysis always gives the same answer.
        var random = Xoshiro.Seeded(seed: 1, run: 1);
        var supports = FindSupports();
        for (int k = 0; k < supports.Count; k++)
            SearchSupport(supports[k], StartCount(isFirstSupport: k == 0), random);
        return found;
    }

    private List<int[]> FindSupports()
    {
        var supports = new List<int[]>();
        foreach (int[] emptyStates in CandidateEmptySets())
        {
            if (TryMakeSupport(emptyStates) is { } support && !supports.Exists(support.SequenceEqual))
                supports.Add(support);
        }
        return supports;
    }

    /// <summary>No state, the infected, each single state and each pair in a small model, and every state.</summary>
    private List<int[]> CandidateEmptySets()
    {
        int[] infected = Array.FindAll(unknowns, i => model.IsInfected[i]);
        List<int[]> candidates =
        [
            [],
            infected,
        ];
        if (unknowns.Length <= MaxStatesForThoroughSearch)
        {
            foreach (int i in unknowns)
                candidates.Add([i]);
            foreach (int i in unknowns)
                candidates.AddRange(unknowns.Where(j => j > i).Select(j => new[] { i, j }));
        }

        candidates.Add(unknowns);
        return candidates;
    }

    /// <summary>
    /// The states that can be occupied while these are empty. It is null if no equilibrium is like that.
    /// </summary>
    private int[]? TryMakeSupport(int[] emptyStates)
    {
        List<int> support = [.. unknowns.Except(emptyStates)];
        while (true)
        {
            var (gains, losses) = equations.GainsAndLosses(ProbeState(support));

            // A compartment that only loses must be empty too, which may leave others without gains.
            int removedCount = support.RemoveAll(i => model.IsCompartment[i] && gains[i] == 0 && losses[i] > 0);
            if (removedCount > 0)
                continue;

            bool CanBalance(int i) => gains[i] == 0 || (support.Contains(i) && losses[i] > 0);

            bool isPossible = Array.TrueForAll(unknowns, i => !model.IsCompartment[i] || CanBalance(i));
            return isPossible ? [.. support] : null;
        }
    }

    /// <summary>
    /// A state that occupies the support with unequal values, so that no difference is 0 by accident.
    /// </summary>
    private double[] ProbeState(List<int> support)
    {
        double[] state = model.Run.Step.NewVector();
        foreach (int i in support)
            state[i] = scale / (3 + i);
        return state;
    }

    private int StartCount(bool isFirstSupport)
    {
        if (model.StateCount > MaxStatesForThoroughSearch)
            return StartsInLargeModel;

        return isFirstSupport ? StartsInFirstSupport : StartsInOtherSupports;
    }

    private void SearchSupport(int[] support, int startCount, Xoshiro random)
    {
        for (int attempt = 0; attempt < startCount; attempt++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            double[] start = RandomStart(support, attempt % 2 == 0 ? NarrowSizes : WideSizes, random);
            if (LevenbergMarquardt.Solve(equations, start, support, scale) is not { } solution)
                continue;

            if (!found.Exists(known => IsSameState(known, solution.State)))
                found.Add(solution.State);
            if (!solution.IsIsolated || found.Count > EnoughEquilibria)
                return;
        }
    }

    private double[] RandomStart(int[] support, SizeRange sizes, Xoshiro random)
    {
        double[] start = model.Run.Step.NewVector();
        foreach (int i in support)
        {
            double size = scale * Math.Pow(10, sizes.HighestPowerOfTen - sizes.Decades * random.Uniform());
            bool isPositive = model.IsCompartment[i] || random.Uniform() < ChanceOfPositiveStart;
            start[i] = isPositive ? size : -size;
        }
        return start;
    }

    private bool IsSameState(double[] known, double[] state) =>
        model.States.All(i => Math.Abs(known[i] - state[i]) <= SameStateTolerance * Math.Abs(state[i]));

    /// <summary>Sizes relative to the scale, which are drawn uniformly in their logarithm.</summary>
    private sealed record SizeRange(double HighestPowerOfTen, double Decades);
}
