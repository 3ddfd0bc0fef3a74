using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>The memory of one run, which its stepper, switches, events and recorder share. It is reused from run to run.</summary>
internal sealed class RunState
{
    private BoundRoutine? intermediates;

    public RunState(CompiledModel model, RunSettings settings)
    {
        (Model, Settings) = (model, settings);
        Values = new RunValues(model.NewValues());
        Step = new StepData(model.StateCount, 1);
        for (int i = 0; i < model.StateCount; i++)
            Step.LowerBound[i] = model.IsCompartment[i] ? 0 : double.MinValue;
        IsJumpProcess = settings.Method.IsStochastic;
        Rates = Bind(model.Flows.Rates.Routine);
    }

    public CompiledModel Model { get; }

    public RunSettings Settings { get; }

    public RunValues Values { get; }

    public StepData Step { get; }

    public BoundRoutine Rates { get; }

    /// <summary>Whether the state stays put until the end of a step.</summary>
    public bool IsJumpProcess { get; }

    public List<Diagnostic> Warnings { get; } = [];

    public double Time => Step[StepSlot.Time];

    public double[] Y => Step.Y;

    public BoundRoutine Bind(Lazy<Routine> routine) => new(routine, Values);

    public void Warn(Diagnostic warning)
    {
        if (!Warnings.Exists(known => known.Code == warning.Code && known.Place == warning.Place))
            Warnings.Add(warning);
    }

    /// <summary>The state at a time within the step that awaits its commit.</summary>
    public double[] Interpolate(double t, double[] result)
    {
        for (int i = 0; i < Step.Size; i++)
            result[i] = Interpolate(t, i);
        return result;
    }

    public double Interpolate(double t, int i)
    {
        var step = Step;
        double end = step[StepSlot.NextTime];
        if (t >= end)
            return step.Next[i];
        return IsJumpProcess
            ? step.Y[i]
            : StepData.DenseOutput(
                (t - Time) / (end - Time),
                step.Y[i],
                step.Next[i],
                step.C2[i],
                step.C3[i],
                step.C4[i]
            );
    }

    /// <summary>The error that names the first expression without a finite value at this state, if there is one.</summary>
    public EpiLangException? FindNotFinite(double t, double[] y)
    {
        var named = Model.Intermediates.Value;
        double[] results = (intermediates ??= Bind(named.Routine)).Evaluate(t, y);
        int first = Array.FindIndex(results, value => !double.IsFinite(value));
        return first < 0
            ? null
            : RunErrors.NotFinite(
                named.Names.FamilyAt(first).Place,
                $"'{named.Names.NameAt(first)}'",
                results[first],
                Settings.DescribeTime(t)
            );
    }

    public (string Text, Place? Place) DescribeFlow(int flow) =>
        ($"flow '{Model.Flows.Rates.Names.NameAt(flow)}'", Model.Flows.Rates.Names.FamilyAt(flow).Place);
}
