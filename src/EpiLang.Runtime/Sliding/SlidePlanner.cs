using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Between two segments, looks at every threshold that the solution is on. It sets the modes for those that the
/// solution leaves, and makes a slide of those that hold it. They are judged together, since each may affect the rest.
/// </summary>
internal sealed class SlidePlanner
{
    /// <summary>A few rounding errors, relative to the parts of a level.</summary>
    private const double Clearance = 1e-15;

    /// <summary>A larger move towards a surface would show in the results.</summary>
    private const double MaxShareMoved = 1e-6;

    private readonly RunState run;
    private readonly OdeSystem system;
    private readonly Blend blend;
    private readonly TermEffects effects;
    private readonly double[] derivatives;

    public SlidePlanner(RunState run, OdeSystem system, CompiledBlend compiled)
    {
        this.run = run;
        this.system = system;
        blend = new Blend(run, compiled);
        effects = new TermEffects(blend, compiled);
        derivatives = run.Step.NewVector();
    }

    private Span<double> RunModes => run.Values.Data.AsSpan(run.Model.Switches.FirstModeSlot, blend.SwitchCount);

    /// <summary>Tells the blend of any change in the run's modes.</summary>
    public void LoadModes() => RunModes.CopyTo(blend.Modes);

    /// <summary>Returns the slide of the next segment, or null if no surface holds the solution.</summary>
    /// <param name="previous">The slide so far, if any.</param>
    /// <param name="crossed">The switches whose thresholds have just been crossed.</param>
    /// <param name="isTentative">Whether the modes must stay as they are unless a slide begins.</param>
    public Slide? Plan(Slide? previous, int[] crossed, bool isTentative)
    {
        LoadModes();
        var trial = new SlidingField(blend, effects, FindSurfaces(previous, crossed));
        GuessWeights(trial.Set, previous);
        trial.Measure(run.Time, run.Y);
        SideChoice.Relax(trial.Slopes, trial.Weights);
        for (int j = 0; j < trial.Weights.Length; j++)
            trial.Set.Surfaces[j].Weight = trial.Weights[j];

        var sliding = SelectSliding(trial.Set);
        if (sliding.Surfaces.Count == 0 && isTentative)
            return null;

        TakeSides(trial, previous);
        return sliding.Surfaces.Count == 0 ? null : Begin(sliding);
    }

    private SurfaceSet FindSurfaces(Slide? previous, int[] crossed)
    {
        system.Derivatives(run.Time, run.Y, derivatives);
        blend.MoveTo(run.Time, run.Y);
        blend.Measure(blend.Thresholds);

        bool[] isOnThreshold = new bool[blend.SwitchCount];
        foreach (var threshold in blend.Thresholds)
            isOnThreshold[threshold.Switch] = previous?.Holds(threshold.Switch) == true || IsWithinRounding(threshold);
        foreach (int k in crossed)
            isOnThreshold[k] = true;
        return SurfaceFinder.Find(blend, isOnThreshold, crossed);
    }

    private bool IsWithinRounding(Threshold threshold)
    {
        double slope = threshold.SlopeAlong(derivatives);
        double uncertainty = threshold.Uncertainty(double.IsFinite(slope) ? slope : 0, run.TimeResolution);
        return Math.Abs(threshold.Level) <= uncertainty;
    }

    /// <summary>A surface starts with the weight that it had, or else on the side whose modes are in force.</summary>
    private void GuessWeights(SurfaceSet set, Slide? previous)
    {
        var previousWeights = new double[blend.SwitchCount];
        foreach (var surface in previous?.Field.Set.Surfaces ?? [])
        {
            foreach (var member in surface.Switches)
                previousWeights[member.Index] = previous?.Holds(member.Index) == true ? surface.Weight : 0;
        }

        foreach (var surface in set.Surfaces)
        {
            var lead = surface.Switches[0];
            surface.Weight = RunModes[lead.Index] == lead.BaseMode ? previousWeights[lead.Index] : 1;
        }
    }

