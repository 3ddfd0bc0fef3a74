using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Interval arithmetic, done symbolically: expressions for the least and the greatest value while t runs through a window.
/// For a condition they say whether it must hold, and whether it may.
/// </summary>
internal sealed class TimeBounds(Expr start, Expr end)
{
    private readonly Dictionary<Expr, Interval> done = [];

    public Interval Of(Expr e)
    {
        if (!e.DependsOn(Depends.Time))
            return new(e, e);
        if (!done.TryGetValue(e, out var bounds))
            done[e] = bounds = Compute(e);
        return bounds;
    }

    private static Interval Hull(params Expr[] values) => new(Min[[.. values.Distinct()]], Max[[.. values.Distinct()]]);

    private static Expr NearestZero(Interval x) => Max[x.Low, Min[x.High, 0]];

    private static Interval Times(Interval a, Interval b) =>
        a.Low == a.High && a.Low.IsNumber
            ? a.Low.Number.Sign >= 0
                ? new(a.Low * b.Low, a.Low * b.High)
                : new(a.Low * b.High, a.Low * b.Low)
            : Hull(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High);

    private Interval Compute(Expr e)
    {
        if (e.Op == Op.Ref)
            return e.Let is { } let ? Of(let.At(e.Args)) : new(start, end);
        Interval[] x = Array.ConvertAll(e.Args, Of);
        Expr[] lows = Array.ConvertAll(x, bounds => bounds.Low),
            highs = Array.ConvertAll(x, bounds => bounds.High);
        switch (e.Op)
        {
            case Op.Mul:
                var steady = Mul([e.Number, .. e.Args.Where(factor => !factor.DependsOn(Depends.Time))]);
                return Times(
                    new(steady, steady),
                    e.Args.Where(factor => factor.DependsOn(Depends.Time)).Select(Of).Aggregate(Times)
                );
            case Op.Pow:
                return Hull([
                    .. new[] { lows[0], highs[0], x[0].Low == x[0].High ? lows[0] : NearestZero(x[0]) }.SelectMany(
                        @base => new[] { Pow(@base, lows[1]), Pow(@base, highs[1]) }
                    ),
                ]);
            case Op.Call when e.Function.Bounds is { } bounds:
                var (low, high) = bounds(lows[0], highs[0]);
                return new(low, high);
            case Op.Call when e.Function.Monotonicity == Monotonicity.MinimumAtZero:
                return new(e.Function[NearestZero(x[0])], Max[e.Function[lows], e.Function[highs]]);
            case Op.Call when e.Function.Monotonicity == Monotonicity.Decreasing:
            case Op.Not:
                return new(e.WithArgs(highs), e.WithArgs(lows));
            case Op.If:
                return new(
                    If(lows[0], lows[1], If(highs[0], Min[lows[1], lows[2]], lows[2])),
                    If(lows[0], highs[1], If(highs[0], Max[highs[1], highs[2]], highs[2]))
                );
            case Op.Less or Op.LessEqual:
                return new(e.WithArgs([highs[0], lows[1]]), e.WithArgs([lows[0], highs[1]]));
            case Op.Greater or Op.GreaterEqual:
                return new(e.WithArgs([lows[0], highs[1]]), e.WithArgs([highs[0], lows[1]]));
            case Op.Equal or Op.NotEqual:
                var equal = And(
                    Compare(Op.LessEqual, e.Args[0], e.Args[1]),
                    Compare(Op.GreaterEqual, e.Args[0], e.Args[1])
                );
                return Of(e.Op == Op.Equal ? equal : Not(equal));
            default:
                return new(e.WithArgs(lows), e.WithArgs(highs));
        }
    }

    public sealed record Interval(Expr Low, Expr High);
}
