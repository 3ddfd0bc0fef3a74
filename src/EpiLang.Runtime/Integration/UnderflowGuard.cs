using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Sets variables that underflow to 0. An infection that is lost in this way can never come back, though it might in
/// the exact solution. So from then on the run is probed at intervals, with a warning if the infection could grow.
/// </summary>
internal sealed class UnderflowGuard(RunState run, OdeSystem system)
{
    /// <summary>A size that is far above underflow, and yet too small to affect anything else.</summary>
    private const double TraceAmount = 1e-100;

    /// <summary>More probes would catch a shorter season of growth, but each costs many evaluations.</summary>
    private const int ProbesPerSpan = 200;

    /// <summary>The steps that a probe's trace gets to settle into its fastest-growing proportions.</summary>
    private const int StepsPerProbe = 100;

    /// <summary>The variables with relative accuracy that have decayed into underflow.</summary>
    private readonly HashSet<int> lost = [];

    // Most runs lose nothing, so these are allocated on first use.
    private double[]? probeState;
    private double[]? unseededDerivatives;
    private double[]? seededDerivatives;

    /// <summary>The driver must see the step that reaches this time. It is infinite if no probe is planned.</summary>
    public double NextProbeTime { get; private set; }

    public void Start()
    {
        lost.Clear();
        NextProbeTime = double.PositiveInfinity;
    }

    /// <summary>Corrects the state y at which the pending step is to end, and makes the probes that are due.</summary>
    public void CheckStep(double end, double[] y)
    {
        for (int i = 0; i < run.Step.Size; i++)
        {
            if (!HasUnderflowed(y[i]))
                continue;

            y[i] = 0;
            if (IsLostInThisStep(i) && lost.Add(i))
                NextProbeTime = Math.Min(NextProbeTime, end);
        }

        while (NextProbeTime <= end)
            Probe();
    }

    private static bool HasUnderflowed(double value) => Math.Abs(value) < StepData.UnderflowLimit;

    /// <summary>A variable that drops to 0 from an ordinary size has been emptied, not lost.</summary>
    private bool IsLostInThisStep(int state)
    {
        bool wasTrace = run.Y[state] >= StepData.UnderflowLimit && run.Y[state] < TraceAmount;
        return wasTrace && run.Model.KeepsRelativeAccuracy[state] && run.Settings.Atol is null;
    }

    private void Probe()
    {
        if (!CouldGrowAt(NextProbeTime))
        {
            NextProbeTime += run.Settings.Span / ProbesPerSpan;
            return;
        }

        var names = run.Model.States;
        int first = lost.Min();
        string time = run.Settings.DescribeTime(NextProbeTime);
        run.Warn(RunErrors.Underflow(names.FamilyAt(first).Place, names.NameAt(first), time));
        NextProbeTime = double.PositiveInfinity;
    }

    /// <summary>Whether a trace of the lost variables would grow, if it were put into the state at this time.</summary>
    private bool CouldGrowAt(double t)
    {
        probeState ??= run.Step.NewVector();
        double[] y = run.Interpolate(t, probeState);
        int[] stillEmpty = [.. lost.Where(i => HasUnderflowed(y[i]))];
        return stillEmpty.Length > 0 && GrowthOfTrace(stillEmpty, t, y) > 1;
    }

    /// <summary>
    /// Seeds these variables with a trace, and follows it by Euler steps while the time and the other variables are
    /// held. Returns the factor by which it grew in the last step, or 1 if it does not move.
    /// </summary>
    private double GrowthOfTrace(int[] seeded, double t, double[] y)
    {
        unseededDerivatives ??= run.Step.NewVector();
        seededDerivatives ??= run.Step.NewVector();
        double TraceDerivative(int i) => seededDerivatives[i] - unseededDerivatives[i];

        system.Derivatives(t, y, unseededDerivatives);
        foreach (int i in seeded)
            y[i] = TraceAmount;

        double growth = 1;
        for (int step = 0; step < StepsPerProbe; step++)
        {
            system.Derivatives(t, y, seededDerivatives);
            double fastestRate = seeded.Max(i => Math.Abs(TraceDerivative(i)) / y[i]);
            bool isMoving = fastestRate > 0;
            if (!isMoving)
                return 1;

            // No variable changes by more than half in a step, so all stay positive.
            double totalBefore = seeded.Sum(i => y[i]);
            foreach (int i in seeded)
                y[i] += TraceDerivative(i) / (2 * fastestRate);
            growth = seeded.Sum(i => y[i]) / totalBefore;
        }
        return growth;
    }
}
