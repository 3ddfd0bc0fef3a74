using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Checks that a step leaves the state finite and no compartment negative. An undershoot within the solver's error is
/// set to 0. A larger one is an error, since setting it to 0 would invent people.
/// </summary>
internal sealed class StateGuard(RunState run, IOdeSystem system)
{
    /// <summary>What an adaptive step may undershoot beyond its tolerances, relative to the largest variable.</summary>
    private const double AdaptiveRoundingAllowance = 1e-13;

    /// <summary>What a fixed step may undershoot, relative to the largest variable. It has no tolerances.</summary>
    private const double FixedStepRoundingAllowance = 1e-11;

    /// <summary>More halvings of a step than a double has bits of precision.</summary>
    private const int Bisections = 60;

    /// <summary>For each compartment, the undershoots that were set to 0 while a flow still drained it.</summary>
    private readonly double[] totalUndershoot = new double[run.Model.StateCount];

    // Most runs never undershoot, so these are allocated on first use.
    private double[]? emptiedState;
    private double[]? derivatives;

    private readonly FaultSearch ratesAsWritten = new(run, run.Model.Faults.Rates);
    private readonly FaultSearch? triggerChecks = run.Model.Faults.Triggers is { } checks ? new(run, checks) : null;
    private readonly bool checksRates = run.IsJumpProcess && run.Model.Faults.HasChecksInTime;

    /// <summary>Whether it looks for NaN in triggers or rates at the end of each step that it is shown.</summary>
    public bool EvaluatesFormulas => triggerChecks is not null || checksRates;

    public void Start()
    {
        Array.Clear(totalUndershoot);
        CheckTriggers(run.Time, run.Y);
    }

    /// <summary>
    /// Checks and corrects the state y at which the pending step is to end. Returns false if the step should be tried
    /// again, shorter.
    /// </summary>
    public bool TryAccept(double end, double[] y)
    {
        int size = totalUndershoot.Length;
        for (int i = 0; i < size; i++)
        {
            if (!double.IsFinite(y[i]))
                throw StallDiagnosis.Explain(run, system);
        }

        double[] lowerBounds = run.Step.LowerBound;
        for (int i = 0; i < size; i++)
        {
            if (y[i] < lowerBounds[i] && !TrySetToZero(i, end, y))
                return false;
        }

        CheckTriggers(end, y);
        if (checksRates)
            CheckRates(end, y);
        return true;
    }

    /// <summary>Whether <see cref="TryAccept"/> would have nothing to correct, and no formula to evaluate.</summary>
    public bool IsSurelyAccepted(LaneStep step) =>
        !EvaluatesFormulas && step.EndsValid(run.Step.LowerBound.AsSpan(0, totalUndershoot.Length));

    /// <summary>A jump process never evaluates a rate whose bound is 0, so it would miss a NaN there.</summary>
    private void CheckRates(double t, double[] y)
    {
        bool hasNaN = Array.Exists(run.Rates.Evaluate(t, y), double.IsNaN);
        if (hasNaN && ratesAsWritten.Find(t, y) is { } fault)
            throw RunErrors.NotFinite(fault, run.Settings.DescribeTime(t));
    }

    /// <summary>A condition that compares a NaN would count as false, and its event would be lost.</summary>
    private void CheckTriggers(double t, double[] y)
    {
        if (triggerChecks?.Find(t, y) is { } fault)
            throw RunErrors.UndefinedTrigger(fault, run.Settings.DescribeTime(t));
    }

    private bool TrySetToZero(int compartment, double end, double[] y)
    {
        // A jump process has no rounding to blame.
        if (run.IsJumpProcess)
            throw DrainedWhenEmpty(compartment, end, run.Rates.Evaluate(run.Time, run.Y));

        double emptyTime = TimeWhenEmpty(compartment, end);
        double[] emptied = StateWhenEmpty(compartment, emptyTime);
        bool isDrained = IsDrainedWhenEmpty(compartment, emptied, emptyTime, end);

        // Many small undershoots must not add up to people created from nothing.
        double undershoot = -y[compartment];
        double allowed = AllowedUndershoot(compartment);
        if (isDrained)
            totalUndershoot[compartment] += undershoot;
        if (isDrained && totalUndershoot[compartment] > allowed && IsStoppedByGuard(compartment, emptied, end))
        {
            isDrained = false;
            totalUndershoot[compartment] = 0;
        }

        if (Math.Max(undershoot, totalUndershoot[compartment]) <= allowed)
        {
            y[compartment] = 0;
            return true;
        }

        if (isDrained)
            throw DrainedWhenEmpty(compartment, emptyTime, run.Rates.Evaluate(emptyTime, emptied));
        if (!run.Settings.Method.IsAdaptive)
            throw OverdrawnByStep(compartment, emptyTime);
        return false;
    }

