using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Picks a run's stepper, and changes it when the run turns stiff, slides along a threshold or stalls. It also stops a
/// run that would take too many steps.
/// </summary>
internal sealed class StepperChoice(RunState run, SlidingMode slide)
{
    /// <summary>More frequent reviews of an adaptive run would find stiffness sooner, but cost more.</summary>
    private const int AdaptiveStepsPerReview = 200;

    /// <summary>Other methods return mainly so that progress is shown and a cancellation is noticed.</summary>
    private const int OtherStepsPerReview = 4096;

    /// <summary>A run that has fewer steps left is cheaper to finish than to change.</summary>
    private const double MinStepsLeftToReview = 500;

    /// <summary>
    /// Stability, not accuracy, holds the step down when the step times the spectral radius nears the Dormand-Prince
    /// pair's bound of 3.3. A product above this counts as near.
    /// </summary>
    private const double StiffnessThreshold = 1.5;

    /// <summary>A run with a long way to go has more to gain from the stiff method, and changes sooner.</summary>
    private const double LongRunStiffnessThreshold = 0.5;
    private const double LongRunStepsLeft = 20_000;

    /// <summary>A run is crawling if it has taken this many steps, and has ten times as many left.</summary>
    private const double CrawlingStepsTaken = 1e5;
    private const double CrawlingStepsLeft = 1e6;

    /// <summary>An adaptive run is stopped after this many steps.</summary>
    private const double MaxSteps = 5e7;

    /// <summary>It is stopped early if it has taken this many, and its pace is still far from enough.</summary>
    private const double HopelessStepsTaken = 1e6;
    private const double HopelessStepsLeft = 20 * MaxSteps;

    // The steppers made so far, by method. They are kept for later runs.
    private readonly IStepper?[] preferredSteppers = new IStepper?[MethodTraits.Names.Length];
    private readonly IStepper?[] arraySteppers = new IStepper?[MethodTraits.Names.Length];

    private PowerIteration? powerIteration;

    /// <summary>The method in use. Under <see cref="Method.Auto"/> it is either of the two adaptive methods.</summary>
    private Method method;

    /// <summary>A slide's Jacobian is costly, so even the stiff method slides explicitly while it can.</summary>
    private Method slideMethod;
    private bool mustUseArrays;
    private double timeAtLastReview;

    public IStepper Current
    {
        get
        {
            // The blended equations of a slide are in no unrolled kernel.
            if (slide.IsActive)
                return ArrayStepperFor(slideMethod);
            if (mustUseArrays)
                return ArrayStepperFor(method);
            return preferredSteppers[(int)method] ??= CreatePreferredStepper();
        }
    }

    private Method MethodInUse => slide.IsActive ? slideMethod : method;

    public void Start()
    {
        method = run.Settings.Method.Initial;
        slideMethod = method.IsAdaptive ? Method.Rk45 : method;
        mustUseArrays = false;
        ScheduleReview();
        if (method == Method.Binomial)
            BinomialMemory.Start(run);
    }

    /// <summary>
    /// Judges the pace of the run, if it has reached its <see cref="StepSlot.StepLimit"/>, and the step of a binomial
    /// run that has reached its end.
    /// </summary>
    public void ReviewIfDue()
    {
        if (method == Method.Binomial && run.Time >= run.Settings.To)
            LongStepWatch.Judge(run);
        if (run.Step[StepSlot.StepsTaken] < run.Step[StepSlot.StepLimit])
            return;

        double previousReviewTime = timeAtLastReview;
        ScheduleReview();

        // The rates are so high that the waits between jumps are lost in the rounding of the time.
        if (method == Method.Gillespie && run.Time == previousReviewTime)
            throw RunErrors.TooManyJumps(run.DescribeTime());
        if (method.IsAdaptive)
            ReviewAdaptiveRun(meanStep: (run.Time - previousReviewTime) / AdaptiveStepsPerReview);
    }

    /// <summary>Changes something that may get the run past a stall. Returns false if nothing is left to try.</summary>
    public bool TryRecoverFromStall()
    {
        if (method.IsAdaptive)
            run.Step[StepSlot.StepSize] = run.TinyStep;

        // The linear solve of an unrolled kernel does not pivot.
        bool isImplicit = method is Method.ImplicitEuler or Method.Stiff;
        if (isImplicit && Current is UnrolledStepper)
        {
            mustUseArrays = true;
            return true;
        }

        if (method.IsAdaptive && AbsoluteTolerances.TryRelax(run.Step))
            return true;

        return TryChangeToStiff();
    }

    private bool TryChangeToStiff()
    {
        if (run.Settings.Method is not (Method.Auto or Method.Stiff) || MethodInUse == Method.Stiff)
            return false;

        method = Method.Stiff;
        if (slide.IsActive)
            slideMethod = Method.Stiff;
        return true;
    }

    private IStepper CreatePreferredStepper()
    {
        if (method == Method.TauLeap)
            return new TauLeaping(run);
        if (run.Model.Dynamics.Unrolled(method) is { } kernel)
            return new UnrolledStepper(run, kernel);
        if (method == Method.Gillespie)
            return new GillespieDirect(run);
        if (method == Method.Binomial)
            return EulerMultinomial.Create(run);
        return ArrayStepperFor(method);
    }

    private IStepper ArrayStepperFor(Method odeMethod) =>
        arraySteppers[(int)odeMethod] ??= new ArrayStepper(run, run.Model.Dynamics.OverArrays(odeMethod), slide);

    private void ScheduleReview()
    {
        int steps = method.IsAdaptive ? AdaptiveStepsPerReview : OtherStepsPerReview;
        run.Step[StepSlot.StepLimit] = run.Step[StepSlot.StepsTaken] + steps;
        timeAtLastReview = run.Time;
    }

    private void ReviewAdaptiveRun(double meanStep)
    {
        double stepsTaken = run.Step[StepSlot.StepsTaken];
        double stepsLeft = (run.Settings.To - run.Time) / meanStep;
        if (stepsLeft < MinStepsLeftToReview)
            return;

        bool isStiff = IsLimitedByStability(meanStep, stepsLeft);
        if (isStiff && TryChangeToStiff())
            return;

        bool isCrawling = stepsTaken > CrawlingStepsTaken && stepsLeft > CrawlingStepsLeft;
        if (isCrawling && !isStiff && AbsoluteTolerances.TryRelax(run.Step))
            return;

        bool isHopeless = stepsTaken > HopelessStepsTaken && stepsLeft > HopelessStepsLeft;
        if (!isHopeless && stepsTaken <= MaxSteps)
            return;

        // Only rk45 can still be stiff here, since the other methods have changed.
        throw isStiff
            ? RunErrors.TooManySteps(run.DescribeTime(), stiff: true)
            : RunErrors.TooManyAdaptiveSteps(run.DescribeTime(), run.Settings.Rtol);
    }

    private bool IsLimitedByStability(double meanStep, double stepsLeft)
    {
        if (MethodInUse != Method.Rk45)
            return false;

        powerIteration ??= new PowerIteration(run, slide);
        double threshold = stepsLeft > LongRunStepsLeft ? LongRunStiffnessThreshold : StiffnessThreshold;
        return meanStep * powerIteration.SpectralRadius(run.Time, run.Y) > threshold;
    }
}
