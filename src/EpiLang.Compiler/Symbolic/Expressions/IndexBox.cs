using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The range of values that each index takes under a guard. The parts of the guard that compare one index with a
/// number, as in "where a > 1", narrow that index's range. They then become loop bounds instead of tests, and can prove
/// that a subscript such as a - 1 is in range.
/// </summary>
internal sealed class IndexBox
{
    private readonly Dictionary<Symbol, (int First, int Last)> narrowedRanges = [];

    public IndexBox(Expr guard) => RemainingGuard = NarrowBy(guard);

    /// <summary>The part of the guard that the ranges do not express.</summary>
    public Expr RemainingGuard { get; }

    /// <summary>The range includes both ends. It is empty if Last is less than First.</summary>
    public (int First, int Last) this[Symbol index] =>
        narrowedRanges.TryGetValue(index, out var range) ? range : (index.Range.First, index.Range.Last);

    /// <summary>Whether each subscript of this Ref is certain to be a whole number in range.</summary>
    public bool Contains(Expr element)
    {
        for (int axis = 0; axis < element.Args.Length; axis++)
        {
            if (!Contains(element.Args[axis], element.Symbol.Dimensions[axis]))
                return false;
        }
        return true;
    }

    /// <summary>Whether this subscript is certain to be a whole number within the dimension.</summary>
    public bool Contains(Expr index, Dimension dimension)
    {
        var bounds = BoundsOf(index);
        return bounds is not null && bounds.Low >= dimension.First && bounds.High <= dimension.Last;
    }

    /// <summary>Narrows the ranges by each condition of the guard, and returns those that could not be used.</summary>
    private Expr NarrowBy(Expr guard)
    {
        Expr[] conditions = guard.Op == Op.And ? guard.Args : [guard];
        var remaining = new List<Expr>();
        foreach (var condition in conditions)
        {
            var comparison = IndexComparison.TryMatch(condition);
            if (comparison is null || !TryNarrow(comparison))
                remaining.Add(condition);
        }
        return Expr.And(remaining);
    }

    /// <summary>Fails if the values that pass the comparison are not one unbroken range, as with "a != 3".</summary>
    private bool TryNarrow(IndexComparison comparison)
    {
        var (first, last) = this[comparison.Index];
        if (first > last)
            return true;

        // The comparison can change only around its root, so the ends of the range and those values decide it.
        int root = (int)Math.Clamp(Math.Floor(comparison.Root), first, last);
        int[] probes = [first, Math.Max(first, root - 1), root, Math.Min(last, root + 1), last];
        int[] passing = Array.FindAll(probes, comparison.HoldsAt);
        if (passing.Length == 0)
        {
            narrowedRanges[comparison.Index] = (first, first - 1);
            return true;
        }

        int low = passing[0];
        int high = passing[^1];
        bool hasGap = Array.Exists(probes, value => value > low && value < high && !comparison.HoldsAt(value));
        if (hasGap)
            return false;

        narrowedRanges[comparison.Index] = (low, high);
        return true;
    }

    /// <summary>Returns null unless the subscript is made of indices, whole numbers, +, scaling and mod.</summary>
    private IntegerBounds? BoundsOf(Expr subscript)
    {
        if (subscript is { Op: Op.Ref, Symbol.Kind: SymbolKind.Index })
        {
            var (first, last) = this[subscript.Symbol];
            return new IntegerBounds(first, last);
        }

        if (subscript.Op == Op.Call && subscript.Function == Functions.Mod)
            return BoundsOfMod(subscript.Args[0], subscript.Args[1]);
        if (subscript.Number.AsInt is not { } number)
            return null;

        return subscript.Op switch
        {
            Op.Number => new IntegerBounds(number, number),
            Op.Add => BoundsOfSum(number, subscript.Args),
            Op.Mul when subscript.Args.Length == 1 => BoundsOf(subscript.Args[0])?.Times(number),
            _ => null,
        };
    }

    private IntegerBounds? BoundsOfMod(Expr dividend, Expr divisor)
    {
        if (divisor is not { IsNumber: true, Number.AsInt: { } modulus } || modulus <= 0)
            return null;

        bool isDividendWhole = BoundsOf(dividend) is not null;
        return isDividendWhole ? new IntegerBounds(0, modulus - 1) : null;
    }

    private IntegerBounds? BoundsOfSum(int constant, Expr[] terms)
    {
        var total = new IntegerBounds(constant, constant);
        foreach (var term in terms)
        {
            if (BoundsOf(term) is not { } bounds)
                return null;
            total = total.Plus(bounds);
        }
        return total;
    }

    private sealed record IntegerBounds(long Low, long High)
    {
        public IntegerBounds Plus(IntegerBounds other) => new(Low + other.Low, High + other.High);

        public IntegerBounds Times(int scale) =>
            new(Math.Min(scale * Low, scale * High), Math.Max(scale * Low, scale * High));
    }

    /// <summary>A condition that compares Slope * Index + Offset with 0, where Slope is 1 or -1.</summary>
    private sealed record IndexComparison(Symbol Index, int Slope, double Offset, Op Op, bool IsNegated)
    {
        /// <summary>The value of the index at which the two sides are equal.</summary>
        public double Root => -Offset * Slope;

        public static IndexComparison? TryMatch(Expr condition)
        {
            bool isNegated = condition.Op == Op.Not;
            var comparison = isNegated ? condition.Args[0] : condition;
            if (!comparison.IsComparison || comparison.FreeIndices is not [var index])
                return null;

            var difference = comparison.Args[0] - comparison.Args[1];
            int slope = (difference - index.Value).IsNumber ? 1 : -1;
            var offset = difference - slope * index.Value;
            if (!offset.IsNumber)
                return null;

            return new IndexComparison(index, slope, offset.Number.ToDouble(), comparison.Op, isNegated);
        }

        public bool HoldsAt(int value) => Expr.ComparisonHolds(Op, Slope * (double)value + Offset, 0) != IsNegated;
    }
}
