using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Translates triggers between the two languages' rules for an exact time. 'when t > 5' fires at 5, before the row at
/// that time. SBML's 'time > 5' fires just after 5, and so after the row and after the events of 'time >= 5'.
/// </summary>
internal static class TriggerTiming
{
    // An instant is this share of the time. That is far above the time resolution of a run, and below its accuracy.
    private static readonly Rational InstantPerTime = Rational.Parse("1e-10");

    /// <summary>The SBML trigger that fires when this condition of a 'when' does.</summary>
    public static Expr ForExport(Expr condition)
    {
        var fromNowOn = TimeJumps.Rewrite(condition, ValueJustAfter);
        if (Implies(fromNowOn, condition))
            return condition;
        return Implies(condition, fromNowOn) ? fromNowOn : Or(condition, fromNowOn);
    }

    /// <summary>The condition of a 'when' that fires when this SBML trigger does.</summary>
    public static Expr ForImport(Expr trigger, Symbol instant) =>
        TimeJumps.Rewrite(trigger, (jump, slope) => HoldForInstant(jump, slope, instant.Value));

    /// <summary>The let that stands for "just after" in an imported model. It is above 0 at the start too.</summary>
    public static Symbol CreateInstant(string name) =>
        Symbol.Let(name, new Definition([], InstantPerTime * (Symbol.Time.Value + 1)));

    private static Expr ValueJustAfter(Expr jump, Expr slope)
    {
        if (!jump.IsComparison)
            return If(Compare(Op.Less, slope, 0), Ceil[jump.Args[0]] - 1, jump);

        // Where the two sides are equal, the slope decides.
        var holdsAfterTie = Compare(jump.Op, slope, 0);
        return jump.Op switch
        {
            Op.Equal => And(jump, holdsAfterTie),
            Op.NotEqual => Or(jump, holdsAfterTie),
            Op.Less or Op.LessEqual => DecideTie(jump, Op.Less, Op.LessEqual, holdsAfterTie),
            _ => DecideTie(jump, Op.Greater, Op.GreaterEqual, holdsAfterTie),
        };
    }

    private static Expr DecideTie(Expr comparison, Op strict, Op inclusive, Expr holdsAtTie)
    {
        var withTie = Compare(inclusive, comparison.Args[0], comparison.Args[1]);
        if (holdsAtTie == True)
            return withTie;

        var withoutTie = Compare(strict, comparison.Args[0], comparison.Args[1]);
        return Or(withoutTie, And(withTie, holdsAtTie));
    }

    /// <summary>Whether the form of the two conditions shows that the second holds wherever the first does.</summary>
    private static bool Implies(Expr first, Expr second)
    {
        if (first == second)
            return true;
        if (first.Op == Op.Or)
            return first.Args.All(part => Implies(part, second));
        if (second.Op == Op.And)
            return second.Args.All(part => Implies(first, part));
        if (first.Op == Op.And)
            return first.Args.Any(part => Implies(part, second));
        if (second.Op == Op.Or)
            return second.Args.Any(part => Implies(first, part));

        bool addsTie = (first.Op, second.Op) is (Op.Less, Op.LessEqual) or (Op.Greater, Op.GreaterEqual);
        return addsTie && first.Args.SequenceEqual(second.Args);
    }

    /// <summary>Makes the value that a jump has at its exact time last for an instant, so that a run sees it.</summary>
    private static Expr HoldForInstant(Expr jump, Expr slope, Expr instant)
    {
        var rise = Max[0, slope] * instant;
        var fall = Min[0, slope] * instant;
        if (!jump.IsComparison)
            return Floor[jump.Args[0] - fall];

        var left = jump.Args[0];
        var right = jump.Args[1];
        return jump.Op switch
        {
            Op.Greater or Op.LessEqual => Compare(jump.Op, left, right + rise),
            Op.Less or Op.GreaterEqual => Compare(jump.Op, left, right + fall),
            Op.Equal => And(Compare(Op.GreaterEqual, left, right + fall), Compare(Op.LessEqual, left, right + rise)),
            _ => Or(Compare(Op.Less, left, right + fall), Compare(Op.Greater, left, right + rise)),
        };
    }
}
