using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>steps and ramp in terms of comparisons, whose changes every solver already lands on.</summary>
internal static class Piecewise
{
    private const int MostPointsAsComparisons = 32;

    /// <summary>The arguments are x, then each key and its value.</summary>
    public static Expr Expand(Expr[] args, bool straightLines, bool mayUseTables = true)
    {
        var (x, count) = (args[0], args.Length / 2);
        Expr Key(int k) => args[1 + 2 * k];
        Expr Value(int k) => args[2 + 2 * k];
        Expr Slope(int k) =>
            !straightLines || k == count - 1 || Key(k) == Key(k + 1)
                ? Zero
                : (Value(k + 1) - Value(k)) / (Key(k + 1) - Key(k));

        // Piece p starts at key p - 1; piece 0 lies before the first key.
        Expr Piece(int p) => p == 0 ? Value(0) : Value(p - 1) + Slope(p - 1) * (x - Key(p - 1));
        if (!mayUseTables || count <= MostPointsAsComparisons || !args.Skip(1).All(arg => arg.IsNumber))
            return Choose(0, count, Piece, p => Compare(Op.Less, x, Key(p - 1)));

        double[] Table(Func<int, Expr> of) => [.. Enumerable.Range(0, count + 1).Select(p => of(p).Number.ToDouble())];
        double[] starts = Table(p => Key(Math.Max(p - 1, 0)));
        var piece = new Function("piece")
        {
            Value = (double at) => PieceAt(starts, at),
            Monotonicity = Monotonicity.StepFunction,
        }[x];
        var level = Lookup(Table(p => Value(Math.Max(p - 1, 0))), piece);
        return straightLines
            ? level + Lookup(Table(p => p == 0 ? Zero : Slope(p - 1)), piece) * (x - Lookup(starts, piece))
            : level;
    }

    /// <summary>One of the items first to last, by a balanced tree of tests for "before item k".</summary>
    public static Expr Choose(int first, int last, Func<int, Expr> item, Func<int, Expr> isBefore)
    {
        int middle = first + (last - first + 1) / 2;
        return first == last
            ? item(first)
            : If(isBefore(middle), Choose(first, middle - 1, item, isBefore), Choose(middle, last, item, isBefore));
    }

    private static double PieceAt(double[] starts, double x) =>
        Array.BinarySearch(starts, 1, starts.Length - 1, x) is var found && found >= 0 ? found : ~found - 1;

    private static Expr Lookup(double[] table, Expr piece) =>
        new Function("lookup")
        {
            Value = (double p) => table[Math.Clamp((int)p, 0, table.Length - 1)],
            Monotonicity = Monotonicity.Other,
            Bounds = (_, _) => (Rational.From(table.Min()), Rational.From(table.Max())),
        }[piece];
}
