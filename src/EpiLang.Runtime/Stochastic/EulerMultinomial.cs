using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The Euler-multinomial process (Bretó, He, Ionides and King 2009), which is <see cref="Method.Binomial"/>. In a step
/// of length h, each person leaves a compartment with the probability 1 - exp(-h * rate per person), by one of its
/// exits in proportion to their rates. Arrivals from outside are Poisson. The rates are those of the state at the
/// start of the step, and of the time at its middle.
/// </summary>
internal sealed class EulerMultinomial : JumpStepper
{
    /// <summary>The source of a flow that takes from no compartment.</summary>
    private const int Outside = -1;

    /// <summary>A step that ends within this fraction of its length of the stop goes all the way there.</summary>
    private const double LandingTolerance = 1e-9;

    private readonly int[] arrivalFlows;
    private readonly Source[] sources;
    private readonly LongStepWatch longStepWatch;
    private readonly TimeGrid grid;

    public EulerMultinomial(RunState run)
        : base(run)
    {
        var flowsBySource = Enumerable.Range(0, Changes.Length).ToLookup(SourceOf);
        var exitsByCompartment = flowsBySource.Where(flows => flows.Key != Outside);
        arrivalFlows = [.. flowsBySource[Outside]];
        sources = [.. exitsByCompartment.Select(exits => new Source(exits.Key, exits.ToArray()))];
        longStepWatch = new LongStepWatch(run);
        grid = new TimeGrid(run.Settings.From, run.Settings.Dt);
    }

    protected override double ProposeStep()
    {
        if (Step[StepSlot.StepsTaken] == 0)
            longStepWatch.Start();

        double end = FireFlows();
        if (end >= Run.Settings.To)
            longStepWatch.Finish();
        return end;
    }

    private double FireFlows()
    {
        double end = EndOfStep();
        double h = end - Run.Time;
        double[] rates = EvaluateRates(Run.Time + h / 2, Step.Y);
        double total = TotalRate(rates);
        if (double.IsNaN(total))
            return double.NaN;

        // Nothing can happen any more before the driver steps in.
        if (total == 0 && !Run.Model.UsesTime)
            return Step[StepSlot.StopTime];

        var random = Xoshiro.ForRun(Step);
        foreach (int flow in arrivalFlows)
            Fire(flow, random.Poisson(rates[flow] * h));
        FireDepartures(random, rates, h);
        return end;
    }

    /// <summary>
    /// Steps end on one grid throughout the run. A stop between two of its points only splits that step, so the run is
    /// the same for any rows on the grid.
    /// </summary>
    private double EndOfStep()
    {
        double margin = LandingTolerance * Run.Settings.Dt + Run.TimeResolution;
        double end = grid[grid.IndexAfter(Run.Time + margin)];

        double stop = Step[StepSlot.StopTime];
        return end > stop - margin ? stop : end;
    }

    private void FireDepartures(Xoshiro random, double[] rates, double h)
    {
        foreach (var (compartment, exits) in sources)
        {
            double exitRate = 0;
            foreach (int flow in exits)
                exitRate += rates[flow];
            if (exitRate == 0)
                continue;

            // A flow out of an empty compartment is the model's fault. One firing makes the driver report it.
            double present = Step.Y[compartment];
            double leaving = present == 0 ? 1 : random.Departures(present, exitRate * h);
            if (leaving == 0)
                continue;

            longStepWatch.Count(compartment, leaving, hazard: exitRate * h / present);
            ShareAmongExits(random, leaving, exits, rates);
        }
    }

    /// <summary>A multinomial draw: each exit takes a binomial share of those who took no earlier one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShareAmongExits(Xoshiro random, double leaving, int[] exits, double[] rates)
    {
        for (int k = 0; k < exits.Length && leaving > 0; k++)
        {
            double laterRate = 0;
            for (int later = k + 1; later < exits.Length; later++)
                laterRate += rates[exits[later]];

            double rate = rates[exits[k]];
            double taken = laterRate == 0 ? leaving : random.Binomial(leaving, rate / (rate + laterRate));
            Fire(exits[k], taken);
            leaving -= taken;
        }
    }

    /// <summary>The compartment from which a flow takes its one person, or <see cref="Outside"/>.</summary>
    private int SourceOf(int flow)
    {
        var losses = Array.FindAll(Changes[flow], change => change.Amount < 0 && Run.Model.IsCompartment[change.State]);
        if (losses.Length == 0)
            return Outside;
        if (losses is [{ Amount: -1 } loss])
            return loss.State;

        var (text, place) = Run.DescribeFlow(flow);
        throw RunErrors.UnsuitedMethod(
            place,
            $"{text} removes more than one person at a time, which the binomial method cannot draw",
            "use --method tau-leap or --method gillespie"
        );
    }

    /// <summary>A compartment, and the flows that compete for its people.</summary>
    private readonly record struct Source(int Compartment, int[] Exits);
}
