using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Simulations;

/// <summary>Picks a run's stepper, and changes it when the run turns stiff, slides along a threshold or stalls.</summary>
internal sealed class StepperChoice(RunState run, OdeSystem system, SlidingMode slide, TroughGuard troughs)
{
    private const int StepsBetweenReviews = 200,
        StepsBetweenInterruptions = 4096;
    private const double MostSteps = 5e7,
        CrawlingSteps = 1e6;

    private readonly IStepper?[] steppers = new IStepper?[2 * MethodTraits.Names.Length];
    private Method method;
    private bool general;
    private double timeAtReview;

    public IStepper Current => slide.IsActive ? Stepper(Method.Rk45, true) : Stepper(method, general);

    public void Start()
    {
        (method, general, timeAtReview) = (run.Settings.Method.Initial, false, run.Time);
        RenewBudget();
    }

    /// <summary>Looks at the progress of a run that has used up its budget of steps.</summary>
    public void Review()
    {
        var step = run.Step;
        if (step[StepSlot.StepsTaken] < step[StepSlot.StepLimit])
            return;
        RenewBudget();
        if (method == Method.Gillespie && run.Time == timeAtReview)
            throw RunErrors.TooManySteps(run.Settings.DescribeTime(run.Time), stiff: false);
        double h = (run.Time - timeAtReview) / StepsBetweenReviews,
            stepsLeft = (run.Settings.To - run.Time) / h;
        timeAtReview = run.Time;
        if (!method.IsAdaptive || stepsLeft < 500)
            return;

        // Stability, not accuracy, holds the step down when h times the largest eigenvalue nears the method's bound of 3.3.
        bool stiff =
            method == Method.Rk45
            && !slide.IsActive
            && h * system.SpectralRadius(run.Time, run.Y) > (stepsLeft > 20_000 ? 0.5 : 1.5);
        if (stiff && run.Settings.Method == Method.Auto)
            method = Method.Stiff;
        else if (
            !stiff
            && stepsLeft > CrawlingSteps
            && step[StepSlot.StepsTaken] > CrawlingSteps / 10
            && troughs.Relax()
        )
            return;
        else if (
            step[StepSlot.StepsTaken] > MostSteps
            || (step[StepSlot.StepsTaken] > CrawlingSteps && stepsLeft > 20 * MostSteps)
        )
            throw RunErrors.TooManySteps(run.Settings.DescribeTime(run.Time), stiff);
    }

    /// <summary>Tries something else after a stall. Returns false if nothing is left to try.</summary>
    public bool Recover()
    {
        if (method.IsAdaptive)
            run.Step[StepSlot.StepSize] = 1e4 * run.Settings.TimeResolution(run.Time);
        // The unrolled solve does not pivot.
        if (method is Method.ImplicitEuler or Method.Stiff && Current is UnrolledStepper)
            return general = true;
        if (method.IsAdaptive && troughs.Relax())
            return true;
        if (run.Settings.Method != Method.Auto || method == Method.Stiff)
            return false;
        method = Method.Stiff;
        return true;
    }

    private void RenewBudget() =>
        run.Step[StepSlot.StepLimit] =
            run.Step[StepSlot.StepsTaken] + (method.IsAdaptive ? StepsBetweenReviews : StepsBetweenInterruptions);

    private IStepper Stepper(Method of, bool overArrays) =>
        steppers[2 * (int)of + (overArrays ? 1 : 0)] ??= of switch
        {
            Method.TauLeap => new TauLeapStepper(run),
            Method.Binomial => new BinomialStepper(run),
            _ when !overArrays && run.Model.Dynamics.Unrolled(of) is { } kernel => new UnrolledStepper(run, kernel),
            Method.Gillespie => new GillespieStepper(run),
            _ => new ArrayStepper(run, run.Model.Dynamics.OverArrays(of), slide),
        };
}
