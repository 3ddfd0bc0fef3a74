using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Writes tests that allow for rounding. A guard and the formula that it guards round differently, so that
/// I + H &gt; c may hold while I + H - c comes out negative.
/// </summary>
internal sealed class Rounding
{
    /// <summary>About five hundred rounding errors, relative to the terms from which a value was computed.</summary>
    private static readonly Expr Tolerance = Rational.Parse("1e-13");

    private readonly Rewriter magnitudes = new(MagnitudeOf);

    /// <summary>The condition that the value differs from 0 only by rounding.</summary>
    public Expr IsNearZero(Expr value)
    {
        var magnitude = magnitudes.Rewrite(value);
        bool hasNoCancellation = magnitude == Abs[value];
        return hasNoCancellation ? False : Compare(Op.Less, Abs[value], Tolerance * magnitude);
    }

    /// <summary>The comparison, with sides that differ only by rounding taken as equal.</summary>
    public Expr WithNearTies(Expr comparison)
    {
        var isTie = IsNearZero(comparison.Args[0] - comparison.Args[1]);
        bool holdsAtTie = ComparisonHolds(comparison.Op, 0, 0);
        return holdsAtTie ? Or(comparison, isTie) : And(comparison, Not(isTie));
    }

    /// <summary>The size that the value would have if none of its terms cancelled.</summary>
    private static Expr MagnitudeOf(Expr value, Rewriter magnitudes)
    {
        if (value.Let is { } let && !IsFamilyOfSums(let))
            return magnitudes.Rewrite(let.At(value.Args));
        if (value.Op == Op.Add)
            return Add(value.Terms.Select(magnitudes.Rewrite));
        if (value.Op == Op.Mul)
            return Mul([value.Number.Abs(), .. value.Args.Select(magnitudes.Rewrite)]);

        // Near their zeros, these functions pass on the whole error of their argument.
        var function = value.FunctionOrNull;
        bool passesErrorOn = function == Sin || function == Cos || function == Log;
        return passesErrorOn ? Abs[value] + magnitudes.Rewrite(value.Args[0]) : Abs[value];
    }

    /// <summary>To write out such a let would have its sums taken a second time.</summary>
    private static bool IsFamilyOfSums(Definition let) =>
        let.Indices.Length > 0 && Subexpressions([let.Body], throughLets: false).Exists(part => part.Op == Op.Sum);
}
