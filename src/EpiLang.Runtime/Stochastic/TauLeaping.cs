using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Tau-leaping as in Cao, Gillespie and Petzold, Efficient step size selection for the tau-leaping simulation method
/// (2006). In a leap each flow fires a Poisson number of times. A critical flow, which could soon empty a compartment,
/// fires only singly. Where a leap would cover few jumps, exact steps are taken instead.
/// </summary>
/// <remarks>
/// The rates of a leap are taken at its expected midpoint (Gillespie 2001), which removes the lag of a growing
/// epidemic. Where rates vary with time, leaps are planned from their upper bounds, and single firings are thinned.
/// </remarks>
internal sealed class TauLeaping(RunState run) : JumpStepper(run)
{
    /// <summary>The relative change of a count that one leap may make. It trades accuracy for speed.</summary>
    private const double Epsilon = 0.015;

    /// <summary>A flow is critical if one of its sources cannot supply this many firings.</summary>
    private const double CriticalFirings = 10;

    /// <summary>A leap costs more than an exact step, and is worthwhile only if it covers this many jumps.</summary>
    private const double MinJumpsPerLeap = 10;

    /// <summary>After a leap was not worthwhile, this many more exact steps pass before another is planned.</summary>
    private const int ExactStepsBetweenPlans = 50;

    private readonly BoundRoutine upperBounds = run.Bind(run.Model.Flows.UpperBounds);
    private readonly bool[] limitsLeap = StatesThatLimitLeaps(run.Model);

    /// <summary>The rate of each critical flow, and 0 for each of the others.</summary>
    private readonly double[] criticalRates = new double[run.Model.Flows.Rates.Names.Size];

    // The mean and the variance of each count's change in unit time, from the flows that are not critical.
    private readonly double[] drift = run.Step.NewVector();
    private readonly double[] variance = run.Step.NewVector();

    private readonly double[] midpoint = run.Step.NewVector();

    /// <summary>It is kept in a slot so that the driver resets it for each run. It may fall below 0.</summary>
    private ref double ExactStepsLeft => ref Step[StepSlot.Work];

    private double StopTime => Step[StepSlot.StopTime];

    protected override double ProposeStep()
    {
        RatesTime = Run.Time;
        double[] bounds = upperBounds.Evaluate(Run.Time, Step.Y);
        double total = TotalRate(bounds);
        if (double.IsNaN(total))
            return double.NaN;

        bool mayLeap = ExactStepsLeft <= 0;
        ExactStepsLeft--;
        if (!mayLeap)
            return ProposeExactStep(bounds, total);

        ClassifyFlows(bounds);
        double maxTau = Math.Min(LongestAccurateLeap(), StopTime - Run.Time);
        while (maxTau * total >= MinJumpsPerLeap)
        {
            double end = ProposeLeap(maxTau);
            if (double.IsNaN(end) || !HasNegativeCompartment())
                return end;

            UndoFirings();
            maxTau /= 2;
        }

        ExactStepsLeft = ExactStepsBetweenPlans;
        return ProposeExactStep(bounds, total);
    }

    /// <summary>A step of the direct method. A target between the true total and its bound fires nothing.</summary>
    private double ProposeExactStep(double[] bounds, double totalBound)
    {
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

    /// <summary>Notes the rates of the critical flows, and adds up the drift and variance of the others.</summary>
    private void ClassifyFlows(double[] rates)
    {
        Array.Clear(drift);
        Array.Clear(variance);
        for (int flow = 0; flow < rates.Length; flow++)
        {
            criticalRates[flow] = IsCritical(flow) ? rates[flow] : 0;
            if (criticalRates[flow] > 0)
                continue;

            foreach (var (state, amount) in Changes[flow])
            {
                drift[state] += amount * rates[flow];
                variance[state] += amount * amount * rates[flow];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCritical(int flow)
    {
        foreach (var (state, amount) in Changes[flow])
        {
            if (amount < 0 && Step.Y[state] + CriticalFirings * amount < Step.LowerBound[state])
                return true;
        }
        return false;
    }

    /// <summary>
    /// The leap condition: neither the mean nor the standard deviation of a count's change may exceed
    /// <see cref="Epsilon"/> of the count, or 1 if that is more.
    /// </summary>
    private double LongestAccurateLeap()
    {
        double longest = double.PositiveInfinity;
        for (int i = 0; i < Step.Size; i++)
        {
            if (!limitsLeap[i])
                continue;

            double allowedChange = Math.Max(Epsilon * Math.Abs(Step.Y[i]), 1);
            double limitOfMean = allowedChange / Math.Abs(drift[i]);
            double limitOfSpread = allowedChange * allowedChange / variance[i];
            longest = Math.Min(longest, Math.Min(limitOfMean, limitOfSpread));
        }
        return longest;
    }

    /// <summary>Leaps by maxTau, or up to the next firing of a critical flow if that comes first.</summary>
    private double ProposeLeap(double maxTau)
    {
        var random = Xoshiro.ForRun(Step);
        double criticalTotal = TotalRate(criticalRates);
        double criticalWait = random.Exponential() / criticalTotal;
        double tau = Math.Min(maxTau, criticalWait);

        if (RatesAtMidpoint(tau) is not { } rates)
            return double.NaN;

        for (int flow = 0; flow < rates.Length; flow++)
        {
            if (criticalRates[flow] == 0)
                Fire(flow, random.Poisson(rates[flow] * tau));
        }
        if (criticalWait < maxTau)
            FireOneCriticalFlow(random, criticalTotal, rates);

        // Rounding must leave the end neither just short of the stop nor past it.
        bool reachesStop = tau >= StopTime - Run.Time;
        return reachesStop ? StopTime : Math.Min(Run.Time + tau, StopTime);
    }

    /// <summary>The rates at the expected state halfway through a leap. Returns null if they are not valid.</summary>
    private double[]? RatesAtMidpoint(double tau)
    {
        double midTime = Run.Time + tau / 2;
        for (int i = 0; i < Step.Size; i++)
            midpoint[i] = Math.Max(Step.Y[i] + tau / 2 * drift[i], Step.LowerBound[i]);

        double[] rates = EvaluateRates(midTime, midpoint);
        if (AreValid(rates))
            return rates;

        // A rate that is valid for whole counts, such as X * (X - 1), may dip below 0 between them.
        rates = EvaluateRates(midTime, Step.Y);
        return AreValid(rates) ? rates : null;
    }

    private void FireOneCriticalFlow(Xoshiro random, double criticalTotal, double[] rates)
    {
        int flow = ChooseFlow(criticalRates, random.Uniform() * criticalTotal);
        if (flow == NoFlow)
            return;

        bool survivesThinning = !Run.Model.UsesTime || random.Uniform() * criticalRates[flow] < rates[flow];
        if (survivesThinning)
            Fire(flow, times: 1);
    }

    /// <summary>A variable that is no compartment, and that no rate reads, may change by any amount.</summary>
    private static bool[] StatesThatLimitLeaps(CompiledModel model)
    {
        var limits = new bool[model.StateCount];
        for (int i = 0; i < limits.Length; i++)
            limits[i] = model.IsCompartment[i] || model.Flows.Graph.Value.Readers[i].Length > 0;
        return limits;
    }
}
