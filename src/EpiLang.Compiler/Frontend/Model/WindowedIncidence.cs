using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>How much has passed through a flow in a recent window of time.</summary>
/// <param name="Slot">The symbol that expressions read. The runtime supplies its value.</param>
/// <param name="Total">The flow's running total.</param>
/// <param name="Window">The length of the window. Null means the time since the previous row.</param>
internal sealed record WindowedIncidence(Symbol Slot, Symbol Total, Expr? Window)
{
    /// <summary>Whether it is incidence(F, gap), which counts from the data's row before. Its window is null.</summary>
    public bool IsOverGap { get; init; }

    public static WindowedIncidence Of(string flow, Symbol total, Expr? window, string windowText, Place? place)
    {
        string name = window is null ? $"incidence({flow})" : $"incidence({flow}, {windowText})";
        var slot = new Symbol(name, SymbolKind.EvaluationInput, total.Dimensions)
        {
            Depends = Depends.State | Depends.Incidence,
            Place = place,
        };
        return new WindowedIncidence(slot, total, window);
    }

    public static WindowedIncidence OverGap(string flow, Symbol total, Place place)
    {
        var slot = new Symbol($"incidence({flow}, gap)", SymbolKind.EvaluationInput, total.Dimensions)
        {
            Depends = Depends.State | Depends.Incidence | Depends.DataRow,
            Place = place,
        };
        return new WindowedIncidence(slot, total, Window: null) { IsOverGap = true };
    }
}
