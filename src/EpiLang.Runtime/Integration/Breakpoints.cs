using System.Globalization;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>Finds the times at which a condition on time changes, before the solver gets there.</summary>
internal sealed class Breakpoints(RunState run)
{
    // Bounds that stay inconclusive (at a double root) are given up on, ten times more coarsely after each this many tries.
    private const int TriesPerDecade = 2000;

    private readonly BoundRoutine? roots = run.Model.Breakpoints.Roots is { } routine ? run.Bind(routine) : null;
    private readonly BoundRoutine? changes = run.Model.Breakpoints.Changes is { } routine ? run.Bind(routine) : null;

    /// <summary>The first breakpoint after the run's time, or else the horizon.</summary>
    public double Next(double horizon)
    {
        double after = run.Time + 2 * run.Settings.TimeResolution(run.Time);
        // A condition inside another (floor in mod(t, 7) < 5) keeps its present value up to the first breakpoint.
        run.Values.Data[RunValues.ConditionTime] = run.Time + 1000 * run.Settings.TimeResolution(run.Time);
        foreach (double root in roots?.Evaluate(run.Time, run.Y) ?? [])
        {
            if (root > after && root < horizon)
                horizon = root;
        }
        return changes is null ? horizon : Search(changes, after, horizon);
    }

    // Interval bounds prove that nothing changes in a window, so no pulse is too short to be found.
    private double Search(BoundRoutine test, double start, double horizon)
    {
        double width = run.Settings.Span / 256;
        for (int tries = 0; start < horizon; tries++)
        {
            double end = Math.Min(start + width, horizon),
                resolution = run.Settings.TimeResolution(end) / 4;
            (run.Values.Data[RunValues.WindowStart], run.Values.Data[RunValues.WindowEnd]) = (start, end);
            double[] found = test.Evaluate(start, run.Y);
            bool mayChange = found[0] > 0,
                changed = found[1] > 0;
            if (!changed && (!mayChange || end - start <= resolution * Math.Pow(10, tries / TriesPerDecade)))
                (start, width) = (end, Math.Max(2 * width, resolution));
            else if (end - start <= resolution)
                return Snap(end, 2 * resolution);
            else
                width = (end - start) / 2;
        }
        return horizon;
    }

    private static double Snap(double t, double resolution)
    {
        double round =
            Math.Abs(t) <= resolution
                ? 0
                : double.Parse(t.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(round - t) <= resolution ? round : t;
    }
}
