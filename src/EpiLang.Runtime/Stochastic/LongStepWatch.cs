using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Judges whether the step of a binomial run was short beside the stays in its compartments. People leave only at the
/// end of a step, which adds about half a step to each stay, and so raises R0 and slows the epidemic.
/// </summary>
/// <remarks>
/// The stepper keeps the tallies in the run's <see cref="BinomialMemory"/>. They give an average over people, which
/// gives no weight to the last few who drain a compartment at a fixed rate.
/// </remarks>
internal static class LongStepWatch
{
    /// <summary>
    /// A step of more than a fifth of a stay lengthens it by over a tenth. The excess allows for rounding.
    /// </summary>
    private const double MaxStaysPerStep = 0.2001;

    /// <summary>The step that is suggested lengthens a stay by 1% at most.</summary>
    private const double SuggestedStaysPerStep = 0.02;

    /// <summary>Warns of the compartment with the shortest stays, if the step is long beside them.</summary>
    public static void Judge(RunState run)
    {
        double[] memory = run.Step.Carried;
        int worst = -1;
        double worstRatio = MaxStaysPerStep;
        for (int compartment = 0; compartment < run.Model.StateCount; compartment++)
        {
            double leavers = memory[BinomialMemory.Leavers(compartment)];
            double ratio = memory[BinomialMemory.StaysPerStep(compartment)] / leavers;
            if (ratio > worstRatio)
            {
                worst = compartment;
                worstRatio = ratio;
            }
        }
        if (worst < 0)
            return;

        double dt = Math.Min(run.Settings.Dt, run.Settings.Span);
        double suggested = RoundDown(dt * SuggestedStaysPerStep / worstRatio);
        run.Warn(RunErrors.StepLongBesideStay(run.Model.States.NameAt(worst), dt, worstRatio, suggested));
    }

    /// <summary>The largest of 1, 2 and 5 times a power of ten that is not above the step.</summary>
    private static double RoundDown(double step)
    {
        double justAbove = step * (1 + 1e-9);
        double powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(justAbove)));
        return (justAbove / powerOfTen) switch
        {
            >= 5 => 5 * powerOfTen,
            >= 2 => 2 * powerOfTen,
            _ => powerOfTen,
        };
    }
}
