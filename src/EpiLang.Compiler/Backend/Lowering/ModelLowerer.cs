using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>The first stage of the back end, which turns a checked model into a <see cref="LoweredModel"/>.</summary>
internal static class ModelLowerer
{
    public static LoweredModel Lower(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        var extras = ExtraQuantities.Find(model, columnSets);
        var asWritten = ContributionsWithTotals(model, extras.FlowTotals);
        var timedPeaks = PeakColumnsThatUseTime(columnSets);

        var discontinuities = new Discontinuities(model.Places);
        var comparisons = new UndefinedComparisons();
        var contributions = SmoothRates(asWritten, method, comparisons, discontinuities);
        var eventConditions = SmoothEventConditions(model, discontinuities);
        var triggerChecks = WatchTriggers(model, comparisons, discontinuities);
        RecordBreakpointsOfPeaks(timedPeaks, discontinuities);

        var memory = MemoryLayout.Create(
            model.Parameters,
            model.States,
            extras.FlowTotals,
            discontinuities,
            extras.ColumnInputs,
            canSlide: method.HasSwitchesInRates
        );

        bool usesTime = UsesTime(contributions, discontinuities);
        bool mayHavePulses =
            usesTime || HasClock(model) || timedPeaks.Count > 0 || discontinuities.HasBandsOrCyclesOfState;
        return new LoweredModel
        {
            Checked = model with { Events = [.. model.Events.Select(each => ExposeInEvent(each, comparisons))] },
            ContributionsAsWritten = asWritten,
            Contributions = contributions,
            EventConditions = eventConditions,
            TriggerChecks = triggerChecks,
            Discontinuities = discontinuities,
            Incidences = extras.Incidences,
            Memory = memory,
            IsCompartment = memory.StateMask(model.States.Where(state => state.Kind == SymbolKind.Compartment)),
            IsInfected = memory.StateMask(model.Infected),
            UsesTime = usesTime,
            MayHavePulses = mayHavePulses,
        };
    }

    /// <summary>The flows and then the equations. A flow whose total is simulated also adds to that total.</summary>
    private static List<Contribution> ContributionsWithTotals(CheckedModel model, IReadOnlyList<Symbol> flowTotals)
    {
        var simulatedTotals = flowTotals.ToHashSet();
        var contributions = new List<Contribution>();
        foreach (var flow in model.Flows)
        {
            var contribution = Contribution.Of(flow);
            if (simulatedTotals.Contains(flow.Total))
            {
                var gainOfTotal = new Term(flow.Total.At(flow.Indices), Count: 1);
                contribution = contribution with { Changes = [.. flow.Changes, gainOfTotal] };
            }
            contributions.Add(contribution);
        }

        contributions.AddRange(model.Equations.Select(Contribution.Of));
        return contributions;
    }

    private static List<Expr> PeakColumnsThatUseTime(IReadOnlyList<ColumnSet> columnSets)
    {
        var peakColumns = columnSets.Where(set => set.IsForPeaks).SelectMany(set => set.Families);
        return [.. peakColumns.Select(column => column.Value).Where(value => value.DependsOn(Depends.Time))];
    }

    private static List<Contribution> SmoothRates(
        List<Contribution> contributions,
        Method method,
        UndefinedComparisons comparisons,
        Discontinuities discontinuities
    )
    {
        bool makeSwitches = method.HasSwitchesInRates;
        return contributions.ConvertAll(Smooth);

        Contribution Smooth(Contribution contribution)
        {
            var smoothRate = discontinuities.Smooth(comparisons.Expose(contribution.Value), makeSwitches);
            return contribution with { Value = smoothRate };
        }
    }

    private static List<Expr?> SmoothEventConditions(CheckedModel model, Discontinuities discontinuities)
    {
        var conditions = new List<Expr?>();
        foreach (var modelEvent in model.Events)
        {
            var condition = modelEvent.Condition;
            conditions.Add(condition is null ? null : discontinuities.Smooth(condition, makeSwitches: true));
        }
        return conditions;
    }

    private static List<Symbol> WatchTriggers(
        CheckedModel model,
        UndefinedComparisons comparisons,
        Discontinuities discontinuities
    )
    {
        var checks = new List<Symbol>();
        foreach (var modelEvent in model.Events)
        {
            var check = modelEvent.Condition is { } condition ? comparisons.CheckOf(condition) : Expr.Zero;
            if (check.IsZero)
                continue;

            // The check's switch hands the driver the step in which it fails.
            discontinuities.Smooth(check, makeSwitches: true);
            checks.Add(Symbol.Let("when", new Definition([], check), modelEvent.Place));
        }
        return checks;
    }

    /// <summary>Covers the times and the actions. A condition is covered by <see cref="WatchTriggers"/>.</summary>
    private static ModelEvent ExposeInEvent(ModelEvent modelEvent, UndefinedComparisons comparisons)
    {
        return modelEvent with
        {
            Terms = Array.ConvertAll(modelEvent.Terms, ExposeInTerm),
            Actions = [.. modelEvent.Actions.Select(ExposeInAction)],
        };

        Expr? ExposeInTerm(Expr? term) => term is null || term.IsCondition ? term : comparisons.Expose(term);

        ModelAction ExposeInAction(ModelAction action) =>
            action switch
            {
                AssignAction assignment => assignment with { Value = comparisons.Expose(assignment.Value) },
                MoveAction move => move with { Amount = comparisons.Expose(move.Amount) },
                _ => action,
            };
    }

    // A peak may lie between two breakpoints that only its column has. The column itself is evaluated as written, so
    // its smooth form is not kept.
    private static void RecordBreakpointsOfPeaks(List<Expr> columns, Discontinuities discontinuities)
    {
        foreach (var part in Expr.Subexpressions(columns, throughLets: true))
        {
            bool isOfTimeAlone = part.DependsOn(Depends.Time) && !part.DependsOn(Depends.State | Depends.Incidence);
            if (isOfTimeAlone)
                discontinuities.Smooth(part, makeSwitches: false);
        }
    }

    private static bool UsesTime(List<Contribution> contributions, Discontinuities discontinuities) =>
        contributions.Exists(contribution => contribution.Value.DependsOn(Depends.Time))
        || discontinuities.Switches.Exists(@switch => @switch.Test.DependsOn(Depends.Time));

    /// <summary>Whether a state moves whatever the others do, as in x' = 1, so that it can stand in for t.</summary>
    private static bool HasClock(CheckedModel model) =>
        model.Equations.Any(equation => !equation.Value.IsZero && !equation.Value.DependsOn(Depends.State));
}
