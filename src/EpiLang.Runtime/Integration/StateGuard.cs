using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>Keeps the state finite and compartments from going negative, and explains why when it cannot.</summary>
internal sealed class StateGuard(RunState run, IOdeSystem system)
{
    private const double Huge = 1e100;

    private readonly double[] forgiven = new double[run.Model.StateCount];
    private double[]? point,
        slopes;

    private double[] Point => point ??= run.Step.NewVector();

    private double[] Slopes => slopes ??= run.Step.NewVector();

    public void Start() => Array.Clear(forgiven);

    /// <summary>Checks the parameters and the state as the start, or an event, has left them.</summary>
    public void CheckAssigned(CompiledEvent? cause)
    {
        var (model, y) = (run.Model, run.Y);
        for (int i = RunValues.ReservedSlots; i < model.Parameters.Size; i++)
        {
            if (!double.IsFinite(run.Values.Data[i]))
                throw BadValue(
                    model.Parameters,
                    i,
                    run.Values.Data[i],
                    cause,
                    "look for a division by 0, or the logarithm or root of a negative number"
                );
        }
        for (int i = 0; i < model.StateCount; i++)
        {
            if (!double.IsFinite(y[i]))
                throw BadValue(
                    model.States,
                    i,
                    y[i],
                    cause,
                    "look for a division by 0, or the logarithm or root of a negative number"
                );
            if (y[i] <= 0 && model.IsCompartment[i])
                y[i] =
                    y[i] == 0 || y[i] >= -1e-14 * OdeSystem.Norm(y)
                        ? 0
                        : throw BadValue(
                            model.States,
                            i,
                            y[i],
                            cause,
                            "a compartment cannot be negative; declare it as a 'state' if this one may be"
                        );
            if (run.IsJumpProcess && model.IsCompartment[i])
            {
                y[i] =
                    Math.Abs(y[i] - Math.Round(y[i])) <= 1e-12 * y[i] && y[i] < 1e15
                        ? Math.Round(y[i])
                        : throw BadValue(
                            model.States,
                            i,
                            y[i],
                            cause,
                            y[i] >= 1e15
                                ? "a stochastic run counts up to 1e15 people"
                                : "a stochastic run counts whole people: use counts rather than fractions, and round(...) or 'move' where needed"
                        );
            }
        }
    }

    /// <summary>Checks the state at the end of the pending step, and mends rounding. Returns false if a shorter step would do better.</summary>
    public bool Accept(double end, double[] y)
    {
        double[] lower = run.Step.LowerBound;
        for (int i = 0; i < forgiven.Length; i++)
        {
            if (!double.IsFinite(y[i]))
                throw ExplainStall();
        }
        for (int i = 0; i < forgiven.Length; i++)
        {
            if (y[i] < lower[i] && !Forgive(i, end, y))
                return false;
        }
        return true;
    }

    /// <summary>Why no finite step could be taken from the present state.</summary>
    public EpiLangException ExplainStall()
    {
        double t = run.Time;
        var settings = run.Settings;
        if (run.IsJumpProcess)
            return ExplainRates(t)
                ?? ExplainRates(run.Step[StepSlot.NextTime])
                ?? RunErrors.TooManySteps(settings.DescribeTime(t), stiff: false);
        int largest = Enumerable.Range(0, forgiven.Length).MaxBy(i => Math.Abs(run.Y[i]));
        if (Math.Abs(run.Y[largest]) > Huge)
            return BlowUp(largest);
        if (run.FindNotFinite(t, run.Y) is { } here)
            return here;

        system.Derivatives(t, run.Y, Slopes);
        double reach = settings.Method.HasFixedStep
            ? Math.Min(settings.Dt, run.Step[StepSlot.StopTime] - t)
            : 1e4 * settings.TimeResolution(t);
        foreach (double h in new[] { reach / 2, reach })
        {
            for (int i = 0; i < forgiven.Length; i++)
                Point[i] = run.Y[i] + h * Slopes[i];
            if (run.FindNotFinite(t + h, Point) is { } ahead)
                return ahead;
        }
        int fastest = Enumerable.Range(0, forgiven.Length).MaxBy(i => run.Y[i] == 0 ? 0 : Slopes[i] / run.Y[i]);
        if (settings.Method == Method.ImplicitEuler)
            return RunErrors.NewtonFailed(
                settings.DescribeTime(run.Step[StepSlot.NextTime]),
                run.Step[StepSlot.Residual],
                settings.NewtonMax
            );
        return settings.Method.HasFixedStep || Slopes[fastest] / run.Y[fastest] * settings.Span > 1e6
            ? BlowUp(fastest)
            : RunErrors.StepTooSmall(settings.DescribeTime(t));
    }

