using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Recorders;

/// <summary>Remembers the recent past of the flows' running totals, to give incidence over a window.</summary>
internal sealed class FlowHistory
{
    private const int Coefficients = 5;

    private readonly RunState run;
    private readonly IReadOnlyList<IncidenceCounter> incidences;
    private readonly BoundRoutine declaredWindows;
    private readonly double[] windows,
        atLastRow;
    private readonly int firstState,
        stateCount;
    private readonly List<double> starts = [],
        lengths = [],
        polynomials = [];
    private double longest;

    public FlowHistory(RunState run)
    {
        (this.run, incidences) = (run, run.Model.Incidences);
        declaredWindows = run.Bind(run.Model.Windows);
        windows = new double[incidences.Count];
        firstState = incidences.Count == 0 ? 0 : incidences.Min(incidence => incidence.State);
        stateCount =
            incidences.Count == 0 ? 0 : incidences.Max(incidence => incidence.State + incidence.Count) - firstState;
        atLastRow = new double[stateCount];
    }

    /// <summary>The length of each window; NaN for one that reaches back to the previous row.</summary>
    public double[] Windows => windows;

    public void Start()
    {
        if (windows.Length == 0)
            return;
        starts.Clear();
        lengths.Clear();
        polynomials.Clear();
        Array.Clear(atLastRow);
        bool byRow = run.Settings is { Table: Table.Series or Table.Stats, Times: null };
        double[] declared = declaredWindows.Evaluate(run.Time, run.Y);
        longest = 0;
        for (int k = 0; k < windows.Length; k++)
        {
            if (incidences[k].HasWindow && !(declared[k] > 0 && double.IsFinite(declared[k])))
                throw RunErrors.BadValue(
                    incidences[k].Place,
                    "the window",
                    declared[k],
                    "at the start",
                    "the window of an incidence must be above 0"
                );
            windows[k] =
                incidences[k].HasWindow ? declared[k]
                : byRow ? double.NaN
                : run.Settings.Every;
            if (windows[k] > longest)
                longest = windows[k];
        }
    }

    /// <summary>Keeps the pending step, or with <paramref name="instant"/> only the present state.</summary>
    public void Keep(bool instant)
    {
        if (longest == 0)
            return;
        var step = run.Step;
        bool flat = instant || run.IsJumpProcess;
        starts.Add(run.Time);
        lengths.Add(flat ? 1 : step[StepSlot.NextTime] - run.Time);
        for (int i = firstState; i < firstState + stateCount; i++)
            polynomials.AddRange(
                flat
                    ? [step.Y[i], step.Y[i], 0, 0, 0]
                    : (ReadOnlySpan<double>)[step.Y[i], step.Next[i], step.C2[i], step.C3[i], step.C4[i]]
            );

        int stale = starts.Count / 2;
        if (stale < 16 || starts[stale] >= run.Time - longest)
            return;
        starts.RemoveRange(0, stale);
        lengths.RemoveRange(0, stale);
        polynomials.RemoveRange(0, stale * stateCount * Coefficients);
    }

    /// <summary>Puts each incidence at this time and state where the columns read it.</summary>
    public void Publish(double t, double[] y)
    {
        for (int k = 0; k < windows.Length; k++)
        {
            var incidence = incidences[k];
            int piece = double.IsNaN(windows[k]) ? -1 : PieceAt(t - windows[k]);
            for (int j = 0; j < incidence.Count; j++)
            {
                int state = incidence.State + j;
                double before = double.IsNaN(windows[k])
                    ? atLastRow[state - firstState]
                    : TotalAt(piece, t - windows[k], state);
                run.Values.Data[incidence.Slot + j] =
                    Math.Abs(y[state] - before) <= 1e-15 * Math.Abs(before) ? 0 : y[state] - before;
            }
        }
    }

    public void RowWritten(double[] y) => Array.Copy(y, firstState, atLastRow, 0, stateCount);

    private int PieceAt(double t)
    {
        int found = starts.BinarySearch(Math.BitIncrement(t + run.Settings.TimeResolution(t)));
        return (found < 0 ? ~found : found) - 1;
    }

    private double TotalAt(int piece, double t, int state)
    {
        if (piece < 0)
            return 0;
        int at = (piece * stateCount + state - firstState) * Coefficients;
        double theta = Math.Clamp((t - starts[piece]) / lengths[piece], 0, 1);
        return StepData.DenseOutput(
            theta,
            polynomials[at],
            polynomials[at + 1],
            polynomials[at + 2],
            polynomials[at + 3],
            polynomials[at + 4]
        );
    }
}
