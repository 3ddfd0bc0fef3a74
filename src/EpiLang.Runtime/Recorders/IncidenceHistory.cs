using System.Runtime.InteropServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Recorders;

/// <summary>
/// Computes incidences. An incidence is a flow's running total now, less that total when its window opened;
/// so the recent course of the totals is kept, as the dense output of each step that was recorded.
/// Where that difference is lost in rounding, <see cref="TroughHistory"/> gives the gain instead.
/// </summary>
internal sealed class IncidenceHistory
{
    /// <summary>In place of a window's length: it reaches back to the previous row, or as scheduled.</summary>
    private const double VariesByRow = double.NaN;

    /// <summary>The arguments of <see cref="StepData.DenseOutput"/> that describe one total over one step.</summary>
    private const int CoefficientsPerTotal = 5;

    /// <summary>Old steps are dropped in batches of at least this many, since each removal shifts the rest.</summary>
    public const int MinStepsDropped = 16;

    /// <summary>Among more steps than this, bisection is quicker than going through them.</summary>
    private const int MaxStepsScanned = 64;

    /// <summary>A gain below this share of its total is the total's own rounding error.</summary>
    private const double RelativeRounding = 1e-15;

    private readonly RunState run;
    private readonly RunSettings settings;
    private readonly RowSchedule? schedule;
    private readonly IReadOnlyList<IncidenceCounter> incidences;
    private readonly BoundRoutine declaredWindows;
    private readonly double[] windows;

    // The totals lie together in the state.
    private readonly int firstTotal;
    private readonly int totalCount;
    private readonly double[] totalsAtPreviousRow;

    private readonly List<double> stepStarts = [];
    private readonly List<double> stepLengths = [];
    private readonly List<double> coefficients = [];

    /// <summary>For a leap, the course that stands in for its coefficients.</summary>
    private readonly List<IJumpPath?> paths = [];
    private double longestWindow;
    private int lastStepFound;

    // It is null where nothing can be lost: without incidences, and in a jump process, which counts whole people.
    private readonly TroughHistory? troughs;
    private double shortestWindow;
    private double previousRowTime;

    public IncidenceHistory(RunState run, CompiledColumns columns, Recording recording)
    {
        this.run = run;
        settings = recording.Settings;
        schedule = recording.Schedule;
        incidences = columns.Incidences;
        declaredWindows = run.Bind(columns.Windows);
        windows = new double[incidences.Count];
        if (incidences.Count > 0)
        {
            firstTotal = incidences.Min(incidence => incidence.FirstState);
            totalCount = incidences.Max(incidence => incidence.FirstState + incidence.Count) - firstTotal;
            troughs = run.IsJumpProcess ? null : new TroughHistory(run, firstTotal, totalCount);
        }
        totalsAtPreviousRow = new double[totalCount];
    }

    /// <summary>
    /// Whether the next step must be kept, even if it holds no row. That is so in a trough, and after a breakpoint or
    /// an event, which may have begun one.
    /// </summary>
    public bool NeedsNextStep => troughs is not null && (troughs.IsSampling || IsAtLaterSegmentStart);

    /// <summary>Whether some incidence reaches back by a time of its own, so that past totals must be kept.</summary>
    public bool HasWindows => longestWindow > 0;

    private bool IsAtLaterSegmentStart => run.Time == run.Values.WindowStart && run.Time > settings.From;

    /// <summary>Forgets the previous run, and computes the windows from this run's parameters.</summary>
    public void Start()
    {
        if (windows.Length == 0)
            return;

        stepStarts.Clear();
        stepLengths.Clear();
        coefficients.Clear();
        paths.Clear();
        Array.Clear(totalsAtPreviousRow);
        troughs?.Start();
        previousRowTime = settings.From;

        double[] declared = declaredWindows.Evaluate(run.Time, run.Y);
        longestWindow = schedule?.LongestSpan ?? 0;
        shortestWindow = Math.Min(settings.Every, schedule?.ShortestSpan ?? settings.Every);
        for (int k = 0; k < windows.Length; k++)
        {
            windows[k] = ChooseWindow(incidences[k], declared[k]);
            if (windows[k] > longestWindow)
                longestWindow = windows[k];
            if (windows[k] < shortestWindow)
                shortestWindow = windows[k];
        }
    }

