using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The derivatives and kinks of min and max. Each method takes the function, and the comparison that holds when the
/// function selects its left operand.
/// </summary>
internal static class Extremum
{
    /// <summary>The derivative of whichever argument is selected.</summary>
    public static Expr Differentiate(Function function, Op selectsLeft, Expr[] args, Expr[] derivatives)
    {
        if (args.Length == 1)
            return derivatives[0];

        // Splitting in halves keeps a long list of arguments from nesting deeply.
        int half = args.Length / 2;
        var isInFirstHalf = Compare(selectsLeft, function[args[..half]], function[args[half..]]);
        var ofFirstHalf = Differentiate(function, selectsLeft, args[..half], derivatives[..half]);
        var ofSecondHalf = Differentiate(function, selectsLeft, args[half..], derivatives[half..]);
        return If(isInFirstHalf, ofFirstHalf, ofSecondHalf);
    }

    /// <summary>The slope can jump wherever an argument overtakes all those before it.</summary>
    public static IEnumerable<Expr> Kinks(Function function, Op selectsLeft, Expr[] args)
    {
        for (int i = 1; i < args.Length; i++)
            yield return Compare(selectsLeft, args[i], function[args[..i]]);
    }
}
