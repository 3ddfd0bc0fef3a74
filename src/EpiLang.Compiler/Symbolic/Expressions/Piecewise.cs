using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Expands a call of steps or ramp into comparisons or step functions, on whose changes every solver already lands.
/// The n points cut the axis into n + 1 pieces: piece 0 lies before the first key, and piece p starts at point p - 1.
/// </summary>
internal sealed class Piecewise
{
    // Comparisons work for any keys and values, but their code grows with the points. Past this count, points that are
    // all numbers go into tables instead.
    private const int MaxPointsAsComparisons = 32;

    private readonly Expr[] args;
    private readonly bool isRamp;

    private Piecewise(Expr[] args, bool isRamp)
    {
        this.args = args;
        this.isRamp = isRamp;
    }

    private Expr X => args[0];

    private int PointCount => args.Length / 2;

    /// <param name="args">The variable x, and then the key and the value of each point. The keys must rise.</param>
    /// <param name="isRamp">Whether to interpolate between the points, as ramp does.</param>
    /// <param name="mayUseTables">Whether the result may call table functions, which cannot be exported.</param>
    public static Expr Expand(Expr[] args, bool isRamp, bool mayUseTables = true)
    {
        var piecewise = new Piecewise(args, isRamp);
        return mayUseTables && piecewise.SuitsTables() ? piecewise.AsTables() : piecewise.AsComparisons();
    }

    /// <summary>Selects one of the items from first to last, by a balanced tree of tests.</summary>
    /// <param name="first">The number of the first item.</param>
    /// <param name="last">The number of the last item.</param>
    /// <param name="item">Gives the value of an item.</param>
    /// <param name="isBefore">Gives the condition that the item wanted comes before this one.</param>
    public static Expr Choose(int first, int last, Func<int, Expr> item, Func<int, Expr> isBefore)
    {
        if (first == last)
            return item(first);

        int middle = first + (last - first + 1) / 2;
        var isInLowerHalf = isBefore(middle);
        var lowerHalf = Choose(first, middle - 1, item, isBefore);
        var upperHalf = Choose(middle, last, item, isBefore);
        return If(isInLowerHalf, lowerHalf, upperHalf);
    }

    private bool SuitsTables() => PointCount > MaxPointsAsComparisons && args.Skip(1).All(arg => arg.IsNumber);

    private Expr AsComparisons() => Choose(0, PointCount, ValueOnPiece, piece => Compare(Op.Less, X, StartOf(piece)));

    private Expr ValueOnPiece(int piece) =>
        piece == 0 ? LevelOf(piece) : LevelOf(piece) + SlopeOf(piece) * (X - StartOf(piece));

    private Expr AsTables()
    {
        double[] starts = Tabulate(StartOf);
        var findPiece = new Function("piece")
        {
            Implementation = (double x) => FindPiece(starts, x),
            Monotonicity = Monotonicity.StepFunction,
            EdgesOfStep = value => [LookUp(starts, value), LookUp(starts, value + 1)],
        };
        var piece = findPiece[X];

        var level = LookUp(Tabulate(LevelOf), piece);
        if (!isRamp)
            return level;

        var slope = LookUp(Tabulate(SlopeOf), piece);
        var start = LookUp(starts, piece);
        return level + slope * (X - start);
    }

    private double[] Tabulate(Func<int, Expr> ofPiece)
    {
        var table = new double[PointCount + 1];
        for (int piece = 0; piece < table.Length; piece++)
            table[piece] = ofPiece(piece).Number.ToDouble();
        return table;
    }

    private static double FindPiece(double[] starts, double x)
    {
        // Piece 0 has no start to search. The framework's search is several times slower, as it orders NaN too.
        int piece = 0;
        for (int count = starts.Length; count > 1; count -= count / 2)
        {
            if (starts[piece + count / 2] <= x)
                piece += count / 2;
        }
        return piece;
    }

    private static Expr LookUp(double[] table, Expr piece)
    {
        var lookup = new Function("lookup")
        {
            Implementation = (double index) => table[Math.Clamp((int)index, 0, table.Length - 1)],
            Monotonicity = Monotonicity.Other,
            Bounds = _ => new ExprInterval(Rational.From(table.Min()), Rational.From(table.Max())),
        };
        return lookup[piece];
    }

    private Expr StartOf(int piece) => args[1 + 2 * PointOf(piece)];

    /// <summary>The value at the start of a piece.</summary>
    private Expr LevelOf(int piece) => args[2 + 2 * PointOf(piece)];

    private Expr SlopeOf(int piece)
    {
        bool isBetweenPoints = piece > 0 && piece < PointCount;
        if (!isRamp || !isBetweenPoints || StartOf(piece) == StartOf(piece + 1))
            return Zero;

        return (LevelOf(piece + 1) - LevelOf(piece)) / (StartOf(piece + 1) - StartOf(piece));
    }

    /// <summary>The point at which a piece starts. Piece 0 borrows the first point, whose value it holds.</summary>
    private static int PointOf(int piece) => Math.Max(piece - 1, 0);
}
