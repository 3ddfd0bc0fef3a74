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
        ?? RunErrors.TooManySteps(run.DescribeTime(), stiff: false);

    private static EpiLangException? FindBadRate(RunState run, double t)
    {
        double[] rates = run.Rates.Evaluate(t, run.Y);
        int flow = Array.FindIndex(rates, rate => rate < 0 || !double.IsFinite(rate));
        if (flow < 0)
            return null;

        var (text, place) = run.DescribeFlow(flow);
        if (rates[flow] < 0)
            return RunErrors.NegativeRate(place, text, rates[flow], run.Settings.DescribeTime(t));
        return run.FindNotFinite(t, run.Y);
    }

    private static EpiLangException ExplainEquations(RunState run, IOdeSystem system)
    {
        int largest = Enumerable.Range(0, run.Model.StateCount).MaxBy(i => Math.Abs(run.Y[i]));
        if (Math.Abs(run.Y[largest]) > BlowUpSize)
            return BlowUp(run, largest);
        if (run.FindNotFinite(run.Time, run.Y) is { } notFiniteHere)
            return notFiniteHere;

        double[] derivatives = run.Step.NewVector();
        system.Derivatives(run.Time, run.Y, derivatives);
        double h = LengthOfFailedStep(run);
        return FindNotFiniteAhead(run, derivatives, h / 2)
            ?? FindNotFiniteAhead(run, derivatives, h)
            ?? ExplainFailureOfMethod(run, derivatives);
    }

    private static double LengthOfFailedStep(RunState run)
    {
        if (!run.Settings.Method.HasFixedStep)
            return run.TinyStep;
        return Math.Min(run.Settings.Dt, run.Step[StepSlot.StopTime] - run.Time);
    }

    /// <summary>Looks for an expression that has no finite value after an Euler step of length h.</summary>
    private static EpiLangException? FindNotFiniteAhead(RunState run, double[] derivatives, double h)
    {
        double[] ahead = run.Step.NewVector();
        for (int i = 0; i < run.Model.StateCount; i++)
            ahead[i] = run.Y[i] + h * derivatives[i];
        return run.FindNotFinite(run.Time + h, ahead);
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

        double GrowthRate(int i) => derivatives[i] / run.Y[i];
        int fastest = Enumerable.Range(0, run.Model.StateCount).MaxBy(i => run.Y[i] == 0 ? 0 : GrowthRate(i));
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
