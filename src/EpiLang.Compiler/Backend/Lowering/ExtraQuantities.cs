using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// What a run must compute besides the declared states. Each of these costs time and memory, so it is included only if
/// the model or a column reads it.
/// </summary>
/// <param name="Incidences">The incidences that are read.</param>
/// <param name="FlowTotals">The running totals that are read, directly or through an incidence.</param>
/// <param name="ColumnInputs">What the recorders supply: incidences, numbers from the data, and Rt.</param>
internal sealed record ExtraQuantities(
    IReadOnlyList<WindowedIncidence> Incidences,
    IReadOnlyList<Symbol> FlowTotals,
    IReadOnlyList<Symbol> ColumnInputs
)
{
    public static ExtraQuantities Find(CheckedModel model, IReadOnlyList<ColumnSet> columnSets)
    {
        List<ColumnFamily> columns = [.. columnSets.SelectMany(set => set.Families)];
        var symbolsRead = Expr.SymbolsRead(EvaluatedExpressions(model, columns)).ToHashSet();

        var incidencesOfColumns = columns.Select(column => column.Incidence).OfType<WindowedIncidence>();
        var allIncidences = model.Incidences.Concat(incidencesOfColumns);
        var incidences = allIncidences.Where(incidence => symbolsRead.Contains(incidence.Slot)).ToList();

        symbolsRead.UnionWith(incidences.Select(incidence => incidence.Total));
        var flowTotals = model.Flows.Select(flow => flow.Total).Where(symbolsRead.Contains).ToList();

        var columnInputs = incidences.ConvertAll(incidence => incidence.Slot);
        var dataInputs = model.Observations.SelectMany(observation => observation.DataInputs);
        columnInputs.AddRange(dataInputs.Distinct());
        if (symbolsRead.Contains(InfectionStructure.Rt))
            columnInputs.Add(InfectionStructure.Rt);
        return new ExtraQuantities(incidences, flowTotals, columnInputs);
    }

    private static List<Expr> EvaluatedExpressions(CheckedModel model, List<ColumnFamily> columns)
    {
        var triggerTerms = model.Events.SelectMany(modelEvent => modelEvent.Terms).OfType<Expr>();
        var eventActions = model.Events.SelectMany(modelEvent => modelEvent.Actions);
        var scenarioAssignments = model.Scenarios.SelectMany(scenario => scenario.Assignments);
        return
        [
            .. columns.Select(column => column.Value),
            .. model.Contributions.Select(contribution => contribution.Value),
            .. model.InitialValues.Select(initial => initial.Value.Body),
            .. triggerTerms,
            .. eventActions.Select(RightSideOf),
            .. scenarioAssignments.Select(assignment => assignment.Value),
        ];
    }

    private static Expr RightSideOf(ModelAction action) =>
        action switch
        {
            AssignAction assignment => assignment.Value,
            MoveAction move => move.Amount,
            _ => throw new ArgumentException("An action of an unknown kind.", nameof(action)),
        };
}
