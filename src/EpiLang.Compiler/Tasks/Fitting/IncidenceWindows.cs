using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// Gives a window to each observed incidence that names none. In a run it would cover the time since the previous row,
/// but the rows of a fit lie wherever there are data, so a missing week would double the next.
/// </summary>
internal static class IncidenceWindows
{
    public static bool AreNeededBy(Observation observation, CheckedModel model) =>
        IncidencesWithoutWindow(observation, model).Count > 0;

    /// <summary>The model in which each observation reads incidences of its own, over its own window.</summary>
    public static CheckedModel Apply(CheckedModel model, double?[] windows)
    {
        var incidences = model.Incidences.ToList();
        var observations = new List<Observation>();
        for (int k = 0; k < model.Observations.Count; k++)
        {
            var observation = model.Observations[k];
            var replacements = windows[k] is { } window ? WindowedCopies(observation, model, window) : [];
            incidences.AddRange(replacements.Values);
            observations.Add(ReplaceIncidences(observation, replacements));
        }
        return model with { Incidences = incidences, Observations = observations };
    }

    private static List<WindowedIncidence> IncidencesWithoutWindow(Observation observation, CheckedModel model)
    {
        var symbolsRead = Expr.SymbolsRead(observation.Arguments);
        var observed = model.Incidences.Where(incidence => symbolsRead.Contains(incidence.Slot));
        return [.. observed.Where(incidence => incidence.Window is null)];
    }

    /// <summary>The copies, by the slots of the incidences that they replace.</summary>
    private static Dictionary<Symbol, WindowedIncidence> WindowedCopies(
        Observation observation,
        CheckedModel model,
        double window
    )
    {
        var copies = new Dictionary<Symbol, WindowedIncidence>();
        foreach (var original in IncidencesWithoutWindow(observation, model))
        {
            // A copy is never a column, so it needs no name.
            var copy = WindowedIncidence.Of(
                flow: "",
                original.Total,
                Rational.From(window),
                windowText: "",
                original.Slot.Place
            );
            copies.Add(original.Slot, copy);
        }
        return copies;
    }

    private static Observation ReplaceIncidences(
        Observation observation,
        Dictionary<Symbol, WindowedIncidence> replacements
    )
    {
        var rewriter = new Rewriter(Replace);
        return observation with { Arguments = Array.ConvertAll(observation.Arguments, rewriter.Rewrite) };

        Expr Replace(Expr expression, Rewriter self)
        {
            if (expression.Op == Op.Ref && replacements.TryGetValue(expression.Symbol, out var replacement))
                return Expr.Ref(replacement.Slot, expression.Args);
            return self.RewriteThroughLets(expression);
        }
    }
}
