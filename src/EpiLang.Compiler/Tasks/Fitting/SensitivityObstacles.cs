using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Finds what would make forward sensitivities wrong, as far as that shows before a run.</summary>
internal sealed class SensitivityObstacles
{
    private readonly CheckedModel model;
    private readonly ForwardSensitivities sensitivities;

    private SensitivityObstacles(CheckedModel model, ForwardSensitivities sensitivities)
    {
        this.model = model;
        this.sensitivities = sensitivities;
    }

    /// <summary>The first obstacle, as a clause to follow "because". It is null if there is none.</summary>
    public static string? Find(CheckedModel model, ForwardSensitivities sensitivities)
    {
        var obstacles = new SensitivityObstacles(model, sensitivities);
        return obstacles.FindInRates() ?? obstacles.FindInWindows() ?? obstacles.FindInMoves();
    }

    private string? FindInRates()
    {
        var rates = model.Contributions.Select(contribution => contribution.Value);
        var parts = Expr.Subexpressions(rates, throughLets: true);
        var kink = FindKinkUnderRoot(parts);
        if (kink is null)
            return null;

        string text = model.Places.GetValueOrDefault(kink)?.Text ?? "a condition";
        return $"'{text}' switches at a time that depends on the estimates";
    }

    /// <summary>
    /// Where sqrt(max(x, 0)) leaves 0, its sensitivity changes infinitely fast, which stalls a solver.
    /// </summary>
    private Expr? FindKinkUnderRoot(List<Expr> parts)
    {
        var operands = parts.Where(Domains.HasInfiniteSlopeAtEdge).Select(root => root.Args[0]);
        return Expr.Subexpressions(operands, throughLets: true)
            .Find(part =>
                part.FunctionOrNull?.Kinks is not null && !part.IsTimeInvariant && sensitivities.Affects(part)
            );
    }

    private string? FindInWindows()
    {
        bool isAffected = model.Incidences.Any(incidence => sensitivities.Affects(incidence.Window));
        return isAffected ? "the window of an incidence is estimated" : null;
    }

    /// <summary>
    /// The derivative of a move assumes that it can take all that its source holds, which is false where the source
    /// is shared.
    /// </summary>
    private string? FindInMoves()
    {
        foreach (var modelEvent in model.Events)
        {
            if (modelEvent.Actions.OfType<MoveAction>().Any(move => HasSharedSource(move, modelEvent)))
                return $"'{modelEvent.Place.Text}' moves from a compartment that it also changes otherwise";
        }
        return null;
    }

    private static bool HasSharedSource(MoveAction move, ModelEvent modelEvent)
    {
        var source = move.From.Symbol;
        bool isChangedByOther = modelEvent.Actions.Any(other => other != move && other.ChangedSymbols.Contains(source));
        bool isAlsoDestination = move.To.Symbol == source;
        bool isTakenFromRepeatedly = move.From.Indices.Length != move.From.Element.FreeIndices.Length;
        return isChangedByOther || isAlsoDestination || isTakenFromRepeatedly;
    }
}
