using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// The memory of one run, which its stepper, switches, events and recorders share. It is reused from run to run.
/// </summary>
internal sealed class RunState
{
    private const double ResolutionsPerTinyStep = 1e4;

    public RunState(CompiledModel model, RunSettings settings)
    {
        Model = model;
        Settings = settings;
        Values = new RunValues(model.NewValues());
        Step = NewStepData(model);
        Rates = Bind(model.Flows.Rates.Routine);
        IsJumpProcess = settings.Method.IsStochastic;
        PendingStep = new LaneStep(Step, firstPlace: 0, IsJumpProcess);
    }

    public CompiledModel Model { get; }

    public RunSettings Settings { get; }

    public RunValues Values { get; }

    public StepData Step { get; }

    /// <summary>The step that <see cref="Step"/> holds.</summary>
    public LaneStep PendingStep { get; }

    /// <summary>Computes the rate of each flow.</summary>
    public BoundRoutine Rates { get; }

    /// <summary>Whether the state jumps: at the end of a step, and along its <see cref="PendingPath"/>.</summary>
    public bool IsJumpProcess { get; }

    /// <summary>The course inside the pending step, if that is a leap.</summary>
    public IJumpPath? PendingPath { get; set; }

    public IBoundaryWatcher? BoundaryWatcher { get; set; }

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The present time, which is where a pending step starts.</summary>
    public double Time => Step[StepSlot.Time];

    /// <summary>The present state.</summary>
    public double[] Y => Step.Y;

    /// <summary>Times that are this close to the present count as the present.</summary>
    public double TimeResolution => Settings.TimeResolution(Time);

    /// <summary>The step to try at a stall. It is negligible beside the span, yet clear of rounding.</summary>
    public double TinyStep => ResolutionsPerTinyStep * TimeResolution;

    public BoundRoutine Bind(Lazy<Routine> routine) => new(routine, Values);

    /// <summary>The state at a time within the pending step. It is written to the result, which is returned.</summary>
    public double[] Interpolate(double t, double[] result)
    {
        if (t >= PendingStep.End)
        {
            Step.Next.AsSpan(0, Step.Size).CopyTo(result);
            return result;
        }

        double theta = PendingStep.FractionAt(t);
        for (int i = 0; i < Step.Size; i++)
            result[i] = PendingPath?.StateAt(t, i) ?? PendingStep.At(theta, i);
        return result;
    }

    /// <summary>Element i of the state at a time within the pending step.</summary>
    public double Interpolate(double t, int i)
    {
        if (t >= PendingStep.End)
            return PendingStep.AtEnd(i);
        return PendingPath?.StateAt(t, i) ?? PendingStep.At(PendingStep.FractionAt(t), i);
    }

    /// <summary>Adds a warning, unless the run already has one of the same code for the same place.</summary>
    public void Warn(Diagnostic warning)
    {
        if (!Warnings.Exists(earlier => earlier.Code == warning.Code && earlier.Place == warning.Place))
            Warnings.Add(warning);
    }

    /// <summary>The present time, as messages give it.</summary>
    public string DescribeTime() => Settings.DescribeTime(Time);

    public FlowDescription DescribeFlow(int flow)
    {
        var names = Model.Flows.Rates.Names;
        return new FlowDescription($"flow '{names.NameAt(flow)}'", names.FamilyAt(flow).Place);
    }

    /// <summary>An error that names the first expression with no finite value at this state, if any.</summary>
    public EpiLangException? FindNotFinite(double t, double[] y) => FaultSearch.Explain(this, t, y);

    private static StepData NewStepData(CompiledModel model)
    {
        var step = new StepData(model.StateCount, lanes: 1);
        for (int i = 0; i < model.StateCount; i++)
            step.LowerBound[i] = model.IsCompartment[i] ? 0 : double.MinValue;
        return step;
    }
}

/// <summary>A flow as a message names it, such as "flow 'infection[child]'", and where it was written.</summary>
internal sealed record FlowDescription(string Text, Place? Place);
