using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles what tau-leaping watches: the rates, the margins of thresholds, and how they change.</summary>
internal static class LeapGuideCompiler
{
    /// <summary>Beyond this, one step of a floor is under 1% of its value, and is no threshold to stop for.</summary>
    private const int MaxWatchedFloor = 100;

    public static CompiledLeapGuide Compile(LoweredModel model, RoutineEmitter routines)
    {
        var watched = new RoutineSource { IsInStepLoop = true };
        foreach (var flow in model.Flows)
            watched.AddResult(flow.Indices, flow.Value, flow.Guard);
        foreach (var margin in FindThresholds(model).Select(MarginOf).Distinct())
            watched.AddResult(margin.FreeIndices, margin);

        return new CompiledLeapGuide(
            Watched: routines.CompileLazily(() => watched),
            Partials: JacobianCompiler.CompileForResults(watched, Depends.State, model.Memory.States, routines),
            RateRanges: routines.CompileLazily(() => RateRangesSource(model))
        );
    }

    /// <summary>
    /// The comparisons and step functions of the state, at which a rate or an event's condition changes.
    /// </summary>
    private static IEnumerable<Expr> FindThresholds(LoweredModel model)
    {
        var rates = model.Flows.Select(flow => flow.Value);
        var testsOfEvents = model.Discontinuities.Switches.Select(@switch => @switch.Test);
        var parts = Expr.Subexpressions(rates.Concat(testsOfEvents), throughLets: true);

        var jumps = parts.Where(Discontinuities.IsJump);
        var kinks = parts.SelectMany(part => part.FunctionOrNull?.Kinks?.Invoke(part.Args) ?? []);
        return jumps.Concat(kinks).Where(IsThresholdOfState);
    }

    private static bool IsThresholdOfState(Expr part) => Discontinuities.IsJump(part) && part.DependsOn(Depends.State);

    private static Expr MarginOf(Expr threshold)
    {
        if (threshold.IsComparison)
            return threshold.Args[0] - threshold.Args[1];

        // The steps of a table lie where only it knows, so its argument is merely kept from changing much.
        var x = threshold.Args[0];
        if (threshold.Function != Functions.Floor)
            return x;

        var fraction = x - threshold;
        var isWatched = Expr.Compare(Op.Less, Functions.Abs[x], MaxWatchedFloor);
        return Expr.If(isWatched, Functions.Min[fraction, 1 - fraction], x);
    }

    private static RoutineSource RateRangesSource(LoweredModel model)
    {
        var bounds = model.Discontinuities.CreateTimeBounds();
        var source = new RoutineSource { IsInStepLoop = true };
        foreach (var flow in model.Flows)
            source.AddResult(flow.Indices, bounds.Of(flow.Value).Low, flow.Guard);
        foreach (var flow in model.Flows)
            source.AddResult(flow.Indices, bounds.Of(flow.Value).High, flow.Guard);
        return source;
    }
}
