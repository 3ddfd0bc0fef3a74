using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the routines with which the driver finds the next breakpoint.</summary>
internal static class BreakpointCompiler
{
    public static CompiledBreakpoints Compile(Discontinuities discontinuities, RoutineEmitter routines)
    {
        bool hasFormulas = discontinuities.BreakpointFormulas.Count > 0;
        bool needsSearch = discontinuities.SearchedConditions.Count > 0;
        return new CompiledBreakpoints(
            Roots: hasFormulas ? routines.CompileLazily(() => FormulasSource(discontinuities)) : null,
            TestWindow: needsSearch ? routines.CompileLazily(() => SearchSource(discontinuities)) : null,
            Place: discontinuities.FirstBreakpointPlace
        );
    }

    private static RoutineSource FormulasSource(Discontinuities discontinuities)
    {
        var source = new RoutineSource();
        foreach (var time in discontinuities.BreakpointFormulas)
            source.AddResult(time.FreeIndices, time);
        return source;
    }

    /// <summary>
    /// Result 0 counts the conditions that may change somewhere within the window of time. Result 1 counts those that
    /// certainly do, because they differ at its two ends.
    /// </summary>
    private static RoutineSource SearchSource(Discontinuities discontinuities)
    {
        var bounds = discontinuities.CreateTimeBounds();
        var conditions = discontinuities.SearchedConditions;
        return RoutineSource.Returning([CountWhere(conditions, MayChange), CountWhere(conditions, DiffersAtEnds)]);

        Expr MayChange(Expr condition)
        {
            var range = bounds.Of(condition);
            return Expr.Compare(Op.NotEqual, range.Low, range.High);
        }

        Expr DiffersAtEnds(Expr condition)
        {
            var atStart = condition.Substitute(Symbol.Time.Value, discontinuities.WindowStart.Value);
            var atEnd = condition.Substitute(Symbol.Time.Value, discontinuities.WindowEnd.Value);
            return Expr.Compare(Op.NotEqual, atStart, atEnd);
        }
    }

    /// <summary>An expression for the number of conditions that pass a test, with every stratum counted.</summary>
    private static Expr CountWhere(List<Expr> conditions, Func<Expr, Expr> test)
    {
        var counts = conditions.Select(condition => Expr.Sum(condition.FreeIndices, Expr.Indicator(test(condition))));
        return Expr.Add(counts);
    }
}
