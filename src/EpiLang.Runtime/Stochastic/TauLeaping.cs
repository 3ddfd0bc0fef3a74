using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Tau-leaping: in a leap of length tau, each flow fires a Poisson number of times. The <see cref="LeapPlanner"/>
/// chooses tau, and the critical flows, which fire singly. Where a leap would cover few jumps, exact steps are taken
/// instead (Cao, Gillespie and Petzold 2006).
/// </summary>
/// <remarks>
/// A leap has two halves, as in the weak trapezoidal method (Anderson and Koyama 2012). The second corrects for how
/// the rates a changed in the first, which makes both the mean and the variance accurate to second order:
/// <code>
/// first half:  Poisson(tau / 2 * a(start))
/// second half: Poisson(tau / 2 * max(0, 2 a(middle) - a(start)))
/// </code>
/// Single firings are thinned: candidates come at a bound on the rate, and are kept with the probability rate / bound.
/// </remarks>
internal sealed class TauLeaping(RunState run) : JumpStepper(run)
{
    /// <summary>A leap costs more than an exact step, and is worthwhile only if it covers this many jumps.</summary>
    private const double MinJumpsPerLeap = 10;

    /// <summary>After a leap was not worthwhile, this many more exact steps pass before another is planned.</summary>
    private const int ExactStepsBetweenPlans = 50;

    /// <summary>Peaks are read at the ends of leaps, so even rates that never change get this many.</summary>
    private const double MinLeapsPerSpan = 100;

    /// <summary>The part of itself by which the passing of time may change a rate within a leap.</summary>
    private const double MaxChangeWithTime = 0.05;

    /// <summary>That change must also move the count of firings by less than this many standard deviations.</summary>
    private const double MaxDeviationsWithTime = 0.3;

    /// <summary>A change of rate is of no account if it would give fewer firings than this in the whole run.</summary>
    private const double NegligibleFirings = 1e-3;

    /// <summary>
    /// The plan is made from slopes, and cannot see a steep place ahead. A leap that changes a rate by more than this
    /// factor has met one, and is taken back.
    /// </summary>
    private const double MaxRateFactor = 1.5;

    private readonly BoundRoutine upperBounds = run.Bind(run.Model.Flows.UpperBounds);
    private readonly LeapPlanner planner = new(run);
    private readonly RateRanges? ranges = run.Model.UsesTime ? new RateRanges(run) : null;
    private readonly double negligibleRate = NegligibleFirings / run.Settings.Span;

    /// <summary>A bound on the rate of each critical flow during the leap, and 0 for each of the others.</summary>
    private readonly double[] criticalBounds = new double[run.Model.Flows.Rates.Names.Size];

    private readonly FlowInLeap[] flowsInLeap = new FlowInLeap[run.Model.Flows.Rates.Names.Size];

    /// <summary>
    /// The seed of the proposed step's <see cref="LeapPath"/>. It is null if the step is an exact one.
    /// </summary>
    private ulong? pathSeed;

    /// <summary>It is kept in a slot so that the driver resets it for each run. It may fall below 0.</summary>
    private ref double ExactStepsLeft => ref Step[StepSlot.Work];

    private double StopTime => Step[StepSlot.StopTime];

    private ReadOnlySpan<double> StartRates => planner.Watched.AsSpan(0, Changes.Length);

    protected override double ProposeStep()
    {
        pathSeed = null;
        if (ExactStepsLeft <= 0)
        {
            if (TryLeap() is { } end)
                return end;
            ExactStepsLeft = ExactStepsBetweenPlans;
        }

        ExactStepsLeft--;
        return ProposeExactStep();
    }

    protected override IJumpPath? PathOfProposedStep(double end) =>
        pathSeed is { } seed ? new LeapPath(Changes, Run.Time, end, [.. Step.Y], [.. flowsInLeap], seed) : null;

    /// <summary>A step of the direct method. A target between the true total and its bound fires nothing.</summary>
    private double ProposeExactStep()
    {
        RatesTime = Run.Time;
        double[] bounds = upperBounds.Evaluate(Run.Time, Step.Y);
        double totalBound = TotalRate(bounds);
        if (double.IsNaN(totalBound))
            return double.NaN;

        var random = Xoshiro.ForRun(Step);
        double jumpTime = Run.Time + random.Exponential() / totalBound;
        if (jumpTime >= StopTime)
            return StopTime;

        double[] rates = Run.Model.UsesTime ? EvaluateRates(jumpTime, Step.Y) : bounds;
        if (!AreValid(rates))
            return double.NaN;

        int flow = ChooseFlow(rates, random.Uniform() * totalBound);
        if (flow != NoFlow)
            Fire(flow, times: 1);
        return jumpTime;
    }

    /// <summary>Returns the end of a leap, or null if none is both accurate and worthwhile.</summary>
    private double? TryLeap()
    {
        double maxTau = Math.Min(planner.Plan(), Run.Settings.Span / MinLeapsPerSpan);
        if (!AreValid(StartRates))
            return null;

        // Leaps of one length could stay in phase with a periodic rate, and always meet it at its crest.
        if (Run.Model.UsesTime)
            maxTau = Math.Min(maxTau, Run.Settings.MaxStepNearPulses) * (1 + Xoshiro.ForRun(Step).Uniform()) / 2;

        double minTau = ShortestWorthwhileLeap();
        for (maxTau = Math.Min(maxTau, StopTime - Run.Time); maxTau >= minTau; maxTau /= 2)
        {
            if (!AreRatesSteady(maxTau) || !TryBoundCriticalRates())
                continue;
            if (TryLeapUpTo(maxTau) is { } end)
                return end;

            UndoFirings();
        }
        return null;
    }

