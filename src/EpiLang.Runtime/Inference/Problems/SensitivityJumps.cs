using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// Carries the sensitivities across a switch or an event whose time depends on the estimates. The derivative of that
/// time by an estimate is its "delay". A sensitivity gains the delay times the state's rate before the jump, passes
/// through the events, and loses the delay times the rate after it.
/// </summary>
internal sealed class SensitivityJumps(RunState run, MovingJumps jumps) : IBoundaryWatcher
{
    /// <summary>A level that is 0 within this many time resolutions is a cause of the present boundary.</summary>
    private const double ResolutionsToCause = 1e4;

    /// <summary>Two delays that differ by less than this share are one delay, computed in two ways.</summary>
    private const double DelayTolerance = 1e-6;

    /// <summary>A level comes with its slope, before any derivatives by the estimates.</summary>
    private const int ResultsBeforeDerivatives = 2;

    private readonly OdeSystem system = new(run);
    private readonly BoundRoutine movingLevels = run.Bind(jumps.MovingLevels);
    private readonly BoundRoutine fixedLevels = run.Bind(jumps.FixedLevels);
    private readonly double[] ratesBefore = run.Step.NewVector();
    private readonly double[] ratesAfter = run.Step.NewVector();
    private readonly double[] delays = new double[jumps.Estimates.Length];
    private bool hasMovingCause;
    private bool hasFixedCause;

    /// <summary>
    /// Why this run's sensitivities are wrong, as a clause to follow "because". Null if they are right.
    /// </summary>
    public string? Obstacle { get; private set; }

    public void Start() => Obstacle = null;

    public void NoteSlide() => Obstacle = "the model slides along a threshold";

    public void Arrive()
    {
        if (Obstacle is not null)
            return;

        system.Derivatives(run.Time, run.Y, ratesBefore);
        SupplyLevelInputs();
        hasFixedCause = HasFixedCause();
        FindDelays();
        if (!hasMovingCause || Obstacle is not null)
            return;

        Shift(ratesBefore, sign: 1);
        SupplyDelays();
    }

    public void Leave(bool isAtCrossing, bool hasEventFired)
    {
        bool isUnexplained = !hasMovingCause && !hasFixedCause && (isAtCrossing || hasEventFired);
        if (Obstacle is not null || !(hasMovingCause || isUnexplained))
            return;

        system.Derivatives(run.Time, run.Y, ratesAfter);
        if (hasMovingCause)
        {
            Shift(ratesAfter, sign: -1);
            Array.Clear(delays);
            SupplyDelays();
        }
        else if (hasEventFired || HaveRatesJumped())
        {
            Obstacle = "the model only touches a threshold";
        }
    }

    private void SupplyLevelInputs()
    {
        double[] values = run.Values.Data;
        values[jumps.StartTimeSlot] = run.Settings.From;

        var switches = run.Model.Switches;
        if (switches.Names.Size > 0)
            Array.Copy(ratesBefore, 0, values, switches.FirstDirectionSlot, run.Model.StateCount);
        run.Values.MarkChanged();
    }

    private bool HasFixedCause()
    {
        double[] results = fixedLevels.Evaluate(run.Time, run.Y);
        int count = results.Length / ResultsBeforeDerivatives;
        for (int jump = 0; jump < count; jump++)
        {
            if (IsCause(level: results[jump], slope: results[count + jump]))
                return true;
        }
        return false;
    }

    /// <summary>The level stays 0 as the jump moves, which gives the delay. All the causes must agree on it.</summary>
    private void FindDelays()
    {
        Array.Clear(delays);
        hasMovingCause = false;

        double[] results = movingLevels.Evaluate(run.Time, run.Y);
        int count = results.Length / (ResultsBeforeDerivatives + delays.Length);
        for (int jump = 0; jump < count; jump++)
        {
            double slope = results[count + jump];
            if (!IsCause(level: results[jump], slope))
                continue;

            bool hasOtherCause = hasFixedCause || hasMovingCause;
            for (int k = 0; k < delays.Length; k++)
            {
                double delay = -results[(ResultsBeforeDerivatives + k) * count + jump] / slope;
                if (!double.IsFinite(delay) || (hasOtherCause && !Agree(delay, delays[k])))
                    Obstacle = "two switches or events meet, and their order depends on the estimates";
                delays[k] = delay;
            }
            hasMovingCause = true;
        }
    }

    private bool IsCause(double level, double slope) =>
        double.IsFinite(slope) && Math.Abs(level) < ResolutionsToCause * run.TimeResolution * Math.Abs(slope);

    private static bool Agree(double a, double b) => Math.Abs(a - b) <= DelayTolerance * Math.Abs(a + b);

    private void Shift(double[] rates, int sign)
    {
        for (int k = 0; k < delays.Length; k++)
        {
            var (states, sensitivities, _) = jumps.Estimates[k];
            for (int i = 0; i < states.Length; i++)
                run.Y[sensitivities[i]] += sign * delays[k] * rates[states[i]];
        }
    }

    private void SupplyDelays()
    {
        for (int k = 0; k < delays.Length; k++)
        {
            if (jumps.Estimates[k].DelaySlot is { } slot)
                run.Values.Data[slot] = delays[k];
        }
        run.Values.MarkChanged();
    }

    /// <summary>They have not at a kink, such as that of min, which is a switch only for the sensitivities.</summary>
    private bool HaveRatesJumped() =>
        jumps.Estimates.Any(layout => layout.States.Any(state => !Agree(ratesBefore[state], ratesAfter[state])));
}
