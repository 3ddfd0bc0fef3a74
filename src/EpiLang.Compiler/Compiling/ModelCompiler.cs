using EpiLang.Compiler.Checked;
using EpiLang.Compiler.Lowering;
using EpiLang.Compiler.Symbolic;
using EpiLang.Compiler.Text;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Compiling;

/// <summary>A checked model to the delegates that the runtime calls. Each is compiled only when it is first needed.</summary>
internal sealed class ModelCompiler
{
    private readonly CheckedModel model;

    private ModelCompiler(CheckedModel model, IReadOnlyList<ColumnFamily> columns, Method method, bool forPeaks)
    {
        if (method.IsStochastic) RequireJumps(model);
        (this.model, Lowered) = (model, new LoweredModel(model, columns, method, forPeaks));
        var (states, routines) = (Lowered.Memory.States, Lowered.Routines);
        var (dynamics, timing) = (new DynamicsCompiler(Lowered), new TimingCompiler(Lowered));
        Compiled = new CompiledModel
        {
            States = states.Names(),
            Parameters = Lowered.ParameterNames(),
            IsCompartment = Lowered.IsCompartment,
            KeepsRelativeAccuracy = RelativeVariables(),
            UsesTime = Lowered.UsesTime,
            MayPulse = Lowered.MayPulse,
            NewValues = () => new double[Lowered.Memory.Values.End],
            Given = Lowered.GivenStart..Lowered.ModeStart,
            Initialise = routines.Later(Initialisation),
            Requirements = [.. model.Requirements.Select(requirement => requirement.Otherwise)],
            Scenarios = model.Scenarios.ToDictionary(scenario => scenario.Name, scenario => routines.Later(() => Overrides(scenario))),
            Columns = Named(columns),
            ColumnStates = ColumnStates(columns),
            Incidences = [.. Lowered.Tallies.Select(tally => new Incidence(states[tally.Total], tally.Total.Size, Lowered.Memory.Values[tally.Slot], tally.Window is not null, tally.Slot.Place))],
            Windows = routines.Later(() => Program.Giving(Lowered.Tallies.Select(tally => tally.Window ?? Expr.Zero))),
            Intermediates = DeepStack.Lazy(() => Named(Intermediates(columns))),
            Dynamics = dynamics.Dynamics(),
            Flows = dynamics.Flows(),
            Infection = DeepStack.Lazy(dynamics.Infection),
            RtSlot = Lowered.RtSlot,
            Breakpoints = timing.Breakpoints(),
            Switches = timing.Switches(),
            Events = timing.Events(method.IsStochastic),
        };
    }

    public LoweredModel Lowered { get; }

    public CompiledModel Compiled { get; }

    public static ModelCompiler Compile(CheckedModel model, IReadOnlyList<ColumnFamily> columns, Method method, bool forPeaks = false) =>
        DeepStack.Run(() => new ModelCompiler(model, columns, method, forPeaks));

    /// <summary>Compartments and states as declared, then the outputs.</summary>
    public static List<ColumnFamily> DefaultColumns(CheckedModel model) => [.. model.States.Concat(model.Outputs).Select(symbol => NameSelector.Whole(symbol).AsColumns())];

    private static void RequireJumps(CheckedModel model)
    {
        if (model.Equations is [var equation, ..])
            throw RunErrors.UnsuitedMethod(equation.Place, $"'{equation.State.Name}' follows an equation, and a stochastic run knows only flows", "write its gains and losses as flows, or use a deterministic method");
        if (model.Flows.FirstOrDefault(flow => flow.Changes.Any(term => !term.Count.IsInteger)) is { } fractional)
            throw RunErrors.UnsuitedMethod(fractional.Rate.Place, $"flow '{fractional.Rate.Name}' moves a fraction of a person", "use whole counts in the flow, or a deterministic method");
    }

    // Without an 'infected' line, any variable might be the one that comes back.
    private bool[] RelativeVariables()
    {
        bool[] relative = [.. Lowered.IsInfected];
        if (model.Infected.Count == 0) relative.AsSpan(0, model.StateCount).Fill(true);
        return relative;
    }

    private Program Initialisation()
    {
        var program = new Program { LetsWait = true };
        foreach (var total in Lowered.Memory.States.Symbols.Except(model.States)) program.Statements.Add(Statement.Defining(total, new Definition(total.NewIndices(), Expr.Zero)));
        foreach (var (symbol, value) in model.Initials)
        {
            var given = Lowered.Given(symbol.At(value.Indices));
            program.Statements.Add(Statement.Defining(symbol, value with { Body = Expr.If(Expr.Compare(Op.Equal, given, given), given, value.Body) }));
        }
        foreach (var broken in model.Requirements.Select(requirement => Expr.Indicator(Expr.Not(requirement.Condition))))
            program.Give(Expr.Indicator(Expr.Compare(Op.Equal, Expr.Sum(broken.FreeIndices, broken), 0)));
        return program;
    }

    private Program Overrides(Scenario scenario) => new()
    {
        Results = Layout.Of(model.Parameters.Concat(model.States)),
        Statements = [.. scenario.Assignments.Select(assign => Statement.Set(assign.Target.Element, assign.Target.Indices, assign.Value, assign.Target.Guard))],
    };

    private NamedRoutine Named(IReadOnlyList<ColumnFamily> columns)
    {
        var program = new Program();
        var names = new List<Family>();
        foreach (var column in columns)
        {
            names.Add(column.Names with { Offset = program.Results.End });
            program.Give(column.Indices, column.Value);
        }
        return new NamedRoutine(new FamilyTable(names), Lowered.Routines.Later(() => program));
    }

    private int[] ColumnStates(IReadOnlyList<ColumnFamily> columns)
    {
        var positions = new List<int>();
        foreach (var column in columns)
        {
            if (column.Value.ReadsState) positions.AddRange(Addresses.Of(column.Indices, Expr.True, column.Value, Lowered.Memory.States[column.Value.Symbol]));
            else for (int k = column.Names.Size; k > 0; k--) positions.Add(-1);
        }
        return [.. positions];
    }

    private List<ColumnFamily> Intermediates(IReadOnlyList<ColumnFamily> columns)
    {
        Expr[] rates = [.. model.Flows.Select(flow => flow.Rate.At(flow.Indices)), .. model.Equations.Select(equation => Symbol.Let(equation.State.Name + "'", new(equation.Indices, equation.Value), equation.Place).At(equation.Indices))];
        return [.. Expr.Symbols([.. rates, .. columns.Select(column => column.Value)]).Where(symbol => symbol.Definition is not null).Select(symbol => NameSelector.Whole(symbol).AsColumns())];
    }
}