    /// <summary>Returns false for an incidence whose window varies by row.</summary>
    public bool TryGetWindow(int incidence, out double window)
    {
        window = windows[incidence];
        return !double.IsNaN(window);
    }

    /// <summary>Keeps the course of the totals over the run's pending step, which is cut at this time.</summary>
    public void KeepStep(double end)
    {
        troughs?.KeepStep(end, shortestWindow, earliestOpening: run.Time - Math.Max(longestWindow, settings.Every));
        KeepCourse(run.PendingStep, run.PendingPath);
    }

    /// <summary>
    /// The same for a whole step that lies in a lane. Returns false in a trough, which needs the run's rates.
    /// </summary>
    public bool TryKeepStep(LaneStep step) => windows.Length == 0 || TryKeepTotals(step);

    /// <summary>Keeps the totals at this time, as a step over which they stay constant.</summary>
    public void KeepState(double t, double[] y)
    {
        if (!HasWindows)
            return;

        var kept = AddStep(t, length: 1, path: null);
        for (int total = 0; total < totalCount; total++)
            SetConstant(kept, total, y[firstTotal + total]);
    }

    /// <summary>Puts each incidence where the columns read it. This time then counts as the previous row's.</summary>
    public void SupplyIncidences(double t, double[] y)
    {
        if (windows.Length == 0)
            return;

        for (int k = 0; k < windows.Length; k++)
        {
            if (TryGetWindow(k, out double window))
                SupplyGains(incidences[k], t - window, t, y);
            else
                SupplyGainsSincePreviousRow(incidences[k], t, y);
        }
        Array.Copy(y, firstTotal, totalsAtPreviousRow, 0, totalCount);
        previousRowTime = t;
    }

    /// <summary>Puts each incidence that a row of the schedule needs where the columns read it.</summary>
    public void SupplyIncidences(ScheduledRow row, double[] y)
    {
        for (int k = 0; k < windows.Length; k++)
        {
            var incidence = incidences[k];
            double? scheduledOpening = incidence.IsOverGap ? row.PreviousTime : row.Since;
            if (TryGetWindow(k, out double window))
                SupplyGains(incidence, row.Time - window, row.Time, y);
            else if (scheduledOpening is { } opening)
                SupplyGains(incidence, opening, row.Time, y);
        }
    }

    private bool TryKeepTotals(LaneStep step)
    {
        if (troughs is not null && troughs.MayNeed(step, shortestWindow))
            return false;

        KeepCourse(step, path: null);
        return true;
    }

    private void KeepCourse(LaneStep step, IJumpPath? path)
    {
        if (!HasWindows)
            return;

        var kept = AddStep(step.Start, run.IsJumpProcess ? 1 : step.End - step.Start, path);
        for (int total = 0; total < totalCount; total++)
        {
            if (run.IsJumpProcess)
                SetConstant(kept, total, step.AtStart(firstTotal + total));
            else
                step.CopyCoefficients(firstTotal + total, kept[(total * CoefficientsPerTotal)..]);
        }
    }

    /// <summary>Returns the new step's coefficients, for the caller to fill.</summary>
    private Span<double> AddStep(double start, double length, IJumpPath? path)
    {
        DropOldSteps(start);
        stepStarts.Add(start);
        stepLengths.Add(length);
        paths.Add(path);

        int first = coefficients.Count;
        CollectionsMarshal.SetCount(coefficients, first + totalCount * CoefficientsPerTotal);
        return CollectionsMarshal.AsSpan(coefficients)[first..];
    }

