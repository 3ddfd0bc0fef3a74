using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// A comparison or a step function of the state, such as I &gt; 100 or floor(I). Within a segment the rates read its
/// mode instead, and the driver ends the segment where the test stops agreeing with the mode.
/// </summary>
/// <param name="Mode">The family that holds the value in force.</param>
/// <param name="Indices">The free indices of the test, over which the mode is a family.</param>
/// <param name="Test">The true value at the present state. For a comparison it is 1 or 0.</param>
/// <param name="Margin">A number that is positive well inside the mode, and negative outside it.</param>
internal sealed record Switch(Symbol Mode, Symbol[] Indices, Expr Test, Expr Margin)
{
    /// <summary>Makes a switch, with a new mode, for a comparison or a call of a step function.</summary>
    public static Switch Create(Expr jump, Place? place)
    {
        var indices = jump.FreeIndices;
        var dimensions = Array.ConvertAll(indices, index => index.Range);
        var mode = new Symbol("mode", SymbolKind.SegmentInput, dimensions) { Place = place };

        return jump.IsComparison
            ? new Switch(mode, indices, Expr.Indicator(jump), MarginOfComparison(jump, mode.At(indices)))
            : new Switch(mode, indices, jump, MarginOfStepFunction(jump, mode.At(indices)));
    }

    private static Expr MarginOfComparison(Expr comparison, Expr mode)
    {
        var excess = comparison.Args[0] - comparison.Args[1];
        var marginWhileTrue = comparison.Op switch
        {
            Op.Greater or Op.GreaterEqual => excess,
            Op.Less or Op.LessEqual => -excess,
            Op.Equal => -Functions.Abs[excess],
            _ => Functions.Abs[excess],
        };

        // The mode is 1 or 0, which gives the sign +1 or -1.
        var sign = 2 * mode - 1;
        return sign * marginWhileTrue;
    }

    private static Expr MarginOfStepFunction(Expr call, Expr mode)
    {
        if (call.Function == Functions.Floor)
        {
            // This parabola is positive exactly where mode < x < mode + 1.
            var x = call.Args[0];
            return (x - mode) * (mode + 1 - x);
        }

        var isInMode = Expr.Indicator(Expr.Compare(Op.Equal, call, mode));
        return isInMode - Expr.One / 2;
    }
}
