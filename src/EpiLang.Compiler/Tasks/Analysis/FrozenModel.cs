using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// The model under analysis: a <see cref="FrozenSystem"/>, with the parameters and starting values of one request.
/// A state is an array that is indexed like <see cref="StateNames"/>.
/// </summary>
internal sealed class FrozenModel
{
    // The share of the largest starting value that is put into every state, to see which flows can run at all.
    private const double OccupyingShare = 0.01;

    private readonly InitialState start;

    private FrozenModel(FrozenSystem system, InitialState start, CancellationToken cancellation)
    {
        this.start = start;
        System = system;
        Cancellation = cancellation;
        StateNames = [.. system.Compilation.Compiled.States.Names];
        BaseRun = Initialise(start.Setup);
    }

    public FrozenSystem System { get; }

    public CancellationToken Cancellation { get; }

    public string[] StateNames { get; }

    /// <summary>The run with the values of the request.</summary>
    public InitialisedRun BaseRun { get; }

    public RunState Run => BaseRun.State;

    public double[] StartingState => Run.Y;

    /// <summary>The settings that the model's own run would have.</summary>
    public RunSettings Settings => start.Settings;

    public CheckedModel Declared => System.Declared;

    public CheckedModel Frozen => System.Frozen;

    public MemoryLayout Memory => System.Compilation.Memory;

    public int StateCount => Run.Model.StateCount;

    /// <summary>The position of each state.</summary>
    public IEnumerable<int> States => Enumerable.Range(0, StateCount);

    public IEnumerable<int> InfectedStates => States.Where(i => IsInfected[i]);

    public bool[] IsInfected => System.Compilation.Lowered.IsInfected;

    public bool[] IsCompartment => Run.Model.IsCompartment;

    /// <summary>For each flow, what one firing changes.</summary>
    public Change[][] FlowChanges => Run.Model.Flows.Changes.Value;

    /// <summary>Whether any compartment is declared to carry an infection, or looks as if it does.</summary>
    public bool HasInfection => Frozen.Infected.Count > 0;

    public bool HasDiseaseFreeLines => Frozen.DiseaseFree.Count > 0;

    public bool HasEvents => Declared.Events.Count > 0;

    public bool VariesInTime => Declared.Contributions.Any(each => each.Value.DependsOn(Depends.Time));

    public static FrozenModel Create(ModelCache cache, ModelOptions options)
    {
        var start = InitialState.Compute(cache, options);
        return new FrozenModel(FrozenSystem.For(start), start, options.Cancellation);
    }

    /// <summary>The time at which the rates are frozen, as messages give it.</summary>
    public string DescribeStartTime() => Settings.DescribeTime(Run.Time);

    /// <summary>Whether the options or the scenario replace the declared value of this element.</summary>
    public bool IsOverridden(Expr element) => start.IsOverridden(element);

    /// <summary>Another run, in which these overrides follow those of the request.</summary>
    public InitialisedRun RunWith(IEnumerable<Override> overrides) => Initialise(start.Setup.With(overrides));

    /// <summary>The elements of a parameter, or those that a family of states has in this state.</summary>
    public ReadOnlySpan<double> ValuesOf(Symbol family, double[] state) => Memory.Read(family, state, Run.Values.Data);

    /// <summary>The values of a state, by the names of its elements.</summary>
    public Dictionary<string, double> ByName(double[] state) => States.ToDictionary(i => StateNames[i], i => state[i]);

    /// <summary>Evaluates formulas at this state.</summary>
    public ConstantFolder EvaluatorAt(double[] state) => new(element => ValueOf(element, state));

    /// <inheritdoc cref="FirstCase.WithTrace"/>
    public double[] WithTraceOfInfection(double[] state) => FirstCase.WithTrace(state, IsInfected);

    /// <summary>A state near the start in which nothing is empty, so that every flow that can run does.</summary>
    public double[] OccupiedState()
    {
        double extra = OccupyingShare * OdeSystem.MaxNorm(StartingState);
        return Array.ConvertAll(StartingState, value => Math.Abs(value) + extra);
    }

    private InitialisedRun Initialise(RunSetup setup)
    {
        var simulation = new Simulation(System.Compilation.Compiled, Settings with { Method = FrozenSystem.Method });
        simulation.Initialise(setup);
        return new InitialisedRun(setup, simulation.State);
    }

    private double ValueOf(Expr element, double[] state)
    {
        bool isInState = element.IsStateRef && Memory.States.Contains(element.Symbol);
        if (isInState && ConstantFolder.PositionOf(element) is { } position)
            return ValuesOf(element.Symbol, state)[position];

        return start.ValueOf(element);
    }
}

/// <summary>A run of the frozen model that has its parameters and starting values, and takes no step.</summary>
internal sealed record InitialisedRun(RunSetup Setup, RunState State);
