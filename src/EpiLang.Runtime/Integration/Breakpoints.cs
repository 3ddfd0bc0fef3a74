using System.Globalization;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>Finds the times at which a condition on time changes, before the solver gets there.</summary>
internal sealed class Breakpoints(RunState run)
{
    /// <summary>A breakpoint within this many time resolutions is the one on which the run stands.</summary>
    private const double ResolutionsToSkip = 2;

    /// <summary>Conditions are read this many time resolutions ahead, clear of the rounding at a breakpoint.</summary>
    private const double ResolutionsToLookAhead = 1000;

    /// <summary>The first window of a search is this part of the span. Later ones adapt.</summary>
    private const double WindowsPerSpan = 256;

    /// <summary>A search narrows a breakpoint down to this part of the time resolution.</summary>
    private const double WindowsPerResolution = 4;

    /// <summary>
    /// Near a double root the bounds stay inconclusive, however narrow the window. So that a search gets past it, the
    /// width at which such a window is skipped grows tenfold after each this many tries.
    /// </summary>
    private const int TriesPerDecade = 2000;

    /// <summary>Twelve digits drop the error of a search, and keep any time that a person would write.</summary>
    private const string RoundTimeFormat = "G12";

    private readonly BoundRoutine? roots = run.Model.Breakpoints.Roots is { } routine ? run.Bind(routine) : null;
    private readonly BoundRoutine? changes = run.Model.Breakpoints.TestWindow is { } routine ? run.Bind(routine) : null;

    /// <summary>
    /// The first breakpoint after the run's time, or the horizon if none comes before it. This overwrites the
    /// condition time and the window in the run's values.
    /// </summary>
    public double FindNext(double horizon)
    {
        double earliest = run.Time + ResolutionsToSkip * run.TimeResolution;

        // A condition inside another (the floor in mod(t, 7) < 5) keeps its present value up to the first breakpoint.
        run.Values.ConditionTime = run.Time + ResolutionsToLookAhead * run.TimeResolution;

        double firstRoot = FirstRootBetween(earliest, horizon);
        return changes is null ? firstRoot : Search(changes, earliest, firstRoot);
    }

    private double FirstRootBetween(double start, double horizon)
    {
        if (roots is null)
            return horizon;

        double first = horizon;
        foreach (double root in roots.Evaluate(run.Time, run.Y))
        {
            if (root > start && root < first)
                first = root;
        }
        return first;
    }

    /// <summary>
    /// Moves a window forward, doubling it while it is clear and halving it while it may hold a change. Interval
    /// bounds prove a window clear, so no pulse is too short to be found.
    /// </summary>
    private double Search(BoundRoutine test, double start, double horizon)
    {
        double width = run.Settings.Span / WindowsPerSpan;
        for (int tries = 0; start < horizon; tries++)
        {
            double end = Math.Min(start + width, horizon);
            double minWidth = run.Settings.TimeResolution(end) / WindowsPerResolution;
            run.Values.SetWindow(start, end);
            var window = new WindowTest(test.Evaluate(start, run.Y));

            if (CanSkip(window, end - start, minWidth, tries))
            {
                start = end;
                width = Math.Max(2 * width, minWidth);
                continue;
            }

            if (end - start <= minWidth)
                return SnapToRoundTime(end, tolerance: 2 * minWidth);
            width = (end - start) / 2;
        }
        return horizon;
    }

    private static bool CanSkip(WindowTest window, double width, double minWidth, int tries)
    {
        if (window.DiffersAtEnds)
            return false;
        if (!window.MayChange)
            return true;

        int decades = tries / TriesPerDecade;
        return width <= minWidth * Math.Pow(10, decades);
    }

    private static double SnapToRoundTime(double t, double tolerance)
    {
        if (Math.Abs(t) <= tolerance)
            return 0;

        string digits = t.ToString(RoundTimeFormat, CultureInfo.InvariantCulture);
        double rounded = double.Parse(digits, CultureInfo.InvariantCulture);
        return Math.Abs(rounded - t) <= tolerance ? rounded : t;
    }
}