    /// <summary>It is infinite if the critical flows, each of which ends a leap, fire too often.</summary>
    private double ShortestWorthwhileLeap()
    {
        double leapingRate = 0;
        double criticalRate = 0;
        for (int flow = 0; flow < Changes.Length; flow++)
        {
            if (planner.IsCritical[flow])
                criticalRate += StartRates[flow];
            else
                leapingRate += StartRates[flow];
        }

        bool canPay = leapingRate > MinJumpsPerLeap * criticalRate;
        return canPay ? Math.Max(MinJumpsPerLeap / leapingRate, Run.TimeResolution) : double.PositiveInfinity;
    }

    /// <summary>
    /// Whether time alone changes the leaping flows' rates little enough, over a leap of this length.
    /// </summary>
    private bool AreRatesSteady(double tau)
    {
        if (ranges is null)
            return true;

        ranges.Evaluate(tau);
        for (int flow = 0; flow < Changes.Length; flow++)
        {
            if (planner.IsCritical[flow])
                continue;

            double high = ranges.HighOf(flow);
            double allowed = Math.Min(MaxChangeWithTime * high, MaxDeviationsWithTime * Math.Sqrt(high / tau));
            bool isSteady = double.IsFinite(high) && high - ranges.LowOf(flow) <= allowed + negligibleRate;
            if (!isSteady)
                return false;
        }
        return true;
    }

    /// <summary>Returns false if a critical flow has no bound over the time of the last ranges.</summary>
    private bool TryBoundCriticalRates()
    {
        for (int flow = 0; flow < Changes.Length; flow++)
            criticalBounds[flow] = planner.IsCritical[flow] ? MaxRateFactor * HighestRate(flow) : 0;
        return AreValid(criticalBounds);
    }

    /// <summary>
    /// Leaps by maxTau, or up to the next candidate of a critical flow if that comes first. Returns the end, or null
    /// if the leap must be taken back.
    /// </summary>
    private double? TryLeapUpTo(double maxTau)
    {
        var random = Xoshiro.ForRun(Step);
        double criticalTotal = TotalRate(criticalBounds);
        double criticalWait = random.Exponential() / criticalTotal;
        double tau = Math.Min(maxTau, criticalWait);

        // Rounding must leave the end neither just short of the stop nor past it.
        bool reachesStop = tau >= StopTime - Run.Time;
        double end = reachesStop ? StopTime : Math.Min(Run.Time + tau, StopTime);

        FireFirstHalf(random, tau);
        if (RatesIfAsPlanned(Run.Time + tau / 2) is not { } middleRates)
            return null;

        FireSecondHalf(random, tau, middleRates);
        if (RatesIfAsPlanned(end) is not { } endRates)
            return null;

        if (criticalWait < maxTau)
            FireCriticalCandidate(random, criticalTotal, endRates);
        pathSeed = random.NextBits();
        return end;
    }

    private void FireFirstHalf(Xoshiro random, double tau)
    {
        for (int flow = 0; flow < Changes.Length; flow++)
        {
            double rate = planner.IsCritical[flow] ? 0 : StartRates[flow];
            double firings = random.Poisson(rate * tau / 2);
            Fire(flow, firings);
            flowsInLeap[flow] = new FlowInLeap(firings, StartRate: rate, EndRate: rate);
        }
    }

    private void FireSecondHalf(Xoshiro random, double tau, double[] middleRates)
    {
        for (int flow = 0; flow < Changes.Length; flow++)
        {
            if (planner.IsCritical[flow])
                continue;

            var firstHalf = flowsInLeap[flow];
            double rate = Math.Max(0, 2 * middleRates[flow] - firstHalf.StartRate);
            double firings = random.Poisson(rate * tau / 2);
            Fire(flow, firings);
            flowsInLeap[flow] = new FlowInLeap(firstHalf.Firings + firings, firstHalf.StartRate, EndRate: rate);
        }
    }

    private void FireCriticalCandidate(Xoshiro random, double criticalTotal, double[] rates)
    {
        int flow = ChooseFlow(criticalBounds, random.Uniform() * criticalTotal);
        if (flow != NoFlow && random.Uniform() * criticalBounds[flow] < rates[flow])
            Fire(flow, times: 1);
    }

    /// <summary>
    /// The rates after the firings so far. Returns null if those have overdrawn a compartment, changed a rate far more
    /// than was planned, or crossed a threshold.
    /// </summary>
    private double[]? RatesIfAsPlanned(double t)
    {
        if (HasNegativeCompartment())
            return null;

        double[] watched = planner.EvaluateWatched(t, Step.Next);
        for (int flow = 0; flow < Changes.Length; flow++)
        {
            double lowest = Math.Max(0, LowestRate(flow) / MaxRateFactor - negligibleRate);
            double highest = HighestRate(flow) * MaxRateFactor + negligibleRate;
            bool isAsPlanned = watched[flow] >= lowest && watched[flow] <= highest;
            if (!isAsPlanned)
                return null;
        }

        for (int margin = Changes.Length; margin < watched.Length; margin++)
        {
            bool hasChangedSign = watched[margin] * planner.Watched[margin] < 0;
            if (hasChangedSign)
                return null;
        }
        return watched;
    }

    private double LowestRate(int flow) => ranges?.LowOf(flow) ?? StartRates[flow];

    private double HighestRate(int flow) => ranges?.HighOf(flow) ?? StartRates[flow];
}