    private static void SetConstant(Span<double> stepCoefficients, int total, double value)
    {
        var own = stepCoefficients.Slice(total * CoefficientsPerTotal, CoefficientsPerTotal);
        own[0] = value;
        own[1] = value;
        own[2] = 0;
        own[3] = 0;
        own[4] = 0;
    }

    private void SupplyGains(IncidenceCounter incidence, double opening, double t, double[] y)
    {
        int step = FindStep(opening);
        for (int stratum = 0; stratum < incidence.Count; stratum++)
        {
            int state = incidence.FirstState + stratum;
            double earlier = TotalAt(step, opening, state);
            run.Values.Data[incidence.FirstSlot + stratum] = Gain(state, opening, t, earlier, later: y[state]);
        }
    }

    private void SupplyGainsSincePreviousRow(IncidenceCounter incidence, double t, double[] y)
    {
        for (int stratum = 0; stratum < incidence.Count; stratum++)
        {
            int state = incidence.FirstState + stratum;
            double earlier = totalsAtPreviousRow[state - firstTotal];
            run.Values.Data[incidence.FirstSlot + stratum] = Gain(state, previousRowTime, t, earlier, later: y[state]);
        }
    }

    private double Gain(int state, double from, double to, double earlier, double later)
    {
        double difference = later - earlier;
        if (troughs is { IsSampling: true } && troughs.FindGain(state, from, to, earlier, difference) is { } gain)
            return gain;

        bool isRounding = Math.Abs(difference) <= RelativeRounding * Math.Abs(earlier);
        return isRounding ? 0 : difference;
    }

    private double ChooseWindow(IncidenceCounter incidence, double declared)
    {
        if (!incidence.HasWindow)
        {
            bool hasEvenRows = settings is { Table: Table.Series or Table.Stats, Times: null };
            return hasEvenRows || schedule is not null ? VariesByRow : settings.Every;
        }

        if (!(declared > 0 && double.IsFinite(declared)))
        {
            const string remedy = "the window of an incidence must be above 0";
            throw RunErrors.BadValue(incidence.Place, "the window", declared, "at the start", remedy);
        }
        return declared;
    }

    /// <summary>Drops the older half of the steps, once no window can reach back into it.</summary>
    private void DropOldSteps(double now)
    {
        int olderHalf = stepStarts.Count / 2;
        if (olderHalf < MinStepsDropped || stepStarts[olderHalf] >= now - longestWindow)
            return;

        stepStarts.RemoveRange(0, olderHalf);
        stepLengths.RemoveRange(0, olderHalf);
        paths.RemoveRange(0, olderHalf);
        coefficients.RemoveRange(0, olderHalf * totalCount * CoefficientsPerTotal);
    }

    /// <summary>The last kept step that starts at or before this time, or -1 for a time before the run.</summary>
    private int FindStep(double t)
    {
        double justAfter = Math.BitIncrement(t + settings.TimeResolution(t));
        var starts = CollectionsMarshal.AsSpan(stepStarts);

        // Windows open in order of time, so the answer is usually at or just after the last one.
        int step = Math.Min(lastStepFound, starts.Length - 1);
        if (step < 0 || starts[step] >= justAfter || starts.Length - step > MaxStepsScanned)
        {
            int found = starts.BinarySearch(justAfter);
            step = (found < 0 ? ~found : found) - 1;
        }

        while (step + 1 < starts.Length && starts[step + 1] < justAfter)
            step++;
        lastStepFound = step;
        return step;
    }

    private double TotalAt(int step, double t, int state)
    {
        if (step < 0)
            return 0;
        if (paths[step] is { } path)
            return path.StateAt(t, state);

        double theta = Math.Clamp((t - stepStarts[step]) / stepLengths[step], 0, 1);
        int first = (step * totalCount + state - firstTotal) * CoefficientsPerTotal;
        return StepData.DenseOutput(
            theta,
            y: coefficients[first],
            next: coefficients[first + 1],
            c2: coefficients[first + 2],
            c3: coefficients[first + 3],
            c4: coefficients[first + 4]
        );
    }
}
