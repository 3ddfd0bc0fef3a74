using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>Works out why no finite step can be taken from a run's present state, and gives the error for it.</summary>
internal static class StallDiagnosis
{
    /// <summary>A variable beyond this is taken to be on its way to infinity.</summary>
    private const double BlowUpSize = 1e100;

    /// <summary>So is one that, at its present rate, would grow by this many factors of e over the span.</summary>
    private const double BlowUpGrowthPerSpan = 1e6;

    public static EpiLangException Explain(RunState run, IOdeSystem system) =>
        run.IsJumpProcess ? ExplainJumpProcess(run) : ExplainEquations(run, system);

    private static EpiLangException ExplainJumpProcess(RunState run) =>
        FindBadRate(run, run.Time)
        ?? FindBadRate(run, run.Step[StepSlot.NextTime])
        ?? RunErrors.TooManyJumps(run.DescribeTime());

    private static EpiLangException? FindBadRate(RunState run, double t)
    {
        double[] rates = run.Rates.Evaluate(t, run.Y);
        int flow = Array.FindIndex(rates, rate => rate < 0 || !double.IsFinite(rate));
        if (flow < 0)
            return null;

        var (text, place) = run.DescribeFlow(flow);
        string time = run.Settings.DescribeTime(t);
        if (double.IsFinite(rates[flow]))
            return RunErrors.NegativeRate(place, text, rates[flow], time);
        return FindFault(run, t, run.Y) is { } fault
            ? RunErrors.NotFinite(fault, time)
            : RunErrors.NotFinite(place, text, rates[flow], time);
    }

    private static EpiLangException ExplainEquations(RunState run, IOdeSystem system)
    {
        int largest = Enumerable.Range(0, run.Model.StateCount).MaxBy(i => Math.Abs(run.Y[i]));
        if (Math.Abs(run.Y[largest]) > BlowUpSize)
            return BlowUp(run, largest);
        if (FindFault(run, run.Time, run.Y) is { } fault)
            return RunErrors.NotFinite(fault, run.DescribeTime());

        double[] derivatives = run.Step.NewVector();
        system.Derivatives(run.Time, run.Y, derivatives);
        return FindFaultInStep(run, system, derivatives) ?? ExplainFailureOfMethod(run, derivatives);
    }

    private static Fault? FindFault(RunState run, double t, double[] y) =>
        new FaultSearch(run, run.Model.Faults.Rates).Find(t, y);

    /// <summary>Tries the stages of the classical Runge-Kutta method, and then the end of an Euler step.</summary>
    private static EpiLangException? FindFaultInStep(RunState run, IOdeSystem system, double[] derivatives)
    {
        double h = LengthOfFailedStep(run);
        double[] slope = [.. derivatives];
        foreach (double distance in (double[])[h / 2, h / 2, h])
        {
            double[] stage = StateAhead(run, slope, distance);
            if (FindFaultAhead(run, run.Time + distance, stage) is { } error)
                return error;
            system.Derivatives(run.Time + distance, stage, slope);
        }
        return FindFaultAhead(run, run.Time + h, StateAhead(run, derivatives, h));
    }

    private static double LengthOfFailedStep(RunState run)
    {
        if (!run.Settings.Method.HasFixedStep)
            return run.TinyStep;
        return Math.Min(run.Settings.Dt, run.Step[StepSlot.StopTime] - run.Time);
    }

    private static double[] StateAhead(RunState run, double[] slope, double distance)
    {
        double[] ahead = run.Step.NewVector();
        for (int i = 0; i < run.Model.StateCount; i++)
            ahead[i] = run.Y[i] + distance * slope[i];
        return ahead;
    }

    private static EpiLangException? FindFaultAhead(RunState run, double t, double[] y)
    {
        // A state that is not finite would spoil every rate that reads it, the innocent ones too.
        if (!Array.TrueForAll(y, double.IsFinite) || FindFault(run, t, y) is not { } fault)
            return null;

        return run.Settings.Method.HasFixedStep && FindOvershoot(run, t, y) is { } compartment
            ? RunErrors.NotFiniteWithinStep(fault, run.Model.States.NameAt(compartment), run.DescribeTime())
            : RunErrors.NotFinite(fault, run.Settings.DescribeTime(t));
    }

    /// <summary>The first compartment below 0, if every rate has a value once none is.</summary>
    private static int? FindOvershoot(RunState run, double t, double[] y)
    {
        int? first = null;
        double[] corrected = [.. y];
        for (int i = 0; i < run.Model.StateCount; i++)
        {
            if (y[i] >= run.Step.LowerBound[i])
                continue;

            first ??= i;
            corrected[i] = run.Y[i];
        }
        return FindFault(run, t, corrected) is null ? first : null;
    }

    /// <summary>Every expression has a value, so either the solution explodes or the method cannot follow it.</summary>
    private static EpiLangException ExplainFailureOfMethod(RunState run, double[] derivatives)
    {
        var settings = run.Settings;
        if (settings.Method == Method.ImplicitEuler)
        {
            string time = settings.DescribeTime(run.Step[StepSlot.NextTime]);
            return RunErrors.NewtonFailed(time, run.Step[StepSlot.Residual], settings.NewtonMax);
        }

        // A variable that is merely passing through 0 has a high relative growth too.
        double negligible = settings.Method.IsAdaptive ? run.Step[StepSlot.Atol] / settings.Rtol : 0;
        double GrowthRate(int i) => Math.Abs(run.Y[i]) <= negligible ? 0 : derivatives[i] / run.Y[i];
        int fastest = Enumerable.Range(0, run.Model.StateCount).MaxBy(GrowthRate);
        bool isBlowUp = settings.Method.HasFixedStep || GrowthRate(fastest) * settings.Span > BlowUpGrowthPerSpan;
        return isBlowUp ? BlowUp(run, fastest) : RunErrors.StepTooSmall(run.DescribeTime());
    }

    private static EpiLangException BlowUp(RunState run, int state)
    {
        var names = run.Model.States;
        bool hasFixedStep = run.Settings.Method.HasFixedStep;
        return RunErrors.BlowUp(names.FamilyAt(state).Place, names.NameAt(state), run.DescribeTime(), hasFixedStep);
    }
}