    private double TimeWhenEmpty(int compartment, double end)
    {
        double before = run.Time;
        double after = end;
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            double middle = (before + after) / 2;
            if (run.Interpolate(middle, compartment) < 0)
                after = middle;
            else
                before = middle;
        }
        return after;
    }

    /// <summary>The state at t, with this compartment at exactly 0 and no other below it.</summary>
    private double[] StateWhenEmpty(int compartment, double t)
    {
        emptiedState ??= run.Step.NewVector();
        for (int i = 0; i < run.Step.Size; i++)
            emptiedState[i] = Math.Max(run.Interpolate(t, i), run.Step.LowerBound[i]);
        emptiedState[compartment] = 0;
        return emptiedState;
    }

    /// <summary>
    /// Whether the model itself takes from the empty compartment, so that no shorter step would help. A drain may set
    /// in only later, so the end of the step is tried too.
    /// </summary>
    private bool IsDrainedWhenEmpty(int compartment, double[] emptied, double emptyTime, double end)
    {
        derivatives ??= run.Step.NewVector();
        system.Derivatives(emptyTime, emptied, derivatives);
        if (derivatives[compartment] >= 0)
            system.Derivatives(end, emptied, derivatives);
        return derivatives[compartment] < 0;
    }

    /// <summary>Whether the drain is only that of a guard's mode, which is held up to the end of the step.</summary>
    private bool IsStoppedByGuard(int compartment, double[] emptied, double t)
    {
        double[] rates = ratesAsWritten.Evaluate(t, emptied);
        double[] heldRates = run.Rates.Evaluate(t, emptied);
        int flow = LargestOutflow(compartment, heldRates);
        return heldRates[flow] != 0 && rates[flow] == 0;
    }

    private double AllowedUndershoot(int compartment)
    {
        double largest = OdeSystem.MaxNorm(run.Y);
        if (!run.Settings.Method.IsAdaptive)
            return FixedStepRoundingAllowance * largest;

        double tolerance = run.Step[StepSlot.Atol] + run.Settings.Rtol * run.Y[compartment];
        return tolerance + AdaptiveRoundingAllowance * largest;
    }

    private EpiLangException DrainedWhenEmpty(int compartment, double t, double[] rates)
    {
        int outflow = LargestOutflow(compartment, rates);
        var flow = run.DescribeFlow(outflow);
        string name = run.Model.States.NameAt(compartment);
        string time = run.Settings.DescribeTime(t);

        double takenAtOnce = -GainPerFiring(outflow, compartment);
        if (run.IsJumpProcess && takenAtOnce > 1)
            return RunErrors.FlowTakesSeveral(flow.Place, name, flow.Text, takenAtOnce, time);
        if (rates[outflow] < 0)
            return RunErrors.FlowRunsBackwards(flow.Place, name, flow.Text, time);
        return RunErrors.FlowFromEmptyCompartment(flow.Place, name, flow.Text, time);
    }

    private EpiLangException OverdrawnByStep(int compartment, double t)
    {
        var flow = run.DescribeFlow(LargestOutflow(compartment, run.Rates.Evaluate(run.Time, run.Y)));
        string name = run.Model.States.NameAt(compartment);
        return RunErrors.StepOverdrawsCompartment(flow.Place, name, flow.Text, run.Settings.DescribeTime(t));
    }

    private int LargestOutflow(int compartment, double[] rates) =>
        Enumerable.Range(0, rates.Length).MinBy(flow => rates[flow] * GainPerFiring(flow, compartment));

    private double GainPerFiring(int flow, int compartment) =>
        run.Model.Flows.Changes.Value[flow].Sum(change => change.State == compartment ? change.Amount : 0);
}
