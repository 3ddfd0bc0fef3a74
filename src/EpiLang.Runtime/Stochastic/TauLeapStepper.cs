using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Leaps chosen as in Cao, Gillespie and Petzold, Efficient step size selection for the tau-leaping simulation method (2006),
/// with the rates taken at the expected midpoint (Gillespie 2001), which removes the lag of a growing epidemic.
/// </summary>
internal sealed class TauLeapStepper(RunState run) : JumpStepper(run)
{
    // The relative change of a count in one leap; the firings left below which a flow fires singly; the jumps that make a leap worthwhile.
    private const double Epsilon = 0.015,
        CriticalFirings = 10,
        WorthALeap = 10;
    private const int ExactStepsAtOnce = 50;

    private readonly BoundRoutine ceilings = run.Bind(run.Model.Flows.UpperBounds);
    private readonly double[] drift = run.Step.NewVector(),
        variance = run.Step.NewVector(),
        midpoint = run.Step.NewVector();
    private readonly double[] critical = new double[run.Model.Flows.Rates.Names.Size];
    private readonly bool[] mattersToRates =
    [
        .. run.Model.IsCompartment.Select(
            (isCompartment, i) => isCompartment || run.Model.Flows.Graph.Value.Readers[i].Length > 0
        ),
    ];

    protected override double Propose()
    {
        double[] bounds = ceilings.Evaluate(RatesTime = Run.Time, Step.Y);
        double total = Total(bounds);
        if (double.IsNaN(total))
            return total;
        // Work counts the exact steps left before a leap is considered again.
        if (Step[StepSlot.Work]-- > 0)
            return ExactStep(bounds, total);

        for (
            double longest = Math.Min(LongestLeap(bounds), Step[StepSlot.StopTime] - Run.Time);
            longest * total >= WorthALeap;
            longest /= 2
        )
        {
            double end = Leap(longest);
            if (double.IsNaN(end) || !HasNegative())
                return end;
            Undo();
        }
        Step[StepSlot.Work] = ExactStepsAtOnce;
        return ExactStep(bounds, total);
    }

    private double ExactStep(double[] bounds, double total)
    {
        var random = Xoshiro.Of(Step);
        double end = Run.Time + random.Exponential() / total;
        if (end >= Step[StepSlot.StopTime])
            return Step[StepSlot.StopTime];
        double[] rates = Run.Model.UsesTime ? Run.Rates.Evaluate(RatesTime = end, Step.Y) : bounds;
        if (double.IsNaN(Total(rates)))
            return double.NaN;
        if (Choose(rates, random.Uniform() * total) is >= 0 and var flow)
            Fire(flow, 1);
        return end;
    }

    private double LongestLeap(double[] rates)
    {
        Array.Clear(drift);
        Array.Clear(variance);
        for (int flow = 0; flow < rates.Length; flow++)
        {
            critical[flow] = 0;
            foreach (var (state, amount) in Changes[flow])
            {
                if (amount < 0 && Step.Y[state] + CriticalFirings * amount < Step.LowerBound[state])
                    critical[flow] = rates[flow];
            }
            if (critical[flow] > 0)
                continue;
            foreach (var (state, amount) in Changes[flow])
            {
                drift[state] += amount * rates[flow];
                variance[state] += amount * amount * rates[flow];
            }
        }
        double longest = double.PositiveInfinity;
        for (int i = 0; i < Step.Size; i++)
        {
            double allowed = Math.Max(Epsilon * Math.Abs(Step.Y[i]), 1);
            if (mattersToRates[i])
                longest = Math.Min(longest, Math.Min(allowed / Math.Abs(drift[i]), allowed * allowed / variance[i]));
        }
        return longest;
    }

    private double Leap(double longest)
    {
        var random = Xoshiro.Of(Step);
        double criticalTotal = Total(critical),
            wait = random.Exponential() / criticalTotal,
            tau = Math.Min(longest, wait);
        for (int i = 0; i < Step.Size; i++)
            midpoint[i] = Math.Max(Step.Y[i] + tau / 2 * drift[i], Step.LowerBound[i]);
        double[] rates = Run.Rates.Evaluate(RatesTime = Run.Time + tau / 2, midpoint);
        // A rate that is valid for whole counts, such as X*(X - 1), may dip below 0 between them.
        if (double.IsNaN(Total(rates)) && double.IsNaN(Total(Run.Rates.Evaluate(RatesTime, Step.Y))))
            return double.NaN;
        for (int flow = 0; flow < rates.Length; flow++)
        {
            if (critical[flow] == 0)
                Fire(flow, random.Poisson(rates[flow] * tau));
        }
        if (
            wait < longest
            && Choose(critical, random.Uniform() * criticalTotal) is >= 0 and var single
            && (!Run.Model.UsesTime || random.Uniform() * critical[single] < rates[single])
        )
        {
            Fire(single, 1);
        }
        return tau >= Step[StepSlot.StopTime] - Run.Time
            ? Step[StepSlot.StopTime]
            : Math.Min(Run.Time + tau, Step[StepSlot.StopTime]);
    }
}
