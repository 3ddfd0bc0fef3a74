using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The values that each index takes, narrowed by the parts of a guard that compare one index with a number.</summary>
internal sealed class IndexBox
{
    private readonly Dictionary<Symbol, (int First, int Last)> narrowed = [];

    public IndexBox(Expr guard) =>
        Rest = Expr.And([.. (guard.Op == Op.And ? guard.Args : [guard]).Where(condition => !Narrow(condition))]);

    /// <summary>The part of the guard that the box does not express.</summary>
    public Expr Rest { get; }

    public (int First, int Last) this[Symbol index] =>
        narrowed.TryGetValue(index, out var range) ? range : (index.Range.First, index.Range.Last);

    /// <summary>Whether each index of this Ref is surely a whole number in range.</summary>
    public bool Contains(Expr element) =>
        element.Args.Select((index, axis) => Contains(index, element.Symbol.Dimensions[axis])).All(inside => inside);

    public bool Contains(Expr index, Dimension dimension) =>
        Range(index) is var (low, high) && low >= dimension.First && high <= dimension.Last;

    private (long Low, long High)? Range(Expr e)
    {
        if (e is { Op: Op.Ref, Symbol.Kind: SymbolKind.Index })
            return this[e.Symbol];
        if (
            e is { Op: Op.Call, Args: [var dividend, { IsNumber: true, Number.AsInt: > 0 and { } modulus }] }
            && e.Function == Functions.Mod
            && Range(dividend) is not null
        )
            return (0, modulus - 1);
        if (e.Number.AsInt is not { } number || e.Op is not (Op.Number or Op.Add or Op.Mul))
            return null;
        if (e.Op == Op.Mul)
            return e.Args is [var only] && Range(only) is var (low, high)
                ? (Math.Min(number * low, number * high), Math.Max(number * low, number * high))
                : null;
        (long Low, long High)? total = (number, number);
        foreach (var term in e.Args)
            total = total is var (a, b) && Range(term) is var (c, d) ? (a + c, b + d) : null;
        return total;
    }

    private bool Narrow(Expr condition)
    {
        bool negated = condition.Op == Op.Not;
        if (negated)
            condition = condition.Args[0];
        if (!condition.IsComparison || condition.FreeIndices is not [var index])
            return false;
        var difference = condition.Args[0] - condition.Args[1];
        int sign =
            (difference - index.Value).IsNumber ? 1
            : (difference + index.Value).IsNumber ? -1
            : 0;
        if (sign == 0)
            return false;

        // The condition can change only around its root, so the ends and those points decide it.
        double offset = (difference - sign * index.Value).Number.ToDouble();
        var (first, last) = this[index];
        if (first > last)
            return true;
        int root = (int)Math.Clamp(Math.Floor(-offset * sign), first, last);
        int[] points =
        [
            .. new[] { first, root - 1, root, root + 1, last }.Where(value => value >= first && value <= last),
        ];
        bool Holds(int value) => Expr.ComparisonHolds(condition.Op, sign * (double)value + offset, 0) != negated;
        int[] inside = Array.FindAll(points, Holds);
        if (inside.Length > 0 && points.Any(value => value > inside.Min() && value < inside.Max() && !Holds(value)))
            return false;
        narrowed[index] = inside.Length == 0 ? (first, first - 1) : (inside.Min(), inside.Max());
        return true;
    }
}
