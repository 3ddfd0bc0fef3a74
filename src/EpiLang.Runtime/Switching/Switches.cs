using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Switching;

/// <summary>
/// The modes of a run's switches. A switch keeps its mode through a step, so that the solver sees a smooth system.
/// Afterwards a <see cref="CrossingSearch"/> finds the first time at which a mode was wrong, and it is changed there.
/// </summary>
internal sealed class Switches(RunState run, SlidingMode slide, ReturnTest returnTest)
{
    private readonly BoundRoutine test = run.Bind(run.Model.Switches.Test);
    private readonly int modeSlot = run.Model.Switches.FirstModeSlot;

    public int Count { get; } = run.Model.Switches.Names.Size;

    public Span<double> Modes => run.Values.Data.AsSpan(modeSlot, Count);

    /// <summary>Where the condition was written that changed at the last crossing.</summary>
    public Place? LastChangedPlace { get; private set; }

    public bool IsSliding => slide.IsActive;

    private bool CanSlide => run.Settings.Method.HasSwitchesInRates;

    /// <summary>Evaluates every switch at this state. The next call overwrites the results.</summary>
    public SwitchValues Test(double t, double[] y) => new(test.Evaluate(t, y), Count);

    /// <summary>Sets the modes from the present state, which an event or a breakpoint may have changed.</summary>
    public void Reset()
    {
        if (Count == 0)
            return;

        SettleModes();
        if (slide.IsActive || (CanSlide && IsLeavingExactThreshold()))
            slide.Review(crossed: [], isTentative: true);
    }

    /// <summary>Changes the modes at a crossing, or starts to slide along it if both sides lead back.</summary>
    public void Cross()
    {
        double[] modesBefore = Modes.ToArray();
        SettleModes();

        int[] changed = SwitchesChangedFrom(modesBefore);
        if (changed.Length > 0)
            LastChangedPlace = run.Model.Switches.Names.FamilyAt(changed[0]).Place;

        // No mode changes if a compartment was kept from going below 0, and so is still on its threshold.
        bool mayBeTrapped = slide.IsActive || changed.Length == 0 || (CanSlide && returnTest.LeadsOutOfMode(changed));

        // A fixed step may cross where the present rates would not, and must not be sent back for that.
        if (CanSlide && mayBeTrapped)
            slide.Review(changed, isTentative: !run.Settings.Method.IsAdaptive);
    }

    /// <summary>Whether the state is exactly on a threshold, as in a run that starts with every bed taken.</summary>
    private bool IsLeavingExactThreshold()
    {
        var values = Test(run.Time, run.Y);
        List<int>? onThreshold = null;
        for (int k = 0; k < Count; k++)
        {
            if (values.MarginOf(k) != 0)
                continue;

            onThreshold ??= [];
            onThreshold.Add(k);
        }
        return onThreshold is not null && returnTest.LeadsOutOfMode([.. onThreshold]);
    }

    /// <summary>One condition may read the mode of another inside it, so one pass may not be enough.</summary>
    private void SettleModes()
    {
        while (UpdateModes() || slide.ReleaseMoved())
            run.Values.MarkChanged();
    }

    /// <summary>Gives each switch its value at the present state. Returns whether any mode changed.</summary>
    private bool UpdateModes()
    {
        var values = Test(run.Time, run.Y);
        bool hasChanged = false;
        for (int k = 0; k < Count; k++)
        {
            // Unlike ==, Equals takes NaN as equal to itself, so a mode that is NaN settles too.
            if (values.ValueOf(k).Equals(Modes[k]) || slide.IsSlidingOn(k))
                continue;

            Modes[k] = values.ValueOf(k);
            hasChanged = true;
        }
        return hasChanged;
    }

    /// <summary>It leaves out a switch that a slide has released, whose threshold is no longer here.</summary>
    private int[] SwitchesChangedFrom(double[] modesBefore)
    {
        var changed = new List<int>();
        for (int k = 0; k < Count; k++)
        {
            if (Modes[k] != modesBefore[k] && !slide.WasSlidingOn(k))
                changed.Add(k);
        }
        return changed.ToArray();
    }
}
