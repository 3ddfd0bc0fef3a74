using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Conditions on the state. Each keeps its mode through a step, so the solver sees a smooth system;
/// afterwards the step's polynomial is searched for the first time at which a mode was wrong.
/// </summary>
internal sealed class Switches
{
    private const int Samples = 4;

    private readonly RunState run;
    private readonly BoundRoutine test;
    private readonly int count,
        modeSlot;
    private readonly double[] point,
        excused;
    private readonly double[][] margins;

    public Switches(RunState run, OdeSystem system)
    {
        this.run = run;
        (count, modeSlot) = (run.Model.Switches.Names.Size, run.Model.Switches.ModeSlot);
        test = run.Bind(run.Model.Switches.Test);
        point = count == 0 ? [] : run.Step.NewVector();
        excused = new double[count];
        margins = [.. Enumerable.Range(0, Samples + 1).Select(_ => new double[count])];
        Slide = new SlidingMode(run, system);
    }

    public bool Any => count > 0;

    public SlidingMode Slide { get; }

    /// <summary>The condition that changed last.</summary>
    public Place? LastChanged { get; private set; }

    private Span<double> Modes => run.Values.Data.AsSpan(modeSlot, count);

    /// <summary>Sets every mode from the present state.</summary>
    public void Reset()
    {
        if (count == 0)
            return;
        Slide.End();
        Settle();
    }

    /// <summary>The first time in the pending step at which a mode is wrong.</summary>
    public double? FindCrossing()
    {
        double start = run.Time,
            end = run.Step[StepSlot.NextTime];
        double[] first = test.Evaluate(start, run.Y);
        for (int k = 0; k < count; k++)
        {
            // Rounding can leave the state a hair outside its mode; that counts only if it gets worse.
            margins[0][k] = first[count + k];
            excused[k] = first[k] != Modes[k] ? first[count + k] : double.PositiveInfinity;
        }
        if (run.IsJumpProcess && !(run.Model.UsesTime && run.Settings.Method == Method.Gillespie))
            return IsCrossed(end, margins[1]) ? end : null;

        double spacing = (end - start) / Samples;
        for (int sample = 1; sample <= Samples; sample++)
        {
            double t = sample == Samples ? end : start + sample * spacing;
            if (IsCrossed(t, margins[sample]))
                return Bisect(t - spacing, t);
            if (sample >= 2 && FindDip(sample, t - spacing, spacing) is { } dip)
                return Bisect(t - 2 * spacing, dip);
        }
        return null;
    }

    /// <summary>Changes the modes at a crossing, or starts to slide along it if both sides lead back.</summary>
    public void Cross()
    {
        Slide.EndIfOver();
        double[] before = [.. Modes];
        Settle();
        int[] changed = [.. Enumerable.Range(0, count).Where(k => Modes[k] != before[k])];
        if (changed.Length == 0)
            return;
        LastChanged = run.Model.Switches.Names.FamilyAt(changed[0]).Place;
        if (run.Settings.Method.IsAdaptive)
            Slide.BeginIfTrapped(changed, before);
    }

    // A condition may hold another one, so one pass may not be enough.
    private void Settle()
    {
        for (bool changed = true; changed; )
        {
            changed = false;
            double[] now = test.Evaluate(run.Time, run.Y);
            for (int k = 0; k < count; k++)
            {
                if (now[k].Equals(Modes[k]) || Slide.Holds(k))
                    continue;
                (Modes[k], changed) = (now[k], true);
            }
            if (changed)
                run.Values.MarkChanged();
        }
    }

    private bool IsCrossed(double t, double[]? keepMargins = null)
    {
        double[] now = test.Evaluate(t, run.Interpolate(t, point));
        if (keepMargins is not null)
            Array.Copy(now, count, keepMargins, 0, count);
        for (int k = 0; k < count; k++)
        {
            if (!now[k].Equals(Modes[k]) && now[count + k] < excused[k] && !Slide.Holds(k))
                return true;
        }
        return Slide.IsOver(t, point);
    }

    // A margin can go below 0 and come back between two samples, in a curve or at a corner: search where it bends up near 0.
    private double? FindDip(int sample, double middle, double spacing)
    {
        for (int k = 0; k < count; k++)
        {
            double left = margins[sample - 2][k],
                centre = margins[sample - 1][k],
                right = margins[sample][k];
            if (!(left - 2 * centre + right > Math.Max(0, Math.Min(centre, Math.Min(left, right)))))
                continue;
            // A solution that has just left a threshold along its tangent is within rounding of it, and has not come back.
            if (sample == 2 && run.Time == run.Values.Data[RunValues.WindowStart] && left < 1e-3 * centre)
                continue;
            double lowest = TimeOfLowestMargin(k, middle - spacing, middle + spacing);
            if (IsCrossed(lowest))
                return lowest;
        }
        return null;
    }

    // A method of its own, so that its closure is allocated for a search and not for every sample of every step.
    private double TimeOfLowestMargin(int k, double from, double to) =>
        GoldenSection.Highest(t => -test.Evaluate(t, run.Interpolate(t, point))[count + k], from, to).At;

    private double Bisect(double inside, double outside)
    {
        while (
            outside - inside > run.Settings.TimeResolution(outside) / 100
            && (inside + outside) / 2 is var middle
            && middle > inside
            && middle < outside
        )
        {
            if (IsCrossed(middle))
                outside = middle;
            else
                inside = middle;
        }
        return outside;
    }
}