    private static bool IsSliding(Surface surface) => surface.Weight is > 0 and < 1;

    private static bool HasLeftBase(Surface surface) => surface.Weight == 1;

    private static SurfaceSet SelectSliding(SurfaceSet set)
    {
        var unions = new List<SurfaceUnion>();
        foreach (var union in set.Unions)
        {
            if (union.Parts.Exists(IsSliding) && !union.Parts.Exists(HasLeftBase))
                unions.Add(union with { Parts = union.Parts.FindAll(IsSliding) });
        }
        return new SurfaceSet(set.Surfaces.FindAll(IsSliding), unions);
    }

    /// <summary>Puts in force the base side of each surface that slides, and the chosen side of the others.</summary>
    private void TakeSides(SlidingField trial, Slide? previous)
    {
        LoadModes();
        var decided = new HashSet<Surface>();
        for (int j = 0; j < trial.Slopes.Length; j++)
        {
            // Where nothing moves the solution off a threshold, the conditions keep the values that they have on it.
            var surface = trial.Set.Surfaces[j];
            bool isPushed = SideChoice.SlopeOnSide(trial.Slopes[j], j, trial.Weights, surface.Weight) != 0;
            if (!isPushed && !IsSliding(surface) && previous?.Holds(surface.Lead.Switch) != true)
                continue;

            decided.Add(surface);
            surface.SetModes(blend.Modes, isOnOtherSide: HasLeftBase(surface));
            PlaceCompartments(surface, trial);
        }

        foreach (var union in trial.Set.Unions)
        {
            if (union.Parts.Exists(decided.Contains))
                union.Surface.SetModes(blend.Modes, isOnOtherSide: union.Parts.Exists(HasLeftBase));
        }

        blend.MoveTo(run.Time, run.Y);
        trial.Table.Layout.SettleFollowers();
        blend.Modes.CopyTo(RunModes);
        run.Values.MarkChanged();
    }

    /// <summary>
    /// Compartments that stay empty are set to exactly 0. Those that start to fill get a tiny step's inflow if a rate
    /// has no value without it.
    /// </summary>
    private void PlaceCompartments(Surface surface, SlidingField trial)
    {
        foreach (int i in surface.Emptied)
        {
            if (!HasLeftBase(surface))
                run.Y[i] = 0;
            else if (trial.Table.NeedsTraces)
                run.Y[i] = Math.Max(run.Y[i], run.TinyStep * trial.TraceShares[i]);
        }
    }

    private Slide Begin(SurfaceSet sliding)
    {
        var warned = new HashSet<Place>();
        foreach (var surface in sliding.Surfaces)
        {
            if (run.Model.Switches.Names.FamilyAt(surface.Lead.Switch).Place is { } place && warned.Add(place))
                run.Warn(RunErrors.Sliding(place, run.DescribeTime()));
        }

        if (run.Model.Events.All.Any(each => each.Trigger is Trigger.When or Trigger.WhenAfterStart))
            sliding.Surfaces.ForEach(MoveToBaseSide);

        var slide = new Slide(blend, new SlidingField(blend, effects, sliding));
        slide.Commit();
        return slide;
    }

    /// <summary>
    /// An event also reads its condition as written. On a surface that is a matter of rounding, which would fire it
    /// again at any segment. So the state is put just on the side whose modes are in force.
    /// </summary>
    private void MoveToBaseSide(Surface surface)
    {
        var lead = surface.Lead;
        double share = surface.OtherSide * lead.Level / lead.Size + Clearance;
        bool shouldMove = share is > 0 and < MaxShareMoved && surface.Emptied.Length == 0;
        if (!shouldMove)
            return;

        // Each variable moves in proportion to its size, so that none changes its sign.
        for (int k = 0; k < lead.States.Length; k++)
        {
            int i = lead.States[k];
            run.Y[i] -= share * surface.OtherSide * Math.Sign(lead.Gradient[k]) * Math.Abs(run.Y[i]);
        }
    }
}
