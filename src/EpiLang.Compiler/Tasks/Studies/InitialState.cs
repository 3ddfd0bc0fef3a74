using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>A model's parameters and starting state under some options, computed as a run would compute them.</summary>
internal sealed class InitialState
{
    private InitialState(ModelShape shape, Compilation compilation, RunSetup setup, RunState run)
    {
        Shape = shape;
        Compilation = compilation;
        Setup = setup;
        Run = run;
    }

    public ModelShape Shape { get; }

    /// <summary>The model compiled with its default columns.</summary>
    public Compilation Compilation { get; }

    /// <summary>The scenario and the overrides that the options give.</summary>
    public RunSetup Setup { get; }

    /// <summary>A run that has been initialised, and has taken no step.</summary>
    public RunState Run { get; }

    public CheckedModel Model => Shape.Model;

    public RunSettings Settings => Run.Settings;

    public static InitialState Compute(ModelCache cache, ModelOptions options)
    {
        ScenarioNames.ParseOne(cache.Declared, options.Scenario);
        var runOptions = options.ToRunOptions();
        runOptions.Method = Method.Auto;
        runOptions.Table = Table.Final;

        var planner = StudyPlanner.Create(cache, runOptions);
        var study = planner.Plan(ColumnChoice.Default);
        var setup = study.SetupOf(run: 0);
        var simulation = new Simulation(study.FirstVariant.Model, study.Settings);
        simulation.Initialise(setup);

        var compilation = planner.FirstShape.Compile(Method.Auto, ColumnChoice.Default);
        return new InitialState(planner.FirstShape, compilation, setup, simulation.State);
    }

    /// <summary>Evaluates formulas at the start.</summary>
    public ConstantFolder Evaluator() => new(ValueOf);

    /// <summary>The elements of a parameter, a compartment or a state.</summary>
    public ReadOnlySpan<double> ValuesOf(Symbol family) => Compilation.Memory.Read(family, Run.Y, Run.Values.Data);

    /// <summary>The time, or an element whose indices are numbers. One that is out of range has no value.</summary>
    public double ValueOf(Expr element)
    {
        if (element.Symbol == Symbol.Time)
            return Run.Time;
        if (ConstantFolder.PositionOf(element) is not { } position)
            return double.NaN;

        // What has no place in memory is a running total or an incidence that no column reads, and these start at 0.
        return Compilation.Memory.Contains(element.Symbol) ? ValuesOf(element.Symbol)[position] : 0;
    }

    /// <summary>Whether the options or the scenario replace the declared value of this element.</summary>
    public bool IsOverridden(Expr element) => !double.IsNaN(ValueOf(Compilation.Memory.OverrideOf(element)));
}
