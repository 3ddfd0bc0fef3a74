using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Switching;

/// <summary>
/// Finds the first time in the pending step at which a switch's mode is wrong, or a slide is over. It samples the
/// step's interpolant, looks closer where a margin may dip below 0 between samples, and then bisects.
/// </summary>
internal sealed class CrossingSearch
{
    /// <summary>Each sample costs an evaluation of the switches. A dip is judged from three in a row.</summary>
    private const int SamplesPerStep = 4;

    /// <summary>A first margin under this fraction of the next is taken as a start on the threshold.</summary>
    private const double OnThresholdFraction = 1e-3;

    /// <summary>Bisection narrows a crossing down to this part of the time resolution.</summary>
    private const double BracketsPerResolution = 100;

    private readonly RunState run;
    private readonly Switches switches;
    private readonly SlidingMode slide;
    private readonly double[] interpolatedState;

    /// <summary>The margin of each switch at each sample. Sample 0 is the start of the step.</summary>
    private readonly double[][] margins = new double[SamplesPerStep + 1][];

    /// <summary>For each switch, the margin below which a wrong mode counts as a crossing.</summary>
    private readonly double[] toleratedMargins;

    private readonly double[] slideMargins;

    public CrossingSearch(RunState run, Switches switches, SlidingMode slide)
    {
        this.run = run;
        this.switches = switches;
        this.slide = slide;
        interpolatedState = switches.Count == 0 ? [] : run.Step.NewVector();
        toleratedMargins = new double[switches.Count];
        slideMargins = new double[switches.Count];
        for (int sample = 0; sample < margins.Length; sample++)
            margins[sample] = new double[switches.Count];
    }

    /// <summary>The time of the first crossing in the pending step, or null if there is none.</summary>
    public double? FindFirst() => switches.Count == 0 ? null : SearchStep();

    private double? SearchStep()
    {
        double end = run.Step[StepSlot.NextTime];
        SampleStart();

        // A jump process crosses at the end of a step, unless the switch reads the time. A binomial run always does.
        bool isExactInTime = run.Model.UsesTime && run.Settings.Method != Method.Binomial;
        if (run.IsJumpProcess && !isExactInTime)
            return IsCrossedAt(end) ? end : null;

        return SearchSamples(run.Time, end);
    }

    private void SampleStart()
    {
        var values = switches.Test(run.Time, run.Y);
        for (int k = 0; k < switches.Count; k++)
        {
            margins[0][k] = values.MarginOf(k);

            // Rounding can leave the state just outside its mode. That counts as a crossing only if it gets worse.
            bool startsOutside = values.ValueOf(k) != switches.Modes[k];
            toleratedMargins[k] = startsOutside ? values.MarginOf(k) : double.PositiveInfinity;
        }
        IsSlideOverAt(run.Time, run.Y, keptMargins: margins[0]);
    }

    private double? SearchSamples(double start, double end)
    {
        double spacing = (end - start) / SamplesPerStep;
        for (int sample = 1; sample <= SamplesPerStep; sample++)
        {
            double t = sample == SamplesPerStep ? end : start + sample * spacing;
            if (IsCrossedAt(t, keptMargins: margins[sample]))
                return Bisect(inside: t - spacing, outside: t);

            if (sample >= 2 && FindDip(sample - 1, t - spacing, spacing) is { } dip)
                return Bisect(inside: t - 2 * spacing, outside: dip);
        }
        return null;
    }

    private bool IsCrossedAt(double t, double[]? keptMargins = null) =>
        IsModeWrongAt(t, keptMargins) || IsSlideOverAt(t, interpolatedState, keptMargins);

    private bool IsModeWrongAt(double t, double[]? keptMargins = null)
    {
        var values = TestAt(t);
        if (keptMargins is not null)
            values.CopyMarginsTo(keptMargins);

        for (int k = 0; k < switches.Count; k++)
        {
            bool isWrongMode = !values.ValueOf(k).Equals(switches.Modes[k]);
            if (isWrongMode && values.MarginOf(k) < toleratedMargins[k] && !slide.IsSlidingOn(k))
                return true;
        }
        return false;
    }

    /// <summary>The margin of a switch that slides says how near the slide is to its end.</summary>
    private bool IsSlideOverAt(double t, double[] y, double[]? keptMargins = null)
    {
        if (slide.Current is not { } current)
            return false;

        bool isOver = current.IsOverAt(t, y);
        if (keptMargins is not null)
            current.WriteMargins(keptMargins);
        return isOver;
    }

    private SwitchValues TestAt(double t) => switches.Test(t, run.Interpolate(t, interpolatedState));

    /// <summary>
    /// A margin can go below 0 and come back between samples, in a curve or at a corner. This looks on both sides of a
    /// sample for a time at which one has.
    /// </summary>
    private double? FindDip(int sample, double sampleTime, double spacing)
    {
        for (int k = 0; k < switches.Count; k++)
        {
            if (!MayDipAround(sample, k))
                continue;

            double lowest = TimeOfLowestMargin(k, sampleTime - spacing, sampleTime + spacing);
            if (IsCrossedAt(lowest))
                return lowest;
        }
        return null;
    }

    /// <summary>Whether the switch's margin bends upwards at this sample by more than its distance from 0.</summary>
    private bool MayDipAround(int sample, int switchIndex)
    {
        double left = margins[sample - 1][switchIndex];
        double centre = margins[sample][switchIndex];
        double right = margins[sample + 1][switchIndex];
        double bend = left - 2 * centre + right;
        double least = Math.Min(centre, Math.Min(left, right));
        bool bendsNearZero = bend > Math.Max(0, least);
        if (!bendsNearZero)
            return false;

        // A solution that has just left a threshold along its tangent is within rounding of it, and has not come back.
        bool isStartOfSegment = sample == 1 && run.Time == run.Values.WindowStart;
        bool isLeavingThreshold = isStartOfSegment && left < OnThresholdFraction * centre;
        return !isLeavingThreshold;
    }

    // This is a method of its own so that its closure is allocated for a search, and not for every sample.
    private double TimeOfLowestMargin(int switchIndex, double from, double to) =>
        GoldenSection.Maximise(t => -MarginAt(t, switchIndex), from, to).At;

    private double MarginAt(double t, int switchIndex)
    {
        if (!slide.IsSlidingOn(switchIndex))
            return TestAt(t).MarginOf(switchIndex);

        IsSlideOverAt(t, run.Interpolate(t, interpolatedState), keptMargins: slideMargins);
        return slideMargins[switchIndex];
    }

    /// <summary>Returns a time just past the crossing, so that the switch takes its new mode there.</summary>
    private double Bisect(double inside, double outside)
    {
        // A slide costs far more to test than the switches do, so it is left out if it lasts beyond the crossing.
        bool mayEndSlide = slide.IsActive && IsSlideOverAt(outside, run.Interpolate(outside, interpolatedState));
        while (outside - inside > run.Settings.TimeResolution(outside) / BracketsPerResolution)
        {
            double middle = (inside + outside) / 2;
            bool canNarrow = middle > inside && middle < outside;
            if (!canNarrow)
                break;

            if (mayEndSlide ? IsCrossedAt(middle) : IsModeWrongAt(middle))
                outside = middle;
            else
                inside = middle;
        }
        return outside;
    }
}
