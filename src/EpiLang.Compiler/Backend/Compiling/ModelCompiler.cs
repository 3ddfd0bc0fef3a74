using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>A checked model to the delegates that the runtime calls. Each is compiled only when it is first needed.</summary>
internal sealed class ModelCompiler
{
    private readonly CheckedModel model;

    private ModelCompiler(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        if (method.IsStochastic)
            RequireJumps(model);
        (this.model, Lowered) = (model, new LoweredModel(model, columnSets, method));
        var (states, routines) = (Lowered.Memory.States, Lowered.Routines);
        var (dynamics, timing) = (new DynamicsCompiler(Lowered), new TimingCompiler(Lowered));
        Compiled = new CompiledModel
        {
            States = states.Names(),
            Parameters = Lowered.ParameterNames(),
            IsCompartment = Lowered.IsCompartment,
            KeepsRelativeAccuracy = RelativeVariables(),
            UsesTime = Lowered.UsesTime,
            MayHavePulses = Lowered.MayHavePulses,
            NewValues = () => new double[Lowered.Memory.Values.End],
            OverrideSlots = Lowered.Memory.OverrideSlots,
            Initialise = routines.CompileLazily(Initialisation),
            Requirements = [.. model.Requirements.Select(requirement => requirement.Error)],
            Scenarios = model.Scenarios.ToDictionary(
                scenario => scenario.Name,
                scenario => routines.CompileLazily(() => Overrides(scenario))
            ),
            ColumnSets = [.. columnSets.Select(set => CompileColumns(set.Families))],
            Intermediates = LargeStack.Lazy(() =>
                Named(Intermediates([.. columnSets.SelectMany(set => set.Families)]))
            ),
            Dynamics = dynamics.Dynamics(),
            Flows = dynamics.Flows(),
            Infection = LargeStack.Lazy(dynamics.Infection),
            Breakpoints = timing.Breakpoints(),
            Switches = timing.Switches(),
            Events = timing.Events(method.IsStochastic),
        };
    }

    public LoweredModel Lowered { get; }

    public CompiledModel Compiled { get; }

    /// <summary>With no set of columns, the compiled model has one that is empty.</summary>
    public static Compilation Compile(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        var compiler = LargeStack.Run(() =>
            new ModelCompiler(model, columnSets.Count > 0 ? columnSets : [new ColumnSet([])], method)
        );
        return new Compilation(compiler.Lowered, compiler.Lowered.Routines, compiler.Compiled);
    }

    private CompiledColumns CompileColumns(IReadOnlyList<ColumnFamily> columns)
    {
        var memory = Lowered.Memory;
        var read = Expr.SymbolsRead(columns.Select(column => column.Value)).ToHashSet();
        var incidences = Lowered.Incidences.Where(incidence => read.Contains(incidence.Slot)).ToList();
        var named = Named(columns);
        return new CompiledColumns(
            named.Names,
            named.Routine,
            ColumnStates(columns),
            incidences.ConvertAll(incidence => new IncidenceCounter(
                memory.States[incidence.Total],
                incidence.Total.Size,
                memory.Values[incidence.Slot],
                incidence.Window is not null,
                incidence.Slot.Place
            )),
            Lowered.Routines.CompileLazily(() =>
                RoutineSource.Returning(incidences.Select(incidence => incidence.Window ?? Expr.Zero))
            ),
            read.Contains(InfectionStructure.Rt) ? memory.Values[InfectionStructure.Rt] : null
        );
    }

    private static void RequireJumps(CheckedModel model)
    {
        if (model.Equations is [var equation, ..])
            throw RunErrors.UnsuitedMethod(
                equation.Place,
                $"'{equation.State.Name}' follows an equation, and a stochastic run knows only flows",
                "write its gains and losses as flows, or use a deterministic method"
            );
        if (model.Flows.FirstOrDefault(flow => flow.Changes.Any(term => !term.Count.IsInteger)) is { } fractional)
            throw RunErrors.UnsuitedMethod(
                fractional.Rate.Place,
                $"flow '{fractional.Rate.Name}' moves a fraction of a person",
                "use whole counts in the flow, or a deterministic method"
            );
    }

    // Without an 'infected' line, any variable might be the one that comes back.
    private bool[] RelativeVariables()
    {
        bool[] relative = [.. Lowered.IsInfected];
        if (model.Infected.Count == 0)
            relative.AsSpan(0, model.StateCount).Fill(true);
        return relative;
    }

    private RoutineSource Initialisation()
    {
        var program = new RoutineSource { ComputesLetsOnDemand = true };
        foreach (var total in Lowered.Memory.States.Symbols.Except(model.States))
            program.Statements.Add(LoopStatement.Defining(total, new Definition(total.NewIndices(), Expr.Zero)));
        foreach (var (symbol, value) in model.InitialValues)
        {
            var given = Lowered.Memory.OverrideOf(symbol.At(value.Indices));
            program.Statements.Add(
                LoopStatement.Defining(
                    symbol,
                    value with
                    {
                        Body = Expr.If(Expr.Compare(Op.Equal, given, given), given, value.Body),
                    }
                )
            );
        }
        foreach (
            var broken in model.Requirements.Select(requirement => Expr.Indicator(Expr.Not(requirement.Condition)))
        )
            program.AddResult(Expr.Indicator(Expr.Compare(Op.Equal, Expr.Sum(broken.FreeIndices, broken), 0)));
        return program;
    }

    private RoutineSource Overrides(Scenario scenario) =>
        new()
        {
            Results = ArrayLayout.Of(model.Parameters.Concat(model.States)),
            Statements =
            [
                .. scenario.Assignments.Select(assign =>
                    LoopStatement.Set(assign.Target.Element, assign.Target.Indices, assign.Value, assign.Target.Guard)
                ),
            ],
        };

    private NamedRoutine Named(IReadOnlyList<ColumnFamily> columns)
    {
        var program = new RoutineSource();
        var names = new List<Family>();
        foreach (var column in columns)
        {
            names.Add(column.Names with { Offset = program.Results.End });
            program.AddResult(column.Indices, column.Value);
        }
        return new NamedRoutine(new FamilyTable(names), Lowered.Routines.CompileLazily(() => program));
    }

    private int[] ColumnStates(IReadOnlyList<ColumnFamily> columns)
    {
        var positions = new List<int>();
        foreach (var column in columns)
        {
            if (column.Value.IsStateRef)
                positions.AddRange(
                    Addresses.Of(column.Indices, Expr.True, column.Value, Lowered.Memory.States[column.Value.Symbol])
                );
            else
                for (int k = column.Names.Size; k > 0; k--)
                    positions.Add(-1);
        }
        return [.. positions];
    }

    private List<ColumnFamily> Intermediates(IReadOnlyList<ColumnFamily> columns)
    {
        Expr[] rates =
        [
            .. model.Flows.Select(flow => flow.Rate.At(flow.Indices)),
            .. model.Equations.Select(equation =>
                Symbol
                    .Let(equation.State.Name + "'", new(equation.Indices, equation.Value), equation.Place)
                    .At(equation.Indices)
            ),
        ];
        return
        [
            .. Expr.SymbolsRead([.. rates, .. columns.Select(column => column.Value)])
                .Where(symbol => symbol.Definition is not null)
                .Select(symbol => NameSelector.SelectWhole(symbol).AsColumns()),
        ];
    }
}
