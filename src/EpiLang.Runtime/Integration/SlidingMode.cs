using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// The equations of a run that may be trapped on a switch's threshold, because the rates on both sides push towards
/// it. The solution then slides along the threshold, driven by the one blend of the two right-hand sides that stays
/// on it (Filippov, Differential Equations with Discontinuous Righthand Sides). At other times these are the model's
/// own equations.
/// </summary>
internal sealed class SlidingMode(RunState run, OdeSystem system) : IOdeSystem
{
    private readonly BoundRoutine marginSlopes = run.Bind(run.Model.Switches.MarginSlopes);
    private Threshold? activeThreshold;
    private double[]? oldDerivatives;
    private double[]? newDerivatives;

    public bool IsActive => activeThreshold is not null;

    /// <summary>The right-hand side under the old modes, as <see cref="MeasureSlopes"/> left it.</summary>
    private double[] OldDerivatives => oldDerivatives ??= run.Step.NewVector();

    /// <summary>The right-hand side under the new modes.</summary>
    private double[] NewDerivatives => newDerivatives ??= run.Step.NewVector();

    public bool IsSlidingOn(int switchIndex) =>
        activeThreshold is not null && Array.IndexOf(activeThreshold.Switches, switchIndex) >= 0;

    /// <summary>Looks at a threshold that has just been crossed, and starts to slide if both sides lead back.</summary>
    /// <param name="changedSwitches">The switches whose modes have changed.</param>
    /// <param name="modesBefore">The modes of all the switches before the change.</param>
    public void BeginIfTrapped(int[] changedSwitches, double[] modesBefore)
    {
        var crossed = ThresholdOf(changedSwitches, modesBefore);
        var slopes = MeasureSlopes(crossed, run.Time, run.Y);
        if (!slopes.NewSideLeadsBack)
            return;

        // Both sides lead into the old modes, so the solution only touched the threshold.
        if (slopes.OldSideLeadsAway)
        {
            SetModes(crossed, crossed.OldModes);
            return;
        }

        // Only one threshold can be followed at a time.
        var place = run.Model.Switches.Names.FamilyAt(changedSwitches[0]).Place;
        if (IsActive)
            throw RunErrors.Chattering(place, run.DescribeTime());

        activeThreshold = crossed;
        if (place is not null)
            run.Warn(RunErrors.Sliding(place, run.DescribeTime()));
    }

    /// <summary>Whether a slide is under way that cannot go on at this state.</summary>
    public bool IsOverAt(double t, double[] y) =>
        activeThreshold is not null && !MeasureSlopes(activeThreshold, t, y).BothSidesLeadBack;

    /// <summary>Leaves the threshold if one side has stopped pushing towards it, in the modes of that side.</summary>
    public void EndIfOver()
    {
        if (activeThreshold is null)
            return;

        var slopes = MeasureSlopes(activeThreshold, run.Time, run.Y);
        if (slopes.BothSidesLeadBack)
            return;

        SetModes(activeThreshold, slopes.OldSideLeadsAway ? activeThreshold.OldModes : activeThreshold.NewModes);
        End();
    }

    public void End() => activeThreshold = null;

    public void Derivatives(double t, double[] y, double[] result)
    {
        if (activeThreshold is null)
        {
            system.Derivatives(t, y, result);
            return;
        }

        // With this weight the two sides' movements across the threshold cancel.
        var slopes = MeasureSlopes(activeThreshold, t, y);
        double oldWeight = slopes.New / (slopes.Old + slopes.New);
        for (int i = 0; i < run.Model.StateCount; i++)
            result[i] = NewDerivatives[i] + oldWeight * (OldDerivatives[i] - NewDerivatives[i]);
    }

    // A slide is always stepped explicitly, so the implicit methods call these three only between slides.
    public void TimeDerivatives(double t, double[] y, double[] result) => system.TimeDerivatives(t, y, result);

    public void Linearise(double t, double[] y, double scale) => system.Linearise(t, y, scale);

    public void Solve(double[] vector) => system.Solve(vector);

    private Threshold ThresholdOf(int[] changedSwitches, double[] modesBefore)
    {
        var oldModes = new double[changedSwitches.Length];
        var newModes = new double[changedSwitches.Length];
        for (int k = 0; k < changedSwitches.Length; k++)
        {
            oldModes[k] = modesBefore[changedSwitches[k]];
            newModes[k] = run.Values.Data[run.Model.Switches.FirstModeSlot + changedSwitches[k]];
        }
        return new Threshold(changedSwitches, oldModes, newModes);
    }

    /// <summary>Evaluates both sides. It keeps their right-hand sides, and leaves the new modes in force.</summary>
    private Slopes MeasureSlopes(Threshold threshold, double t, double[] y)
    {
        double oldSlope = MeasureSlope(threshold, threshold.OldModes, t, y, OldDerivatives);
        double newSlope = MeasureSlope(threshold, threshold.NewModes, t, y, NewDerivatives);
        return new Slopes(oldSlope, newSlope);
    }

    private double MeasureSlope(Threshold threshold, double[] modes, double t, double[] y, double[] derivatives)
    {
        SetModes(threshold, modes);
        system.Derivatives(t, y, derivatives);
        Array.Copy(derivatives, 0, run.Values.Data, run.Model.Switches.FirstDirectionSlot, run.Model.StateCount);
        return marginSlopes.Evaluate(t, y)[threshold.Switches[0]];
    }

    private void SetModes(Threshold threshold, double[] modes)
    {
        for (int k = 0; k < modes.Length; k++)
            run.Values.Data[run.Model.Switches.FirstModeSlot + threshold.Switches[k]] = modes[k];
        run.Values.MarkChanged();
    }

    /// <summary>The switches that changed together at a crossing, with their modes on its two sides.</summary>
    private sealed record Threshold(int[] Switches, double[] OldModes, double[] NewModes);

    /// <summary>How fast each side's margin grows under that side's rates. It shrinks towards the threshold.</summary>
    private readonly record struct Slopes(double Old, double New)
    {
        public bool OldSideLeadsAway => Old >= 0;

        public bool NewSideLeadsBack => New < 0;

        public bool BothSidesLeadBack => Old < 0 && New < 0;
    }
}
