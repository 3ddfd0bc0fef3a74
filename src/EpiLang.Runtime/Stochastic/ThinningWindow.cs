using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Chooses how far ahead the rates are bounded for thinning. Interval arithmetic overestimates, the more so the longer
/// the window, and over a long one a denominator may even seem to reach 0.
/// </summary>
internal sealed class ThinningWindow(RunState run)
{
    /// <summary>A bound is too loose if it gives this many candidates for each true jump, and for one more.</summary>
    private const double MaxCandidatesPerJump = 100;

    private readonly BoundRoutine upperBounds = run.Bind(run.Model.Flows.UpperBounds);

    public static bool IsUsedBy(RunState run) =>
        run.Model.UsesTime && run.Settings.Method is Method.Gillespie or Method.TauLeap;

    /// <summary>
    /// The end of a window from the present whose bounds are tight enough. It is not after the latest end.
    /// </summary>
    public double ChooseEnd(double latestEnd)
    {
        double end = Math.Min(latestEnd, run.Time + run.Settings.MaxStepNearPulses);
        double firstChoice = end;
        while (IsTooLoose(end))
        {
            end = (run.Time + end) / 2;

            // The rates themselves are at fault, and the stepper will report them.
            if (end - run.Time < run.TinyStep)
                return firstChoice;
        }
        return end;
    }

    private bool IsTooLoose(double end)
    {
        run.Values.SetWindow(run.Time, end);
        run.Values.MarkChanged();

        double length = end - run.Time;
        double candidates = length * Total(upperBounds.Evaluate(run.Time, run.Y));
        if (candidates <= MaxCandidatesPerJump)
            return false;

        double jumps = length * Total(run.Rates.Evaluate(run.Time + length / 2, run.Y));
        bool isTight = candidates <= MaxCandidatesPerJump * (jumps + 1);
        return !isTight;
    }

    private static double Total(double[] rates)
    {
        double total = 0;
        foreach (double rate in rates)
            total += rate;
        return total;
    }
}