    private EpiLangException? ExplainRates(double t)
    {
        double[] rates = run.Rates.Evaluate(t, run.Y);
        int flow = Array.FindIndex(rates, rate => !(rate >= 0 && double.IsFinite(rate)));
        if (flow < 0)
            return null;
        var (text, place) = run.DescribeFlow(flow);
        return rates[flow] < 0
            ? RunErrors.NegativeRate(place, text, rates[flow], run.Settings.DescribeTime(t))
            : run.FindNotFinite(t, run.Y);
    }

    private EpiLangException BlowUp(int i) =>
        RunErrors.BlowUp(
            run.Model.States.FamilyAt(i).Place,
            run.Model.States.NameAt(i),
            run.Settings.DescribeTime(run.Time),
            run.Settings.Method.HasFixedStep
        );

    private bool Forgive(int i, double end, double[] y)
    {
        var settings = run.Settings;
        double empty = TimeWhenEmpty(i, end);
        for (int j = 0; j < forgiven.Length; j++)
            Point[j] =
                j == i ? 0 : Math.Max(run.IsJumpProcess ? run.Y[j] : run.Interpolate(empty, j), run.Step.LowerBound[j]);
        if (run.IsJumpProcess)
            throw Negative(i, empty, drained: true);

        double scale = OdeSystem.Norm(run.Y);
        double tolerance = settings.Method.IsAdaptive
            ? run.Step[StepSlot.Atol] + settings.Rtol * run.Y[i] + 1e-13 * scale
            : 1e-11 * scale;
        system.Derivatives(empty, Point, Slopes);
        if (Slopes[i] >= 0)
            system.Derivatives(end, Point, Slopes);
        bool drained = Slopes[i] < 0;
        // Many small undershoots must not add up to people created from nothing.
        if (drained)
            forgiven[i] -= y[i];
        if (Math.Max(-y[i], forgiven[i]) <= tolerance)
        {
            y[i] = 0;
            return true;
        }
        return settings.Method.IsAdaptive && !drained ? false : throw Negative(i, empty, drained);
    }

    private double TimeWhenEmpty(int i, double end)
    {
        double full = run.Time;
        for (int halving = 0; halving < 60 && !run.IsJumpProcess; halving++)
        {
            double middle = (full + end) / 2;
            if (run.Interpolate(middle, i) < 0)
                end = middle;
            else
                full = middle;
        }
        return end;
    }

    private EpiLangException Negative(int i, double t, bool drained)
    {
        double[] rates =
            drained && !run.IsJumpProcess ? run.Rates.Evaluate(t, Point) : run.Rates.Evaluate(run.Time, run.Y);
        var changes = run.Model.Flows.Changes.Value;
        int flow = Enumerable
            .Range(0, rates.Length)
            .MinBy(f => rates[f] * changes[f].Sum(change => change.State == i ? change.Amount : 0));
        var (text, place) = run.DescribeFlow(flow);
        string name = run.Model.States.NameAt(i),
            time = run.Settings.DescribeTime(t);
        return drained
            ? RunErrors.FlowFromEmptyCompartment(place, name, text, time)
            : RunErrors.StepOverdrawsCompartment(place, name, text, time);
    }

    private EpiLangException BadValue(
        FamilyTable names,
        int offset,
        double value,
        CompiledEvent? cause,
        string remedy
    ) =>
        RunErrors.BadValue(
            cause?.Place ?? names.FamilyAt(offset).Place,
            names.NameAt(offset),
            value,
            cause is null ? "at the start" : $"after this event at {run.Settings.DescribeTime(run.Time)}",
            remedy
        );
}
