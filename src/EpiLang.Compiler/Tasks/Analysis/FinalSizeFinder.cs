using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Where an epidemic ends, under the model as declared, with its interventions.</summary>
/// <param name="State">The state once the infection is gone.</param>
/// <param name="AttackRate">
/// The solution r of the classical final size relation, 1 - r = exp(-R0 r). It is null unless the model obeys it.
/// </param>
internal sealed record FinalSize(double[] State, double? AttackRate);

/// <summary>
/// Finds the final size by running the model until the infection has died out. That run is the longest step for a large
/// model, so it has a thread of its own while the rest of the analysis goes on.
/// </summary>
internal sealed class FinalSizeFinder
{
    // The model is run for ever longer, up to a multiple of its own span. Long runs of a large model cost much more,
    // and so do those of a model whose events repeat.
    private const double DurationGrowth = 3;
    private const double MaxSpans = 1e6;
    private const double MaxSpansOfCostlyModel = 1e2;

    // These are shares of the largest starting value. The epidemic is over once the infected are below the first, and
    // no other state moves by more than the second. What is left below the third is shown as 0.
    private const double ExtinctShare = 1e-13;
    private const double SettledShare = 1e-6;
    private const double NegligibleShare = 1e-30;

    // The infected must also have stopped growing, unless they are fewer than this.
    private const double VanishingAmount = 1e-200;

    // Newton's method needs far fewer, except near R0 = 1, where the root is nearly double.
    private const int NewtonIterations = 100;

    // The classical relation is tested by a run from first cases too few to matter, given as a share of the
    // susceptible. The attack rate of that run must match the relation's to within the tolerance.
    private const double FirstCasesShare = 1e-10;
    private const double AttackRateTolerance = 1e-6;

    // A large model is run only once, and looked at after these numbers of spans.
    private static readonly int[] SpansOfLargeModel = [2, 3, 5, 8, 12, 18, 27, 41, 62, 100];

    private readonly FrozenModel model;
    private readonly InfectionSources sources;
    private readonly NoteList notes;

    // This is null if the flows rule out a final size.
    private LargeStackWork<double[]?>? runToExtinction;

    private FinalSizeFinder(FrozenModel model, InfectionSources sources, NoteList notes)
    {
        this.model = model;
        this.sources = sources;
        this.notes = notes;
    }

    /// <summary>Starts the run. It only reads the model, and notes are left to <see cref="Finish"/>.</summary>
    public static FinalSizeFinder Start(FrozenModel model, InfectionSources sources, NoteList notes)
    {
        var finder = new FinalSizeFinder(model, sources, notes);
        if (sources.Susceptible.Count > 0 && !finder.AreSusceptiblesRefilled())
            finder.runToExtinction = LargeStack.Start(() => finder.TryRunToExtinction(model.StartingState));
        return finder;
    }

    /// <summary>Returns null, and leaves a note that says why, if the model has no final size.</summary>
    public FinalSize? Finish(double[]? diseaseFreeState, double? r0)
    {
        if (sources.Susceptible.Count == 0)
            return NoFinalSize("no flow infects a susceptible compartment");
        if (runToExtinction is null)
            return NoFinalSize("flows refill what new infections draw from");
        if (runToExtinction.Wait() is not { } end)
            return NoFinalSize("the infection does not die out");

        bool mayObeyRelation = sources.Susceptible.Count == 1 && !model.VariesInTime && !model.HasEvents;
        if (mayObeyRelation && r0 > 1 && diseaseFreeState is not null)
            return new FinalSize(end, ConfirmedAttackRate(diseaseFreeState, r0.Value));

        return new FinalSize(end, AttackRate: null);
    }

    private FinalSize? NoFinalSize(string reason)
    {
        notes.Add($"There is no final size: {reason}.");
        return null;
    }

    /// <summary>Whether a flow such as birth or waning immunity runs, other than between susceptible states.</summary>
    private bool AreSusceptiblesRefilled()
    {
        double[] rates = model.Run.Rates.Evaluate(model.Run.Time, model.OccupiedState());
        return model.FlowChanges.Where((_, flow) => rates[flow] != 0).Any(RefillsSusceptibles);
    }

