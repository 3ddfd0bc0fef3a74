using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The step loop that Gillespie's method over arrays and tau-leaping share.
/// A method supplies <see cref="ProposeStep"/>, which
/// fires flows into <see cref="StepData.Next"/>. Between steps that equals <see cref="StepData.Y"/>, so only the
/// elements that a step has changed need to be checked and copied.
/// </summary>
internal abstract class JumpStepper(RunState run) : IStepper
{
    /// <summary>What <see cref="ChooseFlow"/> returns for a target past the total of the rates.</summary>
    protected const int NoFlow = -1;

    private readonly List<int> changedStates = [];
    private readonly bool[] isChanged = new bool[run.Model.StateCount];

    protected RunState Run => run;

    protected StepData Step { get; } = run.Step;

    /// <summary>For each flow, what one firing does to the state.</summary>
    protected Change[][] Changes { get; } = run.Model.Flows.Changes.Value;

    /// <summary>The time at which the rates were last evaluated. After a stall, the bad rate is sought there.</summary>
    protected double RatesTime { get; set; }

    public void Advance()
    {
        var step = Step;
        Array.Copy(step.Y, step.Next, step.Size);
        ClearChanges();
        OnResume();

        while (true)
        {
            double end = ProposeStep();
            if (double.IsNaN(end))
            {
                HandBack(StepStatus.Stalled, RatesTime);
                return;
            }

            step[StepSlot.StepsTaken]++;
            bool isDueBack = step[StepSlot.StepsTaken] >= step[StepSlot.StepLimit] || end >= step[StepSlot.ReturnTime];
            if (isDueBack || HasNegativeCompartment())
            {
                HandBack(StepStatus.Pending, end);
                return;
            }

            Commit(end);
        }
    }

    /// <summary>Is called when the driver hands over, since it may have changed the state and the values.</summary>
    protected virtual void OnResume() { }

    /// <summary>Fires the flows of one step. Returns the time at its end, or NaN if a rate is not valid.</summary>
    protected abstract double ProposeStep();

    /// <summary>The course inside the proposed step. It is null if the state changes only at the end.</summary>
    protected virtual IJumpPath? PathOfProposedStep(double end) => null;

    /// <summary>Is called after each step that this loop commits itself.</summary>
    protected virtual void OnCommit(List<int> changedStates) { }

    /// <summary>Evaluates the rates, into an array that the next call overwrites.</summary>
    protected double[] EvaluateRates(double t, double[] y)
    {
        RatesTime = t;
        return run.Rates.Evaluate(t, y);
    }

    /// <summary>Adds firings of a flow to the proposed step.</summary>
    protected void Fire(int flow, double times)
    {
        if (times == 0)
            return;

        foreach (var (state, amount) in Changes[flow])
        {
            Step.Next[state] += times * amount;
            if (isChanged[state])
                continue;

            isChanged[state] = true;
            changedStates.Add(state);
        }
    }

    /// <summary>Whether the proposed step takes more from a compartment than it holds.</summary>
    protected bool HasNegativeCompartment()
    {
        foreach (int state in changedStates)
        {
            if (Step.Next[state] < Step.LowerBound[state])
                return true;
        }
        return false;
    }

    /// <summary>Takes back all the firings of the proposed step.</summary>
    protected void UndoFirings()
    {
        foreach (int state in changedStates)
            Step.Next[state] = Step.Y[state];
        ClearChanges();
    }

    /// <summary>The total of the rates, or NaN if one is negative or not finite.</summary>
    public static double TotalRate(ReadOnlySpan<double> rates)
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

    protected static bool AreValid(ReadOnlySpan<double> rates) => !double.IsNaN(TotalRate(rates));

    /// <summary>The first flow at which the running total of the rates exceeds the target.</summary>
    protected static int ChooseFlow(ReadOnlySpan<double> rates, double target)
    {
        for (int flow = 0; flow < rates.Length; flow++)
        {
            target -= rates[flow];
            if (target < 0)
                return flow;
        }
        return NoFlow;
    }

    private void HandBack(StepStatus status, double nextTime)
    {
        Step.Status = status;
        Step[StepSlot.NextTime] = nextTime;
        run.PendingPath = status == StepStatus.Pending ? PathOfProposedStep(nextTime) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Commit(double end)
    {
        var step = Step;
        step[StepSlot.Time] = end;
        foreach (int state in changedStates)
            step.Y[state] = step.Next[state];

        OnCommit(changedStates);
        ClearChanges();
    }

    private void ClearChanges()
    {
        foreach (int state in changedStates)
            isChanged[state] = false;
        changedStates.Clear();
    }
}
