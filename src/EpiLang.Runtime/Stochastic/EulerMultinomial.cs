using System.Numerics;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The Euler-multinomial process (Bretó, He, Ionides and King 2009), which is <see cref="Method.Binomial"/>, for a
/// model that is too large for an unrolled kernel. In a step of length h, each person leaves a compartment with the
/// probability 1 - exp(-h * rate per person), by one of its exits in proportion to their rates. Arrivals from outside
/// are Poisson. The rates are those of the state at the start of the step, and of the time at its middle.
/// </summary>
internal sealed class EulerMultinomial(RunState run, ExitTree tree) : IStepper
{
    private readonly StepData step = run.Step;
    private readonly Change[][] changes = run.Model.Flows.Changes.Value;
    private readonly TimeGrid grid = new(run.Settings.From, run.Settings.Dt);
    private readonly BinomialBatch batch = new(capacity: tree.NodeCount);

    // For each node of the tree, its rate and the people who take it in this step.
    private readonly double[] rates = new double[tree.NodeCount];
    private readonly double[] counts = new double[tree.NodeCount];

    /// <summary>The roots, forks or flows that the present part of the step must deal with.</summary>
    private readonly int[] chosen = new int[tree.NodeCount];

    public static EulerMultinomial Create(RunState run)
    {
        var changes = run.Model.Flows.Changes.Value;
        if (ExitTree.FindUnsuitedFlow(changes, run.Model.IsCompartment) is not { } flow)
            return new EulerMultinomial(run, ExitTree.Create(changes, run.Model.IsCompartment));

        var (text, place) = run.DescribeFlow(flow);
        throw RunErrors.UnsuitedMethod(
            place,
            $"{text} removes more than one person at a time, which the binomial method cannot draw",
            "use --method tau-leap or --method gillespie"
        );
    }

    public void Advance()
    {
        while (true)
        {
            double end = EndOfStep();
            double h = end - run.Time;
            double middle = run.Time + h / 2;
            double totalRate = EvaluateRates(middle);
            if (double.IsNaN(totalRate))
            {
                HandBack(StepStatus.Stalled, middle);
                return;
            }

            // With no rate and no time to change that, nothing can happen before the driver steps in.
            step.Y.CopyTo(step.Next, 0);
            if (totalRate > 0)
                DrawStep(h);
            else if (!run.Model.UsesTime)
                end = step[StepSlot.StopTime];

            step[StepSlot.StepsTaken]++;
            if (NeedsDriver(end))
            {
                HandBack(StepStatus.Pending, end);
                return;
            }

            step[StepSlot.Time] = end;
            step.Next.CopyTo(step.Y, 0);
        }
    }

    /// <summary>
    /// Steps end on one grid throughout the run. A stop between two of its points only splits that step, so the run is
    /// the same for any rows on the grid.
    /// </summary>
    private double EndOfStep()
    {
        double margin = BinomialMemory.LandingMargin(run.Settings, run.Time);
        double end = grid[grid.IndexAfter(run.Time + margin)];

        double stop = step[StepSlot.StopTime];
        return end > stop - margin ? stop : end;
    }

    /// <summary>Sets the rates of all nodes. Returns the total of the flows, or NaN if one has a bad rate.</summary>
    private double EvaluateRates(double t)
    {
        var flowRates = run.Rates.Evaluate(t, step.Y).AsSpan(0, changes.Length);
        flowRates.CopyTo(rates);
        foreach (var level in tree.Levels)
        {
            foreach (var (node, left, right) in level)
                rates[node] = rates[left] + rates[right];
        }
        return JumpStepper.TotalRate(flowRates);
    }

    private void DrawStep(double h)
    {
        Array.Clear(counts);
        DrawRoots(h);
        for (int level = tree.Levels.Length - 1; level >= 0; level--)
            DrawForks(tree.Levels[level]);
        Fire();
    }

    private void DrawRoots(double h)
    {
        // Locals spare the JIT reading each field again after every store.
        var roots = tree.Roots;
        double[] y = step.Y;
        double[] trials = batch.Trials;
        double[] hazards = batch.Chances;
        int drawCount = 0;
        for (int i = 0; i < roots.Length; i++)
        {
            var (source, node) = roots[i];
            double rate = rates[node];
            chosen[drawCount] = i;
            trials[drawCount] = source == ExitTree.Outside ? BinomialBatch.Unlimited : y[source];
            hazards[drawCount] = rate * h;
            drawCount += rate > 0 ? 1 : 0;
        }

        SplitMix.TakeSeeds(step, batch.Seeds.AsSpan(0, drawCount));
        batch.DrawDepartures(drawCount);
        TakeDepartures(drawCount, h);
    }

    private void TakeDepartures(int drawCount, double h)
    {
        var roots = tree.Roots;
        double[] memory = step.Carried;
        var trials = batch.Trials.AsSpan(0, drawCount);
        var departures = batch.Counts.AsSpan(0, drawCount);
        for (int draw = 0; draw < drawCount; draw++)
        {
            // A flow out of an empty compartment is the model's fault. One firing makes the driver report it.
            var (source, node) = roots[chosen[draw]];
            double leavers = trials[draw] == 0 ? 1 : departures[draw];
            counts[node] = leavers;
            if (source == ExitTree.Outside)
                continue;

            memory[BinomialMemory.Leavers(source)] += leavers;
            memory[BinomialMemory.StaysPerStep(source)] += leavers * rates[node] * h / trials[draw];
        }
    }

    private void DrawForks(ExitTree.Fork[] forks)
    {
        int drawCount = 0;
        for (int i = 0; i < forks.Length; i++)
        {
            chosen[drawCount] = i;
            drawCount += counts[forks[i].Node] > 0 ? 1 : 0;
        }

        for (int draw = 0; draw < drawCount; draw++)
        {
            // Abs turns a rate of -0 into 0, so that the odds are infinite and not negative.
            var (node, left, right) = forks[chosen[draw]];
            batch.Trials[draw] = counts[node];
            batch.Chances[draw] = rates[left] / Math.Abs(rates[right]);
        }

        SplitMix.TakeSeeds(step, batch.Seeds.AsSpan(0, drawCount));
        batch.DrawWithOdds(drawCount);
        for (int draw = 0; draw < drawCount; draw++)
        {
            var (node, left, right) = forks[chosen[draw]];
            counts[left] = batch.Counts[draw];
            counts[right] = counts[node] - counts[left];
        }
    }

    /// <summary>The flows that fire are listed first, since a branch for each would often be mispredicted.</summary>
    private void Fire()
    {
        int firedCount = 0;
        for (int flow = 0; flow < changes.Length; flow++)
        {
            chosen[firedCount] = flow;
            firedCount += counts[flow] > 0 ? 1 : 0;
        }

        double[] next = step.Next;
        foreach (int flow in chosen.AsSpan(0, firedCount))
        {
            double firings = counts[flow];
            foreach (var (state, amount) in changes[flow])
                next[state] += firings * amount;
        }
    }

    private bool NeedsDriver(double end)
    {
        if (step[StepSlot.StepsTaken] >= step[StepSlot.StepLimit] || end >= step[StepSlot.ReturnTime])
            return true;

        // The vectors are padded with zeros to a whole number of SIMD vectors.
        for (int i = 0; i < step.Size; i += Vector<double>.Count)
        {
            if (Vector.LessThanAny(new Vector<double>(step.Next, i), new Vector<double>(step.LowerBound, i)))
                return true;
        }
        return false;
    }

    private void HandBack(StepStatus status, double nextTime)
    {
        step.Status = status;
        step[StepSlot.NextTime] = nextTime;
    }
}