    private bool RefillsSusceptibles(Change[] flow)
    {
        var changes = Array.FindAll(flow, change => sources.Susceptible.Contains(change.State));
        return changes.Length > 0 && Array.TrueForAll(changes, change => change.Amount > 0);
    }

    private double[]? TryRunToExtinction(double[] start)
    {
        var trajectory = new Trajectory(model, model.System.WithInterventions, model.BaseRun);
        try
        {
            return RunToExtinction(trajectory, start);
        }
        catch (EpiLangException)
        {
            // The run fails before the infection ends.
            return null;
        }
    }

    private double[]? RunToExtinction(Trajectory trajectory, double[] start)
    {
        double scale = OdeSystem.MaxNorm(start);
        double[]? earlier = null;
        foreach (double[] later in EverLaterStates(trajectory, start))
        {
            if (earlier is not null && IsEpidemicOver(earlier, later, scale))
                return WithoutRemnants(later, scale);

            earlier = later;
        }
        return null;
    }

    private IEnumerable<double[]> EverLaterStates(Trajectory trajectory, double[] start)
    {
        double span = Math.Max(model.Settings.Span, 1);
        bool isLarge = model.StateCount > FrozenSystem.MaxUnrolledStates;

        // The longer a run is planned to be, the longer its steps may be, so one long run could step over a pulse.
        if (isLarge && !model.System.WithInterventions.Compiled.MayHavePulses)
            return trajectory.StatesAlongRun(span, SpansOfLargeModel, start);

        double maxSpans = isLarge || model.HasEvents ? MaxSpansOfCostlyModel : MaxSpans;
        return GrowingDurations(span, span * maxSpans).Select(duration => trajectory.StateAfter(duration, start));
    }

    private static IEnumerable<double> GrowingDurations(double first, double limit)
    {
        for (double duration = first; duration <= limit; duration *= DurationGrowth)
            yield return duration;
    }

    private bool IsEpidemicOver(double[] earlier, double[] later, double scale)
    {
        bool IsExtinct(int i) => later[i] <= ExtinctShare * scale && later[i] <= Math.Max(earlier[i], VanishingAmount);
        bool IsSettled(int i) => Math.Abs(later[i] - earlier[i]) <= SettledShare * scale;

        return model.States.All(i => model.IsInfected[i] ? IsExtinct(i) : IsSettled(i));
    }

    private double[] WithoutRemnants(double[] state, double scale)
    {
        bool IsRemnant(int i) => model.IsInfected[i] || Math.Abs(state[i]) < NegligibleShare * scale;

        return [.. model.States.Select(i => IsRemnant(i) ? 0 : state[i])];
    }

    /// <summary>The attack rate by the classical relation, if a run from very few first cases agrees with it.</summary>
    private double? ConfirmedAttackRate(double[] diseaseFreeState, double r0)
    {
        int susceptible = sources.Susceptible.Single();
        double[] start = [.. diseaseFreeState];
        foreach (int i in model.InfectedStates)
            start[i] = FirstCasesShare * diseaseFreeState[susceptible];

        if (TryRunToExtinction(start) is not { } end)
            return null;

        double simulated = 1 - end[susceptible] / diseaseFreeState[susceptible];
        double classical = SolveFinalSizeRelation(r0);
        return Math.Abs(simulated - classical) < AttackRateTolerance ? classical : null;
    }

    /// <summary>Solves 1 - r = exp(-R0 r) by Newton's method. Starting from 1 avoids the root at 0.</summary>
    private static double SolveFinalSizeRelation(double r0)
    {
        double r = 1;
        for (int iteration = 0; iteration < NewtonIterations; iteration++)
        {
            double escapeProbability = Math.Exp(-r0 * r);
            double residual = 1 - r - escapeProbability;
            double slope = r0 * escapeProbability - 1;
            r -= residual / slope;
        }
        return r;
    }
}
