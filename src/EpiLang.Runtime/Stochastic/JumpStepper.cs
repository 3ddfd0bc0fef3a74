using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>The loop that the stochastic methods over arrays share. Between steps, Next equals Y.</summary>
internal abstract class JumpStepper(RunState run) : IStepper
{
    private readonly List<int> touched = [];
    private readonly bool[] isTouched = new bool[run.Model.StateCount];

    protected RunState Run => run;

    protected StepData Step { get; } = run.Step;

    protected Change[][] Changes { get; } = run.Model.Flows.Changes.Value;

    public void Advance()
    {
        var step = Step;
        Array.Copy(step.Y, step.Next, step.Size);
        Forget();
        Resume();
        while (true)
        {
            double end = step[StepSlot.NextTime] = Propose();
            if (double.IsNaN(end))
            {
                (step[StepSlot.Status], step[StepSlot.NextTime]) = ((double)StepStatus.Stalled, RatesTime);
                return;
            }
            if (
                ++step[StepSlot.StepsTaken] >= step[StepSlot.StepLimit]
                || end >= step[StepSlot.ReturnTime]
                || HasNegative()
            )
            {
                step[StepSlot.Status] = (double)StepStatus.Pending;
                return;
            }
            step[StepSlot.Time] = end;
            foreach (int state in touched)
                step.Y[state] = step.Next[state];
            Committed(touched);
            Forget();
        }
    }

    /// <summary>The time at which the rates were last taken.</summary>
    protected double RatesTime { get; set; }

    /// <summary>Fires the flows of one step and returns the time at its end, or NaN if a rate is not valid.</summary>
    protected abstract double Propose();

    /// <summary>The driver may have changed anything.</summary>
    protected virtual void Resume() { }

    protected virtual void Committed(List<int> changedStates) { }

    protected void Fire(int flow, double times)
    {
        if (times == 0)
            return;
        foreach (var (state, amount) in Changes[flow])
        {
            Step.Next[state] += times * amount;
            if (isTouched[state])
                continue;
            isTouched[state] = true;
            touched.Add(state);
        }
    }

    protected bool HasNegative()
    {
        foreach (int state in touched)
        {
            if (Step.Next[state] < Step.LowerBound[state])
                return true;
        }
        return false;
    }

    protected void Undo()
    {
        foreach (int state in touched)
            Step.Next[state] = Step.Y[state];
        Forget();
    }

    /// <summary>The total of the rates, or NaN if one is negative or not finite.</summary>
    protected static double Total(ReadOnlySpan<double> rates)
    {
        double total = 0;
        foreach (double rate in rates)
        {
            if (rate < 0)
                return double.NaN;
            total += rate;
        }
        return double.IsFinite(total) ? total : double.NaN;
    }

    /// <summary>The flow whose share of the running total holds the target, or -1 if the target is past the total.</summary>
    protected static int Choose(ReadOnlySpan<double> rates, double target)
    {
        for (int flow = 0; flow < rates.Length; flow++)
        {
            if ((target -= rates[flow]) < 0)
                return flow;
        }
        return -1;
    }

    private void Forget()
    {
        foreach (int state in touched)
            isTouched[state] = false;
        touched.Clear();
    }
}
