using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// The modes of a run's switches. A switch keeps its mode through a step, so that the solver sees a smooth system.
/// Afterwards a <see cref="CrossingSearch"/> finds the first time at which a mode was wrong, and it is changed there.
/// </summary>
internal sealed class Switches(RunState run, SlidingMode slide)
{
    private readonly BoundRoutine test = run.Bind(run.Model.Switches.Test);
    private readonly int modeSlot = run.Model.Switches.FirstModeSlot;

    public int Count { get; } = run.Model.Switches.Names.Size;

    public Span<double> Modes => run.Values.Data.AsSpan(modeSlot, Count);

    /// <summary>Where the condition was written that changed at the last crossing.</summary>
    public Place? LastChangedPlace { get; private set; }

    /// <summary>Evaluates every switch at this state. The next call overwrites the results.</summary>
    public SwitchValues Test(double t, double[] y) => new(test.Evaluate(t, y), Count);

    /// <summary>Ends any slide, and sets every mode from the present state.</summary>
    public void Reset()
    {
        if (Count == 0)
            return;

        slide.End();
        SettleModes();
    }

    /// <summary>Changes the modes at a crossing, or starts to slide along it if both sides lead back.</summary>
    public void Cross()
    {
        slide.EndIfOver();
        double[] modesBefore = Modes.ToArray();
        SettleModes();

        int[] changed = SwitchesChangedFrom(modesBefore);
        if (changed.Length == 0)
            return;

        LastChangedPlace = run.Model.Switches.Names.FamilyAt(changed[0]).Place;
        if (run.Settings.Method.IsAdaptive)
            slide.BeginIfTrapped(changed, modesBefore);
    }

    /// <summary>One condition may read the mode of another inside it, so one pass may not be enough.</summary>
    private void SettleModes()
    {
        while (UpdateModes())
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

    private int[] SwitchesChangedFrom(double[] modesBefore)
    {
        var changed = new List<int>();
        for (int k = 0; k < Count; k++)
        {
            if (Modes[k] != modesBefore[k])
                changed.Add(k);
        }
        return changed.ToArray();
    }
}
