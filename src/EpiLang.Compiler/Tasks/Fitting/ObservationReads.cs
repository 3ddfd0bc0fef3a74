using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Says what the arguments of an observation read, directly or through lets.</summary>
internal static class ObservationReads
{
    /// <summary>Whether it reads incidence(F), which counts over the span of each datum.</summary>
    public static bool HasIncidenceWithoutWindow(Observation observation, CheckedModel model) =>
        Incidences(observation, model).Exists(incidence => incidence is { Window: null, IsOverGap: false });

    /// <summary>Whether it reads incidence(F, gap).</summary>
    public static bool HasIncidenceOverGap(Observation observation, CheckedModel model) =>
        Incidences(observation, model).Exists(incidence => incidence.IsOverGap);

    /// <summary>The windows of its other incidences, such as the 7 of incidence(F, 7).</summary>
    public static List<Expr> WrittenWindows(Observation observation, CheckedModel model) =>
        [.. Incidences(observation, model).Select(incidence => incidence.Window).OfType<Expr>()];

    /// <summary>Whether it reads cumulative(F).</summary>
    public static bool HasCumulative(Observation observation, CheckedModel model)
    {
        var symbolsRead = Expr.SymbolsRead(observation.Arguments);
        return model.Flows.Any(flow => symbolsRead.Contains(flow.Total));
    }

    /// <summary>Whether it reads an incidence, and no compartment, state or cumulative(F).</summary>
    public static bool HasOnlyIncidences(Observation observation, CheckedModel model)
    {
        bool readsState = Expr.SymbolsRead(observation.Arguments).Exists(symbol => symbol.IsState);
        return !readsState && Incidences(observation, model).Count > 0;
    }

    private static List<WindowedIncidence> Incidences(Observation observation, CheckedModel model)
    {
        var symbolsRead = Expr.SymbolsRead(observation.Arguments);
        return [.. model.Incidences.Where(incidence => symbolsRead.Contains(incidence.Slot))];
    }
}
