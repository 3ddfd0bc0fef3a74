using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>A model made ready for one kind of method and one choice of columns: smooth rates, and a place for everything.</summary>
internal sealed class LoweredModel
{
    public LoweredModel(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        List<ColumnFamily> columns = [.. columnSets.SelectMany(set => set.Families)];
        Checked = model;
        var read = Expr.SymbolsRead(Roots(model, columns)).ToHashSet();
        Incidences =
        [
            .. model
                .Incidences.Concat(columns.Select(column => column.Incidence).OfType<WindowedIncidence>())
                .Where(tally => read.Contains(tally.Slot)),
        ];
        read.UnionWith(Incidences.Select(tally => tally.Total));
        List<Symbol> totals = [.. model.Flows.Select(flow => flow.Total).Where(read.Contains)];

        Discontinuities = new Discontinuities(model.Places);
        Unlowered =
        [
            .. model.Contributions.Select(
                (each, i) =>
                    i < model.Flows.Count && read.Contains(model.Flows[i].Total)
                        ? each with
                        {
                            Changes = [.. each.Changes, new Term(model.Flows[i].Total.At(each.Indices), 1)],
                        }
                        : each
            ),
        ];
        // Explicit fixed steps read conditions on the state as they come. Newton's method, like error control, needs them held.
        Contributions =
        [
            .. Unlowered.Select(each =>
                each with
                {
                    Value = Discontinuities.Lower(
                        each.Value,
                        freezeSwitches: method.IsAdaptive || method == Method.ImplicitEuler
                    ),
                }
            ),
        ];
        Conditions =
        [
            .. model.Events.Select(e =>
                e.Condition is { } condition ? Discontinuities.Lower(condition, freezeSwitches: true) : null
            ),
        ];
        // A peak may lie between two breakpoints that only its column has.
        var timedColumns = columnSets
            .Where(set => set.IsForPeaks)
            .SelectMany(set => set.Families)
            .Select(column => column.Value)
            .Where(value => value.DependsOn(Depends.Time))
            .ToList();
        foreach (
            var part in Expr.Subexpressions(timedColumns, throughLets: true)
                .Where(part => part.DependsOn(Depends.Time) && !part.DependsOn(Depends.State | Depends.Incidence))
        )
            Discontinuities.Lower(part, freezeSwitches: false);

        List<Symbol> columnInputs = [.. Incidences.Select(incidence => incidence.Slot)];
        if (read.Contains(InfectionStructure.Rt))
            columnInputs.Add(InfectionStructure.Rt);
        Memory = MemoryLayout.Create(
            model.Parameters,
            model.States,
            totals,
            Discontinuities,
            columnInputs,
            canSlide: method.IsAdaptive
        );
        var states = Memory.States;
        Routines = new RoutineEmitter(Memory);

        IsCompartment = new bool[states.End];
        foreach (var state in model.States.Where(state => state.Kind == SymbolKind.Compartment))
            IsCompartment.AsSpan(states[state], state.Size).Fill(true);
        IsInfected = new bool[states.End];
        foreach (var selection in model.Infected)
        {
            foreach (int position in selection.Positions())
                IsInfected[states[selection.Symbol] + position] = true;
        }
        UsesTime =
            Contributions.Any(contribution => contribution.Value.DependsOn(Depends.Time))
            || Discontinuities.Switches.Exists(each => each.Test.DependsOn(Depends.Time));
        bool hasClock = model.Equations.Any(equation =>
            !equation.Value.IsZero && !equation.Value.DependsOn(Depends.State)
        );
        MayHavePulses = UsesTime || hasClock || timedColumns.Count > 0 || Discontinuities.HasBandsOrCyclesOfState;
    }

    public CheckedModel Checked { get; }

    public Discontinuities Discontinuities { get; }

    /// <summary>The flows in order, feeding the totals that are read, and then the equations.</summary>
    public IReadOnlyList<Contribution> Unlowered { get; }

    /// <summary>The same, made smooth.</summary>
    public IReadOnlyList<Contribution> Contributions { get; }

    /// <summary>For each event, its condition if it has one.</summary>
    public IReadOnlyList<Expr?> Conditions { get; }

    public IReadOnlyList<WindowedIncidence> Incidences { get; }

    public MemoryLayout Memory { get; }

    public RoutineEmitter Routines { get; }

    public bool[] IsCompartment { get; }

    public bool[] IsInfected { get; }

    public bool UsesTime { get; }

    public bool MayHavePulses { get; }

    public IEnumerable<Contribution> Flows => Contributions.Take(Checked.Flows.Count);

    public FamilyTable ParameterNames() => ArrayLayout.Of(Checked.Parameters, RunValues.ReservedSlots).Names();

    private static IEnumerable<Expr> Roots(CheckedModel model, IReadOnlyList<ColumnFamily> columns) =>
        [
            .. columns.Select(column => column.Value),
            .. model.Contributions.Select(contribution => contribution.Value),
            .. model.InitialValues.Select(initial => initial.Value.Body),
            .. model.Events.SelectMany(e => e.Terms).OfType<Expr>(),
            .. model
                .Events.SelectMany(e => e.Actions)
                .Concat(model.Scenarios.SelectMany(scenario => scenario.Assignments))
                .Select(act => act is AssignAction assign ? assign.Value : ((MoveAction)act).Amount),
        ];
}
