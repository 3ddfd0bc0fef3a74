namespace EpiLang.Runtime.Sliding;

/// <summary>A slide along one set of surfaces, through one segment. It watches for whatever would end it.</summary>
internal sealed class Slide
{
    /// <summary>A weight must be this far out of its range before that counts as more than rounding.</summary>
    private const double WeightTolerance = 1e-13;

    /// <summary>Two thresholds of one surface have parted at this distance, relative to the state.</summary>
    private const double PartingTolerance = 1e-9;

    /// <summary>A rate that is 0 at first may make a slide ambiguous later. Each check is costly.</summary>
    private const int StepsPerAmbiguityCheck = 8;

    private readonly Blend blend;
    private readonly List<Surface> surfaces;
    private readonly Threshold[] thresholds;
    private readonly bool[] holdsSwitch;
    private readonly double[] lastLevels;
    private readonly double[] derivatives;
    private EulerLimit? eulerLimit;
    private int stepCount;

    public Slide(Blend blend, SlidingField field)
    {
        this.blend = blend;
        Field = field;
        surfaces = field.Set.All;
        thresholds = [.. surfaces.SelectMany(surface => surface.Switches).Select(member => member.Threshold)];
        holdsSwitch = new bool[blend.SwitchCount];
        lastLevels = new double[blend.SwitchCount];
        derivatives = blend.Run.Step.NewVector();
        foreach (var threshold in thresholds)
            holdsSwitch[threshold.Switch] = true;
    }

    public SlidingField Field { get; }

    /// <summary>Whether the switch keeps its mode, whatever rounding makes of its test.</summary>
    public bool Holds(int switchIndex) => holdsSwitch[switchIndex];

    public bool Includes(int switchIndex) => Array.Exists(thresholds, threshold => threshold.Switch == switchIndex);

    /// <summary>Takes note of the run's present state, from which the next step starts.</summary>
    public void Commit()
    {
        var run = blend.Run;
        if (Field.TryEvaluate(run.Time, run.Y, derivatives))
        {
            bool isCheckDue = eulerLimit is null && stepCount % StepsPerAmbiguityCheck == 0;
            if (isCheckDue && SlideAmbiguity.Check(Field, blend))
                eulerLimit = new EulerLimit(run, Field);
            eulerLimit?.Update();

            for (int j = 0; j < Field.Weights.Length; j++)
                Field.Set.Surfaces[j].Weight = Math.Clamp(Field.Weights[j], 0, 1);
        }
        stepCount++;

        blend.Measure(thresholds);
        foreach (var threshold in thresholds)
            lastLevels[threshold.Switch] = threshold.Level;
    }

    /// <summary>Whether the solution would leave one of the surfaces at this state.</summary>
    public bool IsOverAt(double t, double[] y)
    {
        if (!Field.TryEvaluate(t, y, derivatives))
            return true;

        for (int j = 0; j < Field.Weights.Length; j++)
        {
            bool isInRange = Field.Weights[j] is >= -WeightTolerance and <= 1 + WeightTolerance;
            if (!isInRange || Repels(j))
                return true;
        }
        return thresholds.Length > surfaces.Count && HaveThresholdsParted();
    }

    /// <summary>Gives each switch that is held a margin, which is negative if its weight is out of range.</summary>
    public void WriteMargins(double[] margins)
    {
        foreach (var threshold in thresholds)
            margins[threshold.Switch] = 1;

        for (int j = 0; j < Field.Weights.Length; j++)
            margins[Field.Set.Surfaces[j].Lead.Switch] = Field.Weights[j] * (1 - Field.Weights[j]);
    }

    /// <summary>
    /// Lets go of the switches whose thresholds are no longer where the solution is, as after an event that adds beds.
    /// Returns whether there were any.
    /// </summary>
    public bool ReleaseMoved()
    {
        var run = blend.Run;
        blend.MoveTo(run.Time, run.Y);
        blend.Measure(thresholds);

        bool hasReleased = false;
        foreach (var surface in surfaces)
        {
            foreach (var member in surface.Switches)
            {
                bool hasMoved = HasJumped(member.Threshold) || HasParted(member.Threshold, surface.Lead);
                hasReleased |= hasMoved && holdsSwitch[member.Index];
                holdsSwitch[member.Index] &= !hasMoved;
            }
        }
        return hasReleased;
    }

    private bool HasJumped(Threshold threshold)
    {
        double uncertainty = threshold.Uncertainty(threshold.TimeSlope, blend.Run.TimeResolution);
        bool isUnchanged = Math.Abs(threshold.Level - lastLevels[threshold.Switch]) <= uncertainty;
        return !isUnchanged;
    }

    private bool Repels(int surface)
    {
        var slope = Field.Slopes[surface];
        return SideChoice.SlopeOnSide(slope, surface, Field.Weights, side: 0) < 0
            && SideChoice.SlopeOnSide(slope, surface, Field.Weights, side: 1) > 0;
    }

    private bool HaveThresholdsParted()
    {
        blend.Measure(thresholds);
        foreach (var surface in surfaces)
        {
            foreach (var member in surface.Switches)
            {
                if (HasParted(member.Threshold, surface.Lead))
                    return true;
            }
        }
        return false;
    }

    /// <summary>The solution follows the lead, so any distance from that is the drift of the solver.</summary>
    private static bool HasParted(Threshold threshold, Threshold lead) =>
        Math.Abs(threshold.Distance) > 2 * Math.Abs(lead.Distance) + PartingTolerance * lead.Size / lead.Steepness;
}
