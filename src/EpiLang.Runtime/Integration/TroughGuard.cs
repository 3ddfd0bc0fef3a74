using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Sets the absolute tolerances. An infection that falls far below any of them can still come back, and when it does
/// depends on how far it fell; so such variables keep relative accuracy, down to the smallest numbers there are.
/// </summary>
internal sealed class TroughGuard(RunState run, OdeSystem system)
{
    private const double AtolPerRtol = 1e-4,
        FillPerAtol = 1e3,
        Seed = 1e-100;
    private const int Probes = 200,
        ProbeIterations = 100;

    private readonly HashSet<int> lost = [];
    private double[]? point,
        slopes,
        background;

    /// <summary>When to look again at whether a lost infection could have grown.</summary>
    public double NextProbe { get; private set; }

    public void Start()
    {
        var (step, settings) = (run.Step, run.Settings);
        lost.Clear();
        NextProbe = double.PositiveInfinity;
        if (!settings.Method.IsAdaptive)
            return;
        double smallest = 1;
        for (int i = 0; i < step.Size; i++)
        {
            if (run.Y[i] != 0 && (run.Model.IsCompartment[i] || run.Model.KeepsRelativeAccuracy[i]))
                smallest = Math.Min(smallest, Math.Abs(run.Y[i]));
        }
        double atol = step[StepSlot.Atol] = Math.Max(
            settings.Atol ?? settings.Rtol * AtolPerRtol * smallest,
            StepData.RelativeOnlyAtol
        );
        for (int i = 0; i < step.Atol.Length; i++)
        {
            step.Atol[i] = atol;
            step.RelativeThreshold[i] =
                i < step.Size && settings.Atol is null && run.Model.KeepsRelativeAccuracy[i]
                    ? FillPerAtol * atol
                    : double.PositiveInfinity;
        }
    }

    /// <summary>Sets what has underflowed to 0, in the state that ends the pending step.</summary>
    public void Flush(double end, double[] y)
    {
        for (int i = 0; i < run.Step.Size; i++)
        {
            if (!(Math.Abs(y[i]) < StepData.UnderflowLimit))
                continue;
            bool fell = run.Y[i] >= StepData.UnderflowLimit && run.Y[i] < Seed;
            if (fell && run.Model.KeepsRelativeAccuracy[i] && run.Settings.Atol is null && lost.Add(i))
                NextProbe = Math.Min(NextProbe, end);
            y[i] = 0;
        }
        for (; NextProbe <= end; NextProbe += run.Settings.Span / Probes)
        {
            if (!CouldGrow(NextProbe))
                continue;
            run.Warn(
                RunErrors.Underflow(
                    run.Model.States.FamilyAt(lost.Min()).Place,
                    run.Model.States.NameAt(lost.Min()),
                    run.Settings.DescribeTime(NextProbe)
                )
            );
            NextProbe = double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Gives small variables their absolute tolerance back, for when relative accuracy cannot be had:
    /// a value that is only rounding noise, or that reaches 0 in finite time. Returns whether there were any.
    /// </summary>
    public bool Relax()
    {
        bool any = false;
        var step = run.Step;
        for (int i = 0; i < step.Size; i++)
        {
            if (step.Atol[i] == step[StepSlot.Atol] || run.Y[i] > step[StepSlot.Atol] / step[StepSlot.Rtol])
                continue;
            (step.Atol[i], step.RelativeThreshold[i], any) = (
                step[StepSlot.Atol],
                step[StepSlot.Atol] / step[StepSlot.Rtol],
                true
            );
        }
        return any;
    }

    // Follows a tiny seed of the lost variables, with the others held, until its shape settles.
    private bool CouldGrow(double t)
    {
        double[] y = run.Interpolate(t, point ??= run.Step.NewVector()),
            f = slopes ??= run.Step.NewVector(),
            f0 = background ??= run.Step.NewVector();
        int[] empty = [.. lost.Where(i => Math.Abs(y[i]) < StepData.UnderflowLimit)];
        if (empty.Length == 0)
            return false;
        system.Derivatives(t, y, f0);
        foreach (int i in empty)
            y[i] = Seed;
        double growth = 0;
        for (int iteration = 0; iteration < ProbeIterations; iteration++)
        {
            system.Derivatives(t, y, f);
            double fastest = empty.Max(i => Math.Abs(f[i] - f0[i]) / y[i]),
                before = empty.Sum(i => y[i]);
            if (!(fastest > 0))
                return false;
            foreach (int i in empty)
                y[i] += (f[i] - f0[i]) / (2 * fastest);
            growth = empty.Sum(i => y[i]) / before;
        }
        return growth > 1;
    }
}
