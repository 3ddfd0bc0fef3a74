using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Sets the absolute tolerances of an adaptive method. An infection that falls far below any such tolerance can still
/// come back, and when it does depends on how deep its trough was. So once such a variable has filled, it keeps
/// relative accuracy until it underflows (see <see cref="UnderflowGuard"/>). Giving --atol turns this off.
/// </summary>
internal static class AbsoluteTolerances
{
    /// <summary>By default, error control is relative down to this fraction of the smallest starting value.</summary>
    private const double AtolPerRtol = 1e-4;

    /// <summary>A variable has filled when it is this many absolute tolerances, and so is more than error.</summary>
    private const double ThresholdPerAtol = 1e3;

    /// <summary>Sets the tolerances for a run whose starting state is in place.</summary>
    public static void Set(RunState run)
    {
        var step = run.Step;
        double? givenAtol = run.Settings.Atol;
        double wantedAtol = givenAtol ?? run.Settings.Rtol * AtolPerRtol * SmallestStartingValue(run);
        double atol = Math.Max(wantedAtol, StepData.RelativeOnlyAtol);
        step[StepSlot.Atol] = atol;

        // The padding gets a tolerance too, since a kernel over arrays divides by it.
        for (int i = 0; i < step.Atol.Length; i++)
        {
            bool keepsRelativeAccuracy = i < step.Size && givenAtol is null && run.Model.KeepsRelativeAccuracy[i];
            step.Atol[i] = atol;
            step.RelativeThreshold[i] = keepsRelativeAccuracy ? ThresholdPerAtol * atol : double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Gives small variables the ordinary tolerance back, and returns whether there were any. Relative accuracy cannot
    /// be had for a value that is only rounding noise, or that reaches 0 in finite time.
    /// </summary>
    public static bool TryRelax(StepData step)
    {
        double atol = step[StepSlot.Atol];

        // Above this size the relative tolerance is the larger of the two, so that relaxing would gain little.
        double smallSize = atol / step[StepSlot.Rtol];

        bool hasRelaxed = false;
        for (int i = 0; i < step.Size; i++)
        {
            if (step.Atol[i] == atol || step.Y[i] > smallSize)
                continue;

            step.Atol[i] = atol;
            step.RelativeThreshold[i] = smallSize;
            hasRelaxed = true;
        }
        return hasRelaxed;
    }

    /// <summary>The smallest starting magnitude other than 0, or 1 if that is less.</summary>
    private static double SmallestStartingValue(RunState run)
    {
        double smallest = 1;
        for (int i = 0; i < run.Step.Size; i++)
        {
            bool setsScale = run.Model.IsCompartment[i] || run.Model.KeepsRelativeAccuracy[i];
            if (setsScale && run.Y[i] != 0)
                smallest = Math.Min(smallest, Math.Abs(run.Y[i]));
        }
        return smallest;
    }
}
