using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// A threshold that the rates on both sides push towards. The solution stays on it, driven by the one blend of
/// the two right-hand sides that runs along it (Filippov, Differential Equations with Discontinuous Righthand Sides).
/// </summary>
internal sealed class SlidingMode(RunState run, OdeSystem system) : IOdeSystem
{
    private readonly BoundRoutine slopes = run.Bind(run.Model.Switches.Slopes);
    private Surface? surface;
    private double[]? first,
        second;

    public bool IsActive => surface is not null;

    private double[] First => first ??= run.Step.NewVector();

    private double[] Second => second ??= run.Step.NewVector();

    public bool Holds(int index) => surface is not null && Array.IndexOf(surface.Switches, index) >= 0;

    public void End() => surface = null;

    public bool IsOver(double t, double[] y) => surface is not null && Slopes(surface, t, y) is not (< 0, < 0);

    public void EndIfOver()
    {
        if (surface is null || !IsOver(run.Time, run.Y))
            return;
        SetModes(surface, Slopes(surface, run.Time, run.Y).Old >= 0 ? surface.OldModes : surface.NewModes);
        surface = null;
    }

    public void BeginIfTrapped(int[] changed, double[] modesBefore)
    {
        int modeSlot = run.Model.Switches.ModeSlot;
        var crossed = new Surface(
            changed,
            [.. changed.Select(k => modesBefore[k])],
            [.. changed.Select(k => run.Values.Data[modeSlot + k])]
        );
        var (old, @new) = Slopes(crossed, run.Time, run.Y);
        if (!(@new < 0))
            return;
        if (old >= 0)
        {
            SetModes(crossed, crossed.OldModes);
            return;
        }
        var place = run.Model.Switches.Names.FamilyAt(changed[0]).Place;
        if (surface is not null)
            throw RunErrors.Chattering(place, run.Settings.DescribeTime(run.Time));
        surface = crossed;
        if (place is not null)
            run.Warn(RunErrors.Sliding(place, run.Settings.DescribeTime(run.Time)));
    }

    public void Derivatives(double t, double[] y, double[] result)
    {
        if (surface is null)
        {
            system.Derivatives(t, y, result);
            return;
        }
        var (old, @new) = Slopes(surface, t, y);
        double weight = @new / (old + @new);
        for (int i = 0; i < run.Model.StateCount; i++)
            result[i] = Second[i] + weight * (First[i] - Second[i]);
    }

    // The blend is stepped explicitly; these serve the implicit methods between slides.
    public void TimeDerivatives(double t, double[] y, double[] result) => system.TimeDerivatives(t, y, result);

    public void Linearise(double t, double[] y, double scale) => system.Linearise(t, y, scale);

    public void Solve(double[] vector) => system.Solve(vector);

    /// <summary>How fast each side moves into its own mode. Leaves both right-hand sides, and the new modes in force.</summary>
    private (double Old, double New) Slopes(Surface on, double t, double[] y) =>
        (Slope(on, on.OldModes, t, y, First), Slope(on, on.NewModes, t, y, Second));

    private double Slope(Surface on, double[] modes, double t, double[] y, double[] derivatives)
    {
        SetModes(on, modes);
        system.Derivatives(t, y, derivatives);
        Array.Copy(derivatives, 0, run.Values.Data, run.Model.Switches.DirectionSlot, run.Model.StateCount);
        return slopes.Evaluate(t, y)[on.Switches[0]];
    }

    private void SetModes(Surface on, double[] modes)
    {
        for (int k = 0; k < modes.Length; k++)
            run.Values.Data[run.Model.Switches.ModeSlot + on.Switches[k]] = modes[k];
        run.Values.MarkChanged();
    }

    private sealed record Surface(int[] Switches, double[] OldModes, double[] NewModes);
}
