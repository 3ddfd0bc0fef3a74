using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The Euler-multinomial process (Bretó, He, Ionides and King 2009): each person leaves a compartment with the probability
/// 1 - exp(-rate per person * step), by one of its exits in proportion to their rates. Arrivals are Poisson.
/// </summary>
internal sealed class BinomialStepper : JumpStepper
{
    private readonly (int Source, int[] Flows)[] exits;
    private readonly int[] arrivals;

    public BinomialStepper(RunState run)
        : base(run)
    {
        var bySource = Enumerable.Range(0, Changes.Length).ToLookup(SourceOf);
        arrivals = [.. bySource[-1]];
        exits = [.. bySource.Where(group => group.Key >= 0).Select(group => (group.Key, group.ToArray()))];
    }

    protected override double Propose()
    {
        var step = Step;
        var random = Xoshiro.Of(step);
        double dt = step[StepSlot.StepSize],
            end = step[StepSlot.GridStart] + (step[StepSlot.StepsTaken] + 1 - step[StepSlot.StepsAtGridStart]) * dt;
        if (end > step[StepSlot.StopTime] - 1e-9 * dt)
            end = step[StepSlot.StopTime];
        double h = end - Run.Time;
        double[] rates = Run.Rates.Evaluate(RatesTime = Run.Time + h / 2, step.Y);
        double all = Total(rates);
        if (double.IsNaN(all))
            return all;
        if (all == 0 && !Run.Model.UsesTime)
            return step[StepSlot.StopTime];

        foreach (int flow in arrivals)
            Fire(flow, random.Poisson(rates[flow] * h));
        foreach (var (source, flows) in exits)
        {
            double total = 0,
                present = step.Y[source];
            foreach (int flow in flows)
                total += rates[flow];
            if (total == 0)
                continue;
            // A flow out of an empty compartment is the model's fault, and is reported as in the other methods.
            double leaving = present == 0 ? 1 : random.Leavers(present, total * h);
            for (int k = 0; k < flows.Length && leaving > 0; k++)
            {
                double later = 0;
                for (int j = k + 1; j < flows.Length; j++)
                    later += rates[flows[j]];
                double taken =
                    later == 0 ? leaving : random.Binomial(leaving, rates[flows[k]] / (rates[flows[k]] + later));
                Fire(flows[k], taken);
                leaving -= taken;
            }
        }
        return end;
    }

    private int SourceOf(int flow)
    {
        Change[] losses =
        [
            .. Changes[flow].Where(change => change.Amount < 0 && Run.Model.IsCompartment[change.State]),
        ];
        if (losses is [] or [{ Amount: -1 }])
            return losses is [var loss] ? loss.State : -1;
        var (text, place) = Run.DescribeFlow(flow);
        throw RunErrors.UnsuitedMethod(
            place,
            $"{text} removes more than one person at a time, which the binomial method cannot draw",
            "use --method tau-leap or --method gillespie"
        );
    }
}
