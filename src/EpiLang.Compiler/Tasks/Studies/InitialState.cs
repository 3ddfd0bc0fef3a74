using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>A model's parameters and starting state under some options.</summary>
internal sealed class InitialState
{
    public InitialState(ModelCache shapes, ModelOptions options)
    {
        shapes.OneScenario(options);
        Plan = StudyPlanner.Plan(
            shapes,
            options.ForRun().With(run => (run.Method, run.Table) = (Method.Auto, Table.Final))
        );
        var simulation = new Simulation(Plan.Study.FirstVariant.Model, Plan.Study.Settings);
        simulation.Initialise(Plan.Study.SetupOf(0));
        Run = simulation.State;
    }

    public StudyPlanner Plan { get; }

    public RunState Run { get; }

    public CheckedModel Model => Plan.Model;

    public LoweredModel Lowered => Plan.Compiler.Lowered;

    /// <summary>The values of formulas at the start, or at another state.</summary>
    public ConstantFolder Folder(double[]? state = null) => new(element => ValueOf(element, state ?? Run.Y));

    public double ValueOf(Expr element, double[] state)
    {
        var (memory, symbol) = (Lowered.Memory, element.Symbol);
        if (symbol == Symbol.Time)
            return Run.Time;
        if (ConstantFolder.Position(element) is not { } position)
            return double.NaN;
        return memory.States.Contains(symbol) ? state[memory.States[symbol] + position]
            : memory.Values.Contains(symbol) ? Run.Values.Data[memory.Values[symbol] + position]
            : 0;
    }
}
